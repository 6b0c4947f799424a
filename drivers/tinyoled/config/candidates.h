/* SPDX-License-Identifier: GPL-2.0-only */
/* A device's configuration, before it is known which chip it really has. */
#ifndef TINYOLED_CONFIG_CANDIDATES_H
#define TINYOLED_CONFIG_CANDIDATES_H

#include "config.h"

/* Whether a chip whose compatible names an SSD1306 is tested for being an SH1106. */
enum tinyoled_detection {
	TINYOLED_AS_DECLARED,
	TINYOLED_MAY_BE_SH1106,
	TINYOLED_MUST_BE_SH1106, /* its properties are not valid for an SSD1306 */
};

/**
 * struct tinyoled_candidates - a device's configuration for each chip that it may have
 * @dev: the device
 * @detection: whether detection has to choose between the two
 * @declared: the configuration for the chip that the compatible names
 * @sh1106: the configuration to use if detection finds an SH1106
 *
 * Both are read at probe, so that no configuration changes while clients are using it.
 */
struct tinyoled_candidates {
	struct device *dev;
	enum tinyoled_detection detection;
	struct tinyoled_config declared;
	struct tinyoled_config sh1106;
};

int tinyoled_candidates_read(struct tinyoled_candidates *candidates, struct device *dev,
			     const struct tinyoled_variant *variant, bool detectable);
int tinyoled_candidates_check(const struct tinyoled_candidates *candidates, bool sh1106);

#endif
