// SPDX-License-Identifier: GPL-2.0-only
/* Reads a node before it is known whose limits apply, an SSD1306's or an SH1106's. */

#include "candidates.h"

static const struct tinyoled_variant as_ssd1306 = { &tinyoled_ssd1306 };
static const struct tinyoled_variant as_sh1106 = { &tinyoled_sh1106, .mislabelled = true };

/* What is right for the chip on the label must not stop the one that is there. */
static enum tinyoled_leniency sh1106_leniency(const struct tinyoled_description *desc)
{
	return desc->detection == TINYOLED_MAY_BE_SH1106 ? TINYOLED_LENIENT : TINYOLED_STRICT;
}

/* Logs what is wrong with the node for the one chip or the other. Return: 0 or -EINVAL. */
int tinyoled_description_check(const struct tinyoled_description *desc, bool sh1106)
{
	struct tinyoled_node node = { desc->dev, sh1106 ? sh1106_leniency(desc) : TINYOLED_STRICT };
	struct tinyoled_config scratch;

	return tinyoled_config_read(&scratch, &node, sh1106 ? &as_sh1106 : &as_ssd1306);
}

static int read_both_ways(struct tinyoled_description *desc)
{
	struct tinyoled_node first = { desc->dev, .quiet = true }, second = first;

	if (tinyoled_config_read(&desc->declared, &first, &as_ssd1306))
		desc->detection = TINYOLED_MUST_BE_SH1106;
	else
		desc->detection = TINYOLED_MAY_BE_SH1106;

	/* If neither fits, the reading that got further was likely the one meant. */
	second.leniency = sh1106_leniency(desc);
	if (tinyoled_config_read(&desc->sh1106, &second, &as_sh1106))
		return tinyoled_description_check(desc, second.progress > first.progress);

	/* A chip is never lit with this one. */
	if (desc->detection == TINYOLED_MUST_BE_SH1106) {
		desc->declared = desc->sh1106;
		desc->declared.type = &tinyoled_ssd1306;
	}
	return 0;
}

/**
 * tinyoled_description_read - describe a module from its properties
 * @desc: the result
 * @dev: the device
 * @variant: what its compatible stands for
 * @detectable: its bus allows detection
 *
 * Return: 0, or -EINVAL after logging one line about a bad property.
 */
int tinyoled_description_read(struct tinyoled_description *desc, struct device *dev,
			      const struct tinyoled_variant *variant, bool detectable)
{
	struct tinyoled_node node = { dev };

	*desc = (struct tinyoled_description){ dev, TINYOLED_AS_DECLARED };
	if (detectable && variant->type == &tinyoled_ssd1306 && !variant->mainline &&
	    !tinyoled_node_has(&node, "tinyoled,no-detect"))
		return read_both_ways(desc);

	return tinyoled_config_read(&desc->declared, &node, variant);
}
