/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_LIMITS_H
#define TINYOLED_CONFIG_LIMITS_H

#include <linux/types.h>

#include "../tables/chips.h"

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

#define TINYOLED_RANGE(lo, hi)	((struct tinyoled_limits){ .min = (lo), .max = (hi) })
#define TINYOLED_FIELD(lo, hi, size) \
	((struct tinyoled_limits){ .min = (lo), .max = (hi), .wrap = (size) })
#define TINYOLED_ONE_OF(values)	((struct tinyoled_limits){ .list = (values) })

bool tinyoled_is_allowed(struct tinyoled_limits limits, u32 value);
int tinyoled_parse_text(struct tinyoled_limits limits, const char *text, u32 *value);

#endif
