/* SPDX-License-Identifier: GPL-2.0-only */
/* Properties that root gives a device at run time, in place of those in its device tree node. */
#ifndef TINYOLED_CONFIG_OVERRIDE_H
#define TINYOLED_CONFIG_OVERRIDE_H

struct device;

int tinyoled_overrides_load(struct device *dev);
const char *tinyoled_override_find(struct device *dev, const char *name);

#endif
