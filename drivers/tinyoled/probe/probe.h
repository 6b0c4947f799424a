/* SPDX-License-Identifier: GPL-2.0-only */
/* What the I2C, SPI and platform drivers have in common. */
#ifndef TINYOLED_PROBE_H
#define TINYOLED_PROBE_H

#include <linux/device.h>

#include "../bus/bus.h"
#include "match.h"

extern const struct attribute_group *tinyoled_dev_groups[];
extern const struct dev_pm_ops tinyoled_pm_ops;

int tinyoled_probe(const struct tinyoled_candidates *candidates, struct tinyoled_bus *bus);
void tinyoled_shutdown(struct device *dev);

/* Lets module.c register the driver with one kind of bus. */
struct tinyoled_bus_driver {
	int (*register_driver)(void);
	void (*unregister_driver)(void);
};

extern const struct tinyoled_bus_driver tinyoled_i2c_bus_driver, tinyoled_spi_bus_driver,
	tinyoled_parallel_bus_driver;

#endif
