// SPDX-License-Identifier: GPL-2.0-only
/* The I2C driver. It also accepts panels that are added through sysfs, with new_device. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/property.h>

#include "../compat.h"
#include "probe.h"

static unsigned int width, height, rotate;
module_param(width, uint, 0644);
MODULE_PARM_DESC(width, "Width of I2C panels added through new_device (default 128)");
module_param(height, uint, 0644);
MODULE_PARM_DESC(height, "Height of I2C panels added through new_device (default 64)");
module_param(rotate, uint, 0644);
MODULE_PARM_DESC(rotate, "Rotation of I2C panels added through new_device (default 0)");

static void remove_software_node(void *dev)
{
	device_remove_software_node(dev);
}

/*
 * A device that was added through new_device has no device tree node. This gives it one
 * with the size and rotation from the module parameters.
 */
static int add_software_node(struct device *dev)
{
	const struct property_entry size[] = {
		PROPERTY_ENTRY_U32(TINYOLED_PROP_WIDTH, READ_ONCE(width) ?: TINYOLED_DEFAULT_WIDTH),
		PROPERTY_ENTRY_U32(TINYOLED_PROP_HEIGHT,
				   READ_ONCE(height) ?: TINYOLED_DEFAULT_HEIGHT),
		PROPERTY_ENTRY_U32(TINYOLED_PROP_ROTATE, READ_ONCE(rotate)),
		{},
	};
	struct fwnode_handle *node;
	int ret;

	if (dev_fwnode(dev))
		return 0;

	node = fwnode_create_software_node(size, NULL);
	if (IS_ERR(node))
		return PTR_ERR(node);

	ret = device_add_software_node(dev, to_software_node(node));
	fwnode_remove_software_node(node);
	if (ret)
		return ret;

	return devm_add_action_or_reset(dev, remove_software_node, dev);
}

static int tinyoled_i2c_probe(struct i2c_client *client)
{
	struct tinyoled_candidates candidates;
	struct tinyoled_bus *bus;
	bool ignore_nak;
	int ret;

	ret = add_software_node(&client->dev);
	if (ret)
		return dev_err_probe(&client->dev, ret, "cannot add the size properties\n");

	ret = tinyoled_match_and_read(&candidates, &client->dev, client->name, true);
	if (ret)
		return ret;

	ignore_nak = tinyoled_has_property(&client->dev, TINYOLED_PROP_IGNORE_NAK);
	bus = tinyoled_i2c_create(client, candidates.declared.max_transfer, ignore_nak);
	return IS_ERR(bus) ? PTR_ERR(bus) : tinyoled_probe(&candidates, bus);
}

static void tinyoled_i2c_shutdown(struct i2c_client *client)
{
	tinyoled_shutdown(&client->dev);
}

static struct i2c_driver tinyoled_i2c_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_of_match,
		.dev_groups = tinyoled_dev_groups,
		.pm = pm_sleep_ptr(&tinyoled_pm_ops),
	},
	.id_table = tinyoled_i2c_ids,
	COMPAT_I2C_PROBE(tinyoled_i2c_probe),
	.shutdown = tinyoled_i2c_shutdown,
};

static int tinyoled_i2c_register(void)
{
	return i2c_add_driver(&tinyoled_i2c_driver);
}

static void tinyoled_i2c_unregister(void)
{
	i2c_del_driver(&tinyoled_i2c_driver);
}

const struct tinyoled_bus_driver tinyoled_i2c_bus_driver = {
	tinyoled_i2c_register,
	tinyoled_i2c_unregister,
};
