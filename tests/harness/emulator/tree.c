// SPDX-License-Identifier: GPL-2.0-only
/*
 * Debian's kernels have no run-time overlays, so /sys/kernel/debug/oledemu/tree
 * takes a whole device tree instead, and its buses replace those of the tree
 * written before. That saves a boot for each test. Trees are never freed.
 */

#include <linux/fs.h>
#include <linux/kmemleak.h>
#include <linux/of.h>
#include <linux/of_fdt.h>
#include <linux/slab.h>

#include "emulator.h"

static struct platform_device *buses[8];
static unsigned int bus_count;

static int add_bus(struct device_node *node)
{
	struct platform_device_info info = {
		.name = node->name,
		.id = PLATFORM_DEVID_NONE,
		.fwnode = of_fwnode_handle(node),
	};
	struct platform_device *pdev = platform_device_register_full(&info);

	if (!IS_ERR(pdev))
		buses[bus_count++] = pdev;
	return PTR_ERR_OR_ZERO(pdev);
}

static ssize_t tree_write(struct file *file, const char __user *buf, size_t len, loff_t *pos)
{
	void *blob = memdup_user(buf, len), *memory;
	struct device_node *root;
	int ret = 0;

	if (IS_ERR(blob))
		return PTR_ERR(blob);

	while (bus_count)
		platform_device_unregister(buses[--bus_count]);

	memory = of_fdt_unflatten_tree(blob, NULL, &root);
	kmemleak_ignore(blob);
	if (!memory)
		return -EINVAL;
	kmemleak_not_leak(memory);

	for (struct device_node *node = root->child; node && !ret; node = node->sibling)
		if (of_device_is_available(node) &&
		    (of_find_property(node, "number", NULL) || of_node_name_eq(node, "parallel")))
			ret = add_bus(node);

	return ret ?: len;
}

const struct file_operations tree_fops = { .write = tree_write };
