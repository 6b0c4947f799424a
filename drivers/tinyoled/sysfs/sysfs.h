/* SPDX-License-Identifier: GPL-2.0-only */
/* The sysfs files, the backlight and the debugfs files, for probe/ to register. */
#ifndef TINYOLED_SYSFS_H
#define TINYOLED_SYSFS_H

#include "../device.h"

struct drm_minor;

extern const struct attribute_group tinyoled_settings_group;
extern const struct attribute_group tinyoled_sysfs_group, tinyoled_layout_group;

void tinyoled_sysfs_init(void);
int tinyoled_backlight_register(struct device *dev, struct tinyoled_panel *panel);
void tinyoled_debugfs_init(struct drm_minor *minor);

#endif
