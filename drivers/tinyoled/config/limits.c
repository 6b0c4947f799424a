// SPDX-License-Identifier: GPL-2.0-only
/* What a value may be, and how it is spelled. */

#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "limits.h"

bool tinyoled_is_allowed(struct tinyoled_limits limits, u32 value)
{
	if (limits.list)
		return tinyoled_list_index(limits.list, value) >= 0;
	if (value < limits.min || value > limits.max)
		return false;

	return !limits.names || !(limits.refused & BIT(value));
}

/**
 * tinyoled_parse_text - read a number or a word, as written to sysfs
 * @limits: what is allowed
 * @text: may end in a newline
 * @value: the result, untouched on failure
 *
 * Return: 0 or -EINVAL.
 */
int tinyoled_parse_text(struct tinyoled_limits limits, const char *text, u32 *value)
{
	u32 parsed;

	if (limits.names)
		parsed = __sysfs_match_string(limits.names, limits.max + 1, text);
	else if (kstrtou32(text, 10, &parsed))
		return -EINVAL;

	if (!tinyoled_is_allowed(limits, parsed))
		return -EINVAL;

	*value = parsed;
	return 0;
}
