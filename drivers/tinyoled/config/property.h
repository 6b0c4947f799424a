/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading single values, from properties or from sysfs, and checking them against limits. */
#ifndef TINYOLED_CONFIG_PROPERTY_H
#define TINYOLED_CONFIG_PROPERTY_H

#include "../tables/chips.h"

struct device;

/**
 * struct tinyoled_limits - the values that a property or a sysfs file accepts
 * @min: the lowest value
 * @max: the highest value
 * @wrap: if set, a value that is out of range but tolerated is taken modulo this, as the in-tree
 *	driver does
 * @list: if set, the allowed values, in place of @min and @max
 * @names: if set, the values from 0 to @max are written as these words
 * @refused: a mask of the @names that are not available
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

/* Which bad values get a warning and a substitute, instead of an error. */
enum tinyoled_leniency {
	TINYOLED_STRICT,
	TINYOLED_LENIENT_IF_INHERITED, /* those of properties without the "tinyoled," prefix */
	TINYOLED_LENIENT,
};

/**
 * struct tinyoled_reader - the state of reading a device's properties
 * @dev: the device
 * @leniency: which bad values are tolerated
 * @quiet: log nothing
 * @properties_read: how many properties have been looked up so far
 */
struct tinyoled_reader {
	struct device *dev;
	enum tinyoled_leniency leniency;
	bool quiet;
	unsigned int properties_read;
};

/* One row of a table for tinyoled_read_properties(). */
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
