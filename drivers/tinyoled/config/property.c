// SPDX-License-Identifier: GPL-2.0-only
/* Reads one value from a property or from sysfs, checks it, and reports what is wrong with it. */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/string.h>

#include "override.h"
#include "property.h"

/* The next three are like the device_property functions, but an override comes first. */
bool tinyoled_has_property(struct device *dev, const char *name)
{
	const char *override = tinyoled_override_find(dev, name);

	if (!override)
		return device_property_present(dev, name);

	return strcmp(override, "=");
}

int tinyoled_get_string(struct device *dev, const char *name, const char **value)
{
	const char *override = tinyoled_override_find(dev, name);

	if (!override)
		return device_property_read_string(dev, name, value);
	if (strlen(override) < 2)
		return -EINVAL;

	*value = override + 1;
	return 0;
}

int tinyoled_get_number(struct device *dev, const char *name, u32 *value)
{
	const char *override = tinyoled_override_find(dev, name);

	if (!override)
		return device_property_read_u32(dev, name, value);

	return *override ? kstrtou32(override + 1, 0, value) : -EINVAL;
}

static bool is_allowed(struct tinyoled_limits limits, u32 value)
{
	if (limits.list)
		return tinyoled_list_index(limits.list, value) >= 0;
	if (value < limits.min || value > limits.max)
		return false;

	return !limits.names || !(limits.refused & BIT(value));
}

/**
 * tinyoled_parse_text() - read a number or a word, as it is written to sysfs
 * @limits: the values that are allowed
 * @text: the text, which may end in a newline
 * @value: the result, which is left unchanged on failure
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

	if (!is_allowed(limits, parsed))
		return -EINVAL;

	*value = parsed;
	return 0;
}

/* Describes the allowed values for a message, such as "1 to 64" or "0, 90, 180, 270". */
static void format_limits(char *text, size_t size, struct tinyoled_limits limits)
{
	int len = 0;

	strscpy(text, "nothing on this chip", size);
	if (limits.list) {
		for (int i = 0; i < limits.list->count; i++)
			len += scnprintf(text + len, size - len, "%s%u", len ? ", " : "",
					 limits.list->values[i]);
	} else if (limits.names) {
		for (u32 i = 0; i <= limits.max; i++)
			if (is_allowed(limits, i))
				len += scnprintf(text + len, size - len, "%s%s", len ? ", " : "",
						 limits.names[i]);
	} else {
		scnprintf(text, size, "%u to %u", limits.min, limits.max);
	}
}

static bool is_lenient(const struct tinyoled_reader *reader, const char *name)
{
	return reader->leniency == TINYOLED_LENIENT ||
	       (reader->leniency == TINYOLED_LENIENT_IF_INHERITED && !strstarts(name, "tinyoled,"));
}

/* Logs a bad value. Returns -EINVAL, or 0 if @substitute is to be used instead. */
static int report_bad_value(const struct tinyoled_reader *reader, const char *name,
			    const char *found, struct tinyoled_limits limits, u32 substitute)
{
	bool lenient = is_lenient(reader, name);
	char allowed[96];

	if (reader->quiet)
		return lenient ? 0 : -EINVAL;

	format_limits(allowed, sizeof(allowed), limits);
	if (lenient) {
		dev_warn(reader->dev, "%s is %s; allowed: %s; using %u\n", name, found, allowed,
			 substitute);
		return 0;
	}
	dev_err(reader->dev, "%s is %s; allowed: %s\n", name, found, allowed);
	return -EINVAL;
}

static int read_string(struct tinyoled_reader *reader, const char *name,
		       struct tinyoled_limits limits, u32 *value)
{
	const char *text;

	if (tinyoled_get_string(reader->dev, name, &text))
		return report_bad_value(reader, name, "not a string", limits, *value);
	if (tinyoled_parse_text(limits, text, value))
		return report_bad_value(reader, name, text, limits, *value);

	return 0;
}

static int read_number(struct tinyoled_reader *reader, const char *name,
		       struct tinyoled_limits limits, u32 *value)
{
	char text[11];
	u32 cell;

	if (tinyoled_get_number(reader->dev, name, &cell))
		return report_bad_value(reader, name, "not a number", limits, *value);
	if (is_allowed(limits, cell)) {
		*value = cell;
		return 0;
	}

	scnprintf(text, sizeof(text), "%u", cell);
	if (limits.wrap) {
		cell = (cell - limits.min) % limits.wrap + limits.min;
		if (is_allowed(limits, cell))
			*value = cell;
	}
	return report_bad_value(reader, name, text, limits, *value);
}

/**
 * tinyoled_read_property() - read an optional property
 * @reader: the device, and how to treat a bad value
 * @name: the name of the property
 * @limits: the values that are allowed
 * @value: holds the default, which the property replaces
 *
 * A value that is refused is logged with its limits, and sets @reader->error.
 */
void tinyoled_read_property(struct tinyoled_reader *reader, const char *name,
			    struct tinyoled_limits limits, u32 *value)
{
	if (reader->error)
		return;

	reader->properties_read++;
	if (!tinyoled_has_property(reader->dev, name))
		return;

	if (limits.names)
		reader->error = read_string(reader, name, limits, value);
	else
		reader->error = read_number(reader, name, limits, value);
}

/* Sets @reader->error if the device has the flag @name, which a chip of @type lacks. */
void tinyoled_refuse_flag(struct tinyoled_reader *reader, const char *name,
			  const struct tinyoled_chip_type *type)
{
	if (reader->error || !tinyoled_has_property(reader->dev, name))
		return;

	if (!reader->quiet)
		dev_err(reader->dev, "%s is set; allowed: not on %s\n", name, type->name);
	reader->error = -EINVAL;
}

/* Sets @reader->error if the device has both of these flags. */
void tinyoled_refuse_both(struct tinyoled_reader *reader, const char *name, const char *other)
{
	if (reader->error || !tinyoled_has_property(reader->dev, name) ||
	    !tinyoled_has_property(reader->dev, other))
		return;

	if (!reader->quiet)
		dev_err(reader->dev, "%s and %s are both set; allowed: one\n", name, other);
	reader->error = -EINVAL;
}
