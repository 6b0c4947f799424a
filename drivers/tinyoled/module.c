// SPDX-License-Identifier: GPL-2.0-only
/* DRM driver for SSD1306 and related 1-bit OLED controllers. */

#include <linux/kernel.h>
#include <linux/module.h>

#include "compat.h"
#include "fbdev/fbdev.h"
#include "probe/probe.h"

static const struct tinyoled_bus_driver *const buses[] = {
	PTR_IF(IS_ENABLED(CONFIG_I2C), &tinyoled_i2c_bus_driver),
	PTR_IF(IS_ENABLED(CONFIG_SPI_MASTER), &tinyoled_spi_bus_driver),
	PTR_IF(IS_ENABLED(CONFIG_GPIOLIB), &tinyoled_parallel_bus_driver),
};

static void unregister_buses(size_t count)
{
	while (count--)
		if (buses[count])
			buses[count]->unregister_driver();
	tinyoled_fbdev_exit();
}

static int __init tinyoled_init(void)
{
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
