// SPDX-License-Identifier: GPL-2.0-only
/* Reads a node before it is known whose limits apply, an SSD1306's or an SH1106's. */

#include <linux/property.h>

#include "candidates.h"

static const struct tinyoled_variant as_ssd1306 = { &tinyoled_ssd1306 };
static const struct tinyoled_variant as_sh1106 = { &tinyoled_sh1106, .mislabelled = true };

/* What is right for the chip on the label must not stop the one that is there. */
static enum tinyoled_leniency sh1106_leniency(const struct tinyoled_candidates *candidates)
{
	return candidates->detection == TINYOLED_MAY_BE_SH1106 ? TINYOLED_LENIENT : TINYOLED_STRICT;
}

/* Logs what is wrong with the node for the one chip or the other. Return: 0 or -EINVAL. */
int tinyoled_candidates_check(const struct tinyoled_candidates *candidates, bool sh1106)
{
	struct tinyoled_reader reader = { candidates->dev,
					  sh1106 ? sh1106_leniency(candidates) : TINYOLED_STRICT };
	struct tinyoled_config scratch;

	return tinyoled_config_read(&scratch, &reader, sh1106 ? &as_sh1106 : &as_ssd1306);
}

static int read_for_both_chips(struct tinyoled_candidates *candidates)
{
	struct tinyoled_reader first = { candidates->dev, .quiet = true }, second = first;

	if (tinyoled_config_read(&candidates->declared, &first, &as_ssd1306))
		candidates->detection = TINYOLED_MUST_BE_SH1106;
	else
		candidates->detection = TINYOLED_MAY_BE_SH1106;

	/* If neither fits, the reading that got further was likely the one meant. */
	second.leniency = sh1106_leniency(candidates);
	if (tinyoled_config_read(&candidates->sh1106, &second, &as_sh1106))
		return tinyoled_candidates_check(candidates,
						 second.properties_read > first.properties_read);

	/* A chip is never lit with this one. */
	if (candidates->detection == TINYOLED_MUST_BE_SH1106) {
		candidates->declared = candidates->sh1106;
		candidates->declared.type = &tinyoled_ssd1306;
	}
	return 0;
}

/**
 * tinyoled_candidates_read - describe a module from its properties
 * @candidates: the result
 * @dev: the device
 * @variant: what its compatible stands for
 * @detectable: its bus allows detection
 *
 * Return: 0, or -EINVAL after logging one line about a bad property.
 */
int tinyoled_candidates_read(struct tinyoled_candidates *candidates, struct device *dev,
			     const struct tinyoled_variant *variant, bool detectable)
{
	struct tinyoled_reader reader = { dev };

	*candidates = (struct tinyoled_candidates){ dev, TINYOLED_AS_DECLARED };
	if (detectable && variant->type == &tinyoled_ssd1306 && !variant->mainline &&
	    !device_property_present(dev, "tinyoled,no-detect"))
		return read_for_both_chips(candidates);

	return tinyoled_config_read(&candidates->declared, &reader, variant);
}
