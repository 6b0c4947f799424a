// SPDX-License-Identifier: GPL-2.0-only
/*
 * Many panels that are sold as an SSD1306 have an SH1106. That can be detected only once
 * the chip is running, and the two have different defaults and limits. So the properties
 * are read for both at probe, and detection later only picks one of the results.
 */

#include "candidates.h"

static const struct tinyoled_variant as_sh1106 = { &tinyoled_sh1106, .mislabelled = true };

/* A property that is right for an SSD1306 must not stop a detected SH1106 from working. */
static enum tinyoled_leniency sh1106_leniency(const struct tinyoled_candidates *candidates)
{
	return candidates->detection == TINYOLED_MAY_BE_SH1106 ? TINYOLED_LENIENT : TINYOLED_STRICT;
}

/*
 * Reads the properties again for an SH1106 or an SSD1306, to log what is wrong with them
 * for that chip. Returns 0, or -EINVAL if they cannot be used.
 */
int tinyoled_candidates_check(const struct tinyoled_candidates *candidates, bool sh1106)
{
	struct tinyoled_reader reader = { candidates->dev,
					  sh1106 ? sh1106_leniency(candidates) : TINYOLED_STRICT };
	struct tinyoled_variant as_declared = { candidates->declared.type };
	struct tinyoled_config scratch;

	return tinyoled_config_read(&scratch, &reader, sh1106 ? &as_sh1106 : &as_declared);
}

static int read_for_both_chips(struct tinyoled_candidates *candidates,
			       const struct tinyoled_variant *variant)
{
	struct tinyoled_reader first = { candidates->dev, .quiet = true }, second = first;

	if (tinyoled_config_read(&candidates->declared, &first, variant))
		candidates->detection = TINYOLED_MUST_BE_SH1106;
	else
		candidates->detection = TINYOLED_MAY_BE_SH1106;

	/*
	 * If both fail, report the chip for which more properties were valid: it was likely
	 * meant.
	 */
	second.leniency = sh1106_leniency(candidates);
	if (tinyoled_config_read(&candidates->sh1106, &second, &as_sh1106))
		return tinyoled_candidates_check(candidates,
						 second.properties_read > first.properties_read);

	/* Detection needs a valid configuration. The display is never switched on with this one. */
	if (candidates->detection == TINYOLED_MUST_BE_SH1106) {
		candidates->declared = candidates->sh1106;
		candidates->declared.type = variant->type;
	}
	return 0;
}

/**
 * tinyoled_candidates_read() - read a device's properties for each chip that it may have
 * @candidates: the result
 * @dev: the device
 * @variant: the chip that its compatible names
 * @detectable: the bus allows an SH1106 to be told from an SSD1306
 *
 * Return: 0, or -EINVAL after logging one line about a bad property.
 */
int tinyoled_candidates_read(struct tinyoled_candidates *candidates, struct device *dev,
			     const struct tinyoled_variant *variant, bool detectable)
{
	struct tinyoled_reader reader = { dev };

	*candidates = (struct tinyoled_candidates){ dev, TINYOLED_AS_DECLARED };
	if (detectable && variant->type->may_be_sh1106 && !variant->mainline &&
	    !tinyoled_has_property(dev, TINYOLED_PROP_NO_DETECT))
		return read_for_both_chips(candidates, variant);

	return tinyoled_config_read(&candidates->declared, &reader, variant);
}
