// SPDX-License-Identifier: GPL-2.0-only
/* The functions that kernel.h declares. */

u64 clock_ns;

u32 bitrev32(u32 v)
{
	u32 reversed = 0;

	for (int i = 0; i < 32; i++)
		reversed = reversed << 1 | (v >> i & 1);
	return reversed;
}

static bool at_end(const char *text)
{
	return !*text || !strcmp(text, "\n");
}

int kstrtou32(const char *text, unsigned int base, u32 *value)
{
	unsigned long long number;
	char *end;

	text += *text == '+';
	number = strtoull(text, &end, base);
	if (*text < '0' || *text > '9' || !at_end(end) || number > UINT32_MAX)
		return -EINVAL;

	*value = number;
	return 0;
}

int __sysfs_match_string(const char *const *names, size_t count, const char *text)
{
	for (size_t i = 0; i < count; i++)
		if (!strncmp(text, names[i], strlen(names[i])) && at_end(text + strlen(names[i])))
			return i;
	return -EINVAL;
}

/* In place of the driver's config/override.c, which needs a module parameter. */
const char *tinyoled_override_find(struct device *dev, const char *name)
{
	return NULL;
}

static const struct property *find(struct device *dev, const char *name)
{
	for (int i = 0; i < dev->count; i++)
		if (!strcmp(dev->properties[i].name, name))
			return &dev->properties[i];
	return NULL;
}

bool device_property_present(struct device *dev, const char *name)
{
	return find(dev, name);
}

int device_property_read_u32(struct device *dev, const char *name, u32 *value)
{
	const struct property *property = find(dev, name);

	if (!property || property->string)
		return -EINVAL;

	*value = property->number;
	return 0;
}

int device_property_read_string(struct device *dev, const char *name, const char **value)
{
	const struct property *property = find(dev, name);

	if (!property || !property->string)
		return -EINVAL;

	*value = property->string;
	return 0;
}

int device_property_read_u8_array(struct device *dev, const char *name, u8 *values, size_t count)
{
	u32 number;
	int ret = device_property_read_u32(dev, name, &number);

	if (!ret)
		memset(values, number, count);
	return ret;
}
