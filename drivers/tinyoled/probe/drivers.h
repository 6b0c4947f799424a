/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PROBE_DRIVERS_H
#define TINYOLED_PROBE_DRIVERS_H

/* Registers the driver with one kind of bus. */
struct tinyoled_bus_driver {
	int (*register_driver)(void);
	void (*unregister_driver)(void);
};

extern const struct tinyoled_bus_driver tinyoled_i2c_bus_driver, tinyoled_spi_bus_driver, tinyoled_parallel_bus_driver;

#endif
