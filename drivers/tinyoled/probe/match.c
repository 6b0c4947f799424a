// SPDX-License-Identifier: GPL-2.0-only
/* Finds which chip a device has from its compatible, and reads its properties. */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/property.h>

#include "match.h"

#define OWN(chip)      (&(const struct tinyoled_variant){ &tinyoled_##chip, false })
#define MAINLINE(chip) (&(const struct tinyoled_variant){ &tinyoled_##chip, true })

/*
 * The order matters, because SPI and the parallel bus use only the later entries: see
 * match.h. MAINLINE compatibles are shared with the in-tree drivers, and get their
 * defaults.
 */
const struct of_device_id tinyoled_of_match[] = {
	{ .compatible = "solomon,ssd1305fb-i2c", .data = MAINLINE(ssd1305) },
	{ .compatible = "solomon,ssd1306fb-i2c", .data = MAINLINE(ssd1306) },
	{ .compatible = "solomon,ssd1309fb-i2c", .data = MAINLINE(ssd1309) },

	{ .compatible = "sinowealth,sh1106", .data = MAINLINE(sh1106) },
	{ .compatible = "solomon,ssd1305", .data = MAINLINE(ssd1305) },
	{ .compatible = "solomon,ssd1306", .data = MAINLINE(ssd1306) },
	{ .compatible = "solomon,ssd1309", .data = MAINLINE(ssd1309) },

	{ .compatible = "sinowealth,sh1106-tinyoled", .data = OWN(sh1106) },
	{ .compatible = "sinowealth,sh1107-tinyoled", .data = OWN(sh1107) },
	{ .compatible = "solomon,ssd1305-tinyoled", .data = OWN(ssd1305) },
	{ .compatible = "solomon,ssd1306-tinyoled", .data = OWN(ssd1306) },
	{ .compatible = "solomon,ssd1309-tinyoled", .data = OWN(ssd1309) },
	{ .compatible = "solomon,ssd1315-tinyoled", .data = OWN(ssd1315) },
	{},
};
MODULE_DEVICE_TABLE(of, tinyoled_of_match);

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
