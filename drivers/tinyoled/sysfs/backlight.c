// SPDX-License-Identifier: GPL-2.0-only
/* Offers the chip's contrast register as a backlight device. */

#include <linux/backlight.h>

#include "../compat.h"
#include "sysfs.h"

static int tinyoled_backlight_update(struct backlight_device *backlight)
{
	tinyoled_panel_set_brightness(bl_get_data(backlight), backlight_get_brightness(backlight));
	return 0;
}

/*
 * The backlight core would otherwise switch this panel off when any framebuffer is blanked,
 * such as HDMI's. The panel's own blanking arrives through scanout/.
 */
static const struct backlight_ops tinyoled_backlight_ops = {
	.update_status = tinyoled_backlight_update,
	COMPAT_BACKLIGHT_OF_NO_FB,
};

int tinyoled_backlight_register(struct device *dev, struct tinyoled_panel *panel)
{
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = 255,
		.brightness = tinyoled_panel_config(panel)->brightness,
	};
	char name[48];

	snprintf(name, sizeof(name), "tinyoled-%s", dev_name(dev));
	return PTR_ERR_OR_ZERO(devm_backlight_device_register(dev, name, dev, panel,
							      &tinyoled_backlight_ops, &props));
}
