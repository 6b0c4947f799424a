/* SPDX-License-Identifier: GPL-2.0-only */
/* A panel's optional supplies and reset line. */
#ifndef TINYOLED_PANEL_POWER_H
#define TINYOLED_PANEL_POWER_H

#include "../config/config.h"

struct regulator;
struct tinyoled_shared_gpio;

/* An optional supply, whose @regulator may be NULL. @on keeps it from being enabled twice. */
struct tinyoled_supply {
	struct regulator *regulator;
	bool on;
};

struct tinyoled_power {
	struct tinyoled_shared_gpio *reset;
	struct tinyoled_supply vcc;
	struct tinyoled_supply vbat;
	bool external_vcc;
};

int tinyoled_power_get(struct tinyoled_power *power, struct device *dev,
		       const struct tinyoled_config *cfg);
int tinyoled_power_on(struct tinyoled_power *power);
void tinyoled_power_off(struct tinyoled_power *power);

#endif
