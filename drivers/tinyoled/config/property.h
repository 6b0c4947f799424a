/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_PROPERTY_H
#define TINYOLED_CONFIG_PROPERTY_H

#include "limits.h"

struct device;

/* Which bad values get a warning and a substitute, and not an error. */
enum tinyoled_leniency {
	TINYOLED_STRICT,
	TINYOLED_LENIENT_IF_INHERITED,	/* those of properties that are not this driver's own */
	TINYOLED_LENIENT,
};

/**
 * struct tinyoled_reader - a device's properties, while they are being read
 * @dev: the device
 * @leniency: what becomes of a bad value
 * @quiet: nothing is logged
 * @properties_read: how many properties have been asked for
 */
struct tinyoled_reader {
	struct device *dev;
	enum tinyoled_leniency leniency;
	bool quiet;
	unsigned int properties_read;
};

/* The arguments of one tinyoled_read_property(). */
struct tinyoled_property {
	const char *name;
	struct tinyoled_limits limits;
	u32 *value;
};

int tinyoled_read_property(struct tinyoled_reader *reader, const char *name,
			   struct tinyoled_limits limits, u32 *value);
int tinyoled_read_properties(struct tinyoled_reader *reader, const struct tinyoled_property *table,
			     size_t count);

#endif
