/* SPDX-License-Identifier: GPL-2.0-only */
/* The compatibles that the driver accepts, and the chips that they stand for. */
#ifndef TINYOLED_PROBE_MATCH_H
#define TINYOLED_PROBE_MATCH_H

#include <linux/mod_devicetable.h>

#include "../config/candidates.h"

extern const struct of_device_id tinyoled_of_match[];
/*
 * How many entries at the start of tinyoled_of_match are skipped by SPI, and by the
 * parallel bus.
 */
#define TINYOLED_I2C_ONLY_MATCHES 3
#define TINYOLED_MAINLINE_MATCHES 7

int tinyoled_match_and_read(struct tinyoled_candidates *candidates, struct device *dev,
			    const char *name, bool detectable);

#endif
