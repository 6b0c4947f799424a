// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: overview
 *
 * tinyoled is a DRM driver for the SSD1306 and related controllers of 1-bit OLED panels.
 * Their buses are slow, so the driver keeps a copy of the chip's RAM and sends only the
 * bytes that change.
 *
 * A frame passes through these folders, from the top down:
 *
 *   kms/, fbdev/  receive it from a client, which is a program or the text console
 *   scanout/      decides whose frame is shown, and converts it to one bit a pixel
 *   panel/        stores it as the requested state, and wakes the panel's worker
 *   chip/         turns the difference from the chip's RAM into commands and data
 *   bus/          sends those over I2C, SPI or a parallel bus
 *
 * probe/ creates all of that for a device, and sysfs/ has its controls. config/ reads the
 * device tree, and tables/ describes the known chips and panels. picture/ converts pixels, and
 * plan/ chooses what to send. The main file of each folder begins with an overview like this one.
 */

#include <linux/kernel.h>
#include <linux/module.h>

#include "compat.h"
#include "fbdev/fbdev.h"
#include "probe/probe.h"
#include "sysfs/sysfs.h"

/* The entry of a bus that the kernel was built without is NULL. */
static const struct tinyoled_bus_driver *const buses[] = {
	PTR_IF(IS_ENABLED(CONFIG_I2C), &tinyoled_i2c_bus_driver),
	PTR_IF(IS_ENABLED(CONFIG_SPI_MASTER), &tinyoled_spi_bus_driver),
	PTR_IF(IS_ENABLED(CONFIG_GPIOLIB), &tinyoled_parallel_bus_driver),
};

/* Unregisters the first @count buses, and waits until no framebuffer is in use any more. */
static void unregister_buses(size_t count)
{
	while (count--)
		if (buses[count])
			buses[count]->unregister_driver();
	tinyoled_fbdev_exit();
}

static int __init tinyoled_init(void)
{
	tinyoled_sysfs_init();
	for (size_t i = 0; i < ARRAY_SIZE(buses); i++) {
		int ret = buses[i] ? buses[i]->register_driver() : 0;

		if (ret) {
			unregister_buses(i);
			return ret;
		}
	}
	return 0;
}
module_init(tinyoled_init);

static void __exit tinyoled_exit(void)
{
	unregister_buses(ARRAY_SIZE(buses));
}
module_exit(tinyoled_exit);

MODULE_DESCRIPTION("DRM driver for SSD1306 and related 1-bit OLED panels");
MODULE_LICENSE("GPL");
COMPAT_IMPORT_NS("DMA_BUF");
