/* SPDX-License-Identifier: GPL-2.0-only */
/* The values that sysfs can change while the panel is running. */
#ifndef TINYOLED_CONFIG_SETTINGS_H
#define TINYOLED_CONFIG_SETTINGS_H

#include "config.h"
#include "marquee.h"

/* The index is an &enum tinyoled_setting. */
struct tinyoled_settings {
	u32 value[TINYOLED_SETTING_COUNT];
};

u32 tinyoled_setting_value(const struct tinyoled_config *cfg,
			   const struct tinyoled_settings *settings, enum tinyoled_setting id);
int tinyoled_settings_read(struct tinyoled_settings *settings, const struct tinyoled_config *cfg,
			   struct device *dev);
struct tinyoled_marquee tinyoled_settings_to_marquee(const struct tinyoled_config *cfg,
						     const struct tinyoled_settings *settings);

#endif
