// SPDX-License-Identifier: GPL-2.0-only
/* The SPI driver. */

#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "probe.h"

static int tinyoled_spi_probe(struct spi_device *device)
{
	bool three_wire = device_property_present(&device->dev, "tinyoled,three-wire");
	struct tinyoled_candidates candidates;
	const struct tinyoled_config *cfg = &candidates.declared;
	struct tinyoled_bus *bus;
	int ret;

	ret = tinyoled_match_and_read(&candidates, &device->dev, device->modalias, false);
	if (ret)
		return ret;

	if (three_wire && !cfg->type->three_wire) {
		dev_err(&device->dev, "tinyoled,three-wire is set; allowed: not on %s\n",
			cfg->type->name);
		return -EINVAL;
	}

	bus = tinyoled_spi_create(device, cfg->max_transfer, cfg->type->max_spi_hz, three_wire);
	return IS_ERR(bus) ? PTR_ERR(bus) : tinyoled_probe(&candidates, bus);
}

static void tinyoled_spi_shutdown(struct spi_device *device)
{
	tinyoled_shutdown(&device->dev);
}

/* clang-format off */
/* The SPI core loads the module by these names, even for a device tree node. */
static const struct spi_device_id tinyoled_spi_ids[] = {
	{ "sh1106" }, { "sh1106-tinyoled" },
	{ "sh1107-tinyoled" },
	{ "ssd1305" }, { "ssd1305-tinyoled" },
	{ "ssd1306" }, { "ssd1306-tinyoled" },
	{ "ssd1309" }, { "ssd1309-tinyoled" },
	{ "ssd1315-tinyoled" },
	{},
}; /* clang-format on */
MODULE_DEVICE_TABLE(spi, tinyoled_spi_ids);

static struct spi_driver tinyoled_spi_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_of_match + TINYOLED_I2C_ONLY_MATCHES,
		.dev_groups = tinyoled_dev_groups,
		.pm = pm_sleep_ptr(&tinyoled_pm_ops),
	},
	.id_table = tinyoled_spi_ids,
	.probe = tinyoled_spi_probe,
	.shutdown = tinyoled_spi_shutdown,
};

static int tinyoled_spi_register(void)
{
	return spi_register_driver(&tinyoled_spi_driver);
}

static void tinyoled_spi_unregister(void)
{
	spi_unregister_driver(&tinyoled_spi_driver);
}

const struct tinyoled_bus_driver tinyoled_spi_bus_driver = {
	tinyoled_spi_register,
	tinyoled_spi_unregister,
};
