// SPDX-License-Identifier: GPL-2.0-only
/* The SPI driver. */

#include <linux/module.h>
#include <linux/spi/spi.h>

#include "probe.h"

static int tinyoled_spi_probe(struct spi_device *device)
{
	struct tinyoled_candidates candidates;
	const struct tinyoled_config *cfg = &candidates.declared;
	struct tinyoled_bus *bus;
	int ret;

	ret = tinyoled_match_and_read(&candidates, &device->dev, device->modalias, false);
	if (ret)
		return ret;

	bus = tinyoled_spi_create(device, cfg->max_transfer, cfg->type->max_spi_hz,
				  cfg->three_wire);
	return IS_ERR(bus) ? PTR_ERR(bus) : tinyoled_probe(&candidates, bus);
}

static void tinyoled_spi_shutdown(struct spi_device *device)
{
	tinyoled_shutdown(&device->dev);
}

static struct spi_driver tinyoled_spi_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_spi_of_match,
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
