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

static inline struct tinyoled_limits tinyoled_words(const char *const *names, u32 count,
						    u32 refused)
{
	return (struct tinyoled_limits){ .max = count - 1, .names = names, .refused = refused };
}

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
 * @error: -EINVAL once a property has been refused. From then on, no more are read.
 */
struct tinyoled_reader {
	struct device *dev;
	enum tinyoled_leniency leniency;
	bool quiet;
	unsigned int properties_read;
	int error;
};

bool tinyoled_has_property(struct device *dev, const char *name);
int tinyoled_get_string(struct device *dev, const char *name, const char **value);
int tinyoled_get_number(struct device *dev, const char *name, u32 *value);

int tinyoled_parse_text(struct tinyoled_limits limits, const char *text, u32 *value);
void tinyoled_read_property(struct tinyoled_reader *reader, const char *name,
			    struct tinyoled_limits limits, u32 *value);
void tinyoled_refuse_flag(struct tinyoled_reader *reader, const char *name,
			  const struct tinyoled_chip_type *type);
void tinyoled_refuse_both(struct tinyoled_reader *reader, const char *name, const char *other);

#endif
