/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PROBE_DRIVERS_H
#define TINYOLED_PROBE_DRIVERS_H

/* Registers the driver with one kind of bus. */
struct tinyoled_bus_driver {
	int (*add)(void);
	void (*remove)(void);
};

extern const struct tinyoled_bus_driver tinyoled_on_i2c, tinyoled_on_spi, tinyoled_on_parallel;

#endif
