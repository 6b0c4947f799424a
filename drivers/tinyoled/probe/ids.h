/* SPDX-License-Identifier: GPL-2.0-only */
/* The compatibles and names that each bus accepts. A compatible's data is a tinyoled_variant. */
#ifndef TINYOLED_PROBE_IDS_H
#define TINYOLED_PROBE_IDS_H

#include <linux/mod_devicetable.h>

/* I2C accepts every compatible. */
extern const struct of_device_id tinyoled_of_match[];
extern const struct of_device_id tinyoled_spi_of_match[];
extern const struct of_device_id tinyoled_parallel_of_match[];

extern const struct i2c_device_id tinyoled_i2c_ids[];
/* The SPI core loads the module by these names, even for a device tree node. */
extern const struct spi_device_id tinyoled_spi_ids[];

#endif
