// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: overview
 *
 * oledemu is a kernel module for the tests. It provides I2C, SPI and GPIO controllers with
 * emulated OLED panels on them, so the driver runs unchanged in QEMU. The controllers come
 * from the device tree (board.dts). A PC has no device tree, and gets one I2C adapter.
 *
 * The driver's transfers arrive in i2c.c, spi.c or parallel.c. They take their time and
 * meet their faults in slot.c, and end in the panel model: model.c is the chip, and
 * render.c is what a person would see. The tests use the debugfs files in control.c.
 *
 * emu_lock protects all slots and GPIO lines. This module cannot be unloaded.
 */

#include <linux/debugfs.h>
#include <linux/module.h>

#include "emulator.h"

static int __init emu_init(void)
{
	static struct platform_driver *const drivers[] = {
		&emu_gpio_driver,
		&emu_supply_driver,
		&emu_i2c_driver,
		&emu_spi_driver,
	};
	struct dentry *root = debugfs_create_dir("oledemu", NULL);

	control_init(root);
	debugfs_create_file("dma", 0400, root, NULL, &dma_fops);
	debugfs_create_file("vram", 0600, root, NULL, &vram_fops);
	if (IS_ENABLED(CONFIG_OF))
		debugfs_create_file("tree", 0200, root, NULL, &tree_fops);
	else
		platform_device_register_simple("oledemu-i2c", PLATFORM_DEVID_NONE, NULL, 0);

	return platform_register_drivers(drivers, ARRAY_SIZE(drivers));
}
module_init(emu_init);

MODULE_DESCRIPTION("Emulated OLED modules for testing tinyoled");
MODULE_LICENSE("GPL");
