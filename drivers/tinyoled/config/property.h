/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_PROPERTY_H
#define TINYOLED_CONFIG_PROPERTY_H

#include "../tables/chips.h"

struct device;

/**
 * struct tinyoled_limits - the values that a property or sysfs file takes
 * @min: the lowest
 * @max: the highest
 * @wrap: if set, the size of the chip's field, at which the in-tree driver wraps a value
 * @list: if set, takes the place of @min and @max
 * @names: if set, the values up to @max are spelled with these words
 * @refused: mask of the @names that are not available
 */
struct tinyoled_limits {
	u32 min;
	u32 max;
	u32 wrap;
	const struct tinyoled_list *list;
	const char *const *names;
	u32 refused;
};

#define TINYOLED_RANGE(lo, hi) ((struct tinyoled_limits){ .min = (lo), .max = (hi) })
#define TINYOLED_FIELD(lo, hi, size) \
	((struct tinyoled_limits){ .min = (lo), .max = (hi), .wrap = (size) })
#define TINYOLED_ONE_OF(values) ((struct tinyoled_limits){ .list = (values) })

/* Which bad values get a warning and a substitute, and not an error. */
enum tinyoled_leniency {
	TINYOLED_STRICT,
	TINYOLED_LENIENT_IF_INHERITED, /* those of properties that are not this driver's own */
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

int tinyoled_parse_text(struct tinyoled_limits limits, const char *text, u32 *value);
int tinyoled_read_property(struct tinyoled_reader *reader, const char *name,
			   struct tinyoled_limits limits, u32 *value);
int tinyoled_read_properties(struct tinyoled_reader *reader, const struct tinyoled_property *table,
			     size_t count);

#endif
