// SPDX-License-Identifier: GPL-2.0-only
/*
 * Buses with emulated OLED modules on them, for tests.
 *
 * The buses come from the boot device tree. Debian's kernels have no run-time
 * overlays, so /sys/kernel/debug/oledbed/tree takes a whole tree instead, and
 * its buses replace those of the tree written before. That saves a boot for
 * each test. The module cannot be unloaded, and never frees a tree.
 */

#include <linux/debugfs.h>
#include <linux/kmemleak.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_fdt.h>
#include <linux/slab.h>

#include "bed.h"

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
		if (of_device_is_available(node) && of_find_property(node, "number", NULL))
			ret = add_bus(node);

	return ret ?: len;
}

static const struct file_operations tree_fops = { .write = tree_write };

static int __init bed_init(void)
{
	static struct platform_driver *const drivers[] = {
		&bed_gpio_driver, &bed_supply_driver, &bed_i2c_driver, &bed_spi_driver,
	};
	struct dentry *root = debugfs_create_dir("oledbed", NULL);

	control_init(root);
	debugfs_create_file("tree", 0200, root, NULL, &tree_fops);
	return platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(bed_init);

MODULE_DESCRIPTION("Emulated OLED modules for testing tinyoled");
MODULE_LICENSE("GPL");
