// SPDX-License-Identifier: GPL-2.0-only
/* Finds which chip a device has from its compatible, and reads its properties. */

#include <linux/device.h>
#include <linux/property.h>

#include "match.h"

/**
 * tinyoled_match_and_read() - find a device's chip type, and read its properties
 * @candidates: the result
 * @dev: the device
 * @name: the device's name on its bus, which is a compatible without the vendor. It is used if the
 *	device has no device tree node.
 * @detectable: the bus allows an SH1106 to be told from an SSD1306
 *
 * Return: 0, -ENODEV for an unknown name, or -EINVAL for a bad property.
 */
int tinyoled_match_and_read(struct tinyoled_candidates *candidates, struct device *dev,
			    const char *name, bool detectable)
{
	const struct tinyoled_variant *variant = device_get_match_data(dev);
	struct tinyoled_variant named;

	for (const struct of_device_id *id = tinyoled_of_match; !variant; id++) {
		if (!id->data)
			return dev_err_probe(dev, -ENODEV, "cannot tell which chip %s is\n", name);
		if (strcmp(strchr(id->compatible, ',') + 1, name))
			continue;

		/* The in-tree defaults give a wrong picture unless properties correct them. */
		named = *(const struct tinyoled_variant *)id->data;
		named.mainline = false;
		variant = &named;
	}

	return tinyoled_candidates_read(candidates, dev, variant, detectable);
}
