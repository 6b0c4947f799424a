// SPDX-License-Identifier: GPL-2.0-only
/* Finds which chip a device has from its compatible, and reads its properties. */

#include <linux/device.h>
#include <linux/property.h>

#include "../config/override.h"
#include "match.h"

/* Returns the chip of one of the driver's compatibles, which may be given without its vendor. */
static const struct tinyoled_variant *find_variant(const char *name)
{
	for (const struct of_device_id *id = tinyoled_of_match; id->data; id++)
		if (!strcmp(id->compatible, name) || !strcmp(strchr(id->compatible, ',') + 1, name))
			return id->data;

	return NULL;
}

/**
 * tinyoled_match_and_read() - find a device's chip type, and read its properties
 * @candidates: the result
 * @dev: the device
 * @name: the device's name on its bus, which is a compatible without the vendor. It is used if the
 *	device has no device tree node.
 * @can_read: the bus can read from the chip, which tells an SH1106 from an SSD1306
 *
 * Return: 0, -ENODEV for a disabled device or an unknown name, -EINVAL for a bad property, or
 * -ENOMEM.
 */
int tinyoled_match_and_read(struct tinyoled_candidates *candidates, struct device *dev,
			    const char *name, bool can_read)
{
	const struct tinyoled_variant *variant = device_get_match_data(dev);
	struct tinyoled_variant named;
	const char *status;
	int ret;

	ret = tinyoled_overrides_load(dev);
	if (ret)
		return ret;
	if (!tinyoled_get_string(dev, "status", &status) && !strcmp(status, "disabled"))
		return -ENODEV;

	if (tinyoled_override_find(dev, "compatible") &&
	    !tinyoled_get_string(dev, "compatible", &name))
		variant = NULL;

	if (!variant) {
		variant = find_variant(name);
		if (!variant)
			return dev_err_probe(dev, -ENODEV, "cannot tell which chip %s is\n", name);

		/* The in-tree defaults give a wrong picture unless properties correct them. */
		named = *variant;
		named.mainline = false;
		variant = &named;
	}

	/* A panel that never acknowledges cannot be read. */
	if (tinyoled_has_property(dev, TINYOLED_PROP_IGNORE_NAK))
		can_read = false;

	return tinyoled_candidates_read(candidates, dev, variant, can_read);
}
