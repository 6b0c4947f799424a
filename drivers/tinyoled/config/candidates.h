/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_CANDIDATES_H
#define TINYOLED_CONFIG_CANDIDATES_H

#include "config.h"

/* Whether a module that is declared an SSD1306 is tested for being an SH1106. */
enum tinyoled_detection {
	TINYOLED_AS_DECLARED,
	TINYOLED_MAY_BE_SH1106,
	TINYOLED_MUST_BE_SH1106, /* its settings fit no SSD1306 */
};

/**
 * struct tinyoled_candidates - a node, read for each chip that it may be
 * @dev: its device
 * @detection: whether there is a choice
 * @declared: holds until detection finds otherwise
 * @sh1106: holds from then on
 *
 * Both are read at probe, so that no config changes afterwards.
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
