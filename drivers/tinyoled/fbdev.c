// SPDX-License-Identifier: GPL-2.0-only
/* Starts the kernel's fbdev emulation, and adjusts it to a small second screen. */

#include <drm/drm_client.h>

#include "compat.h"
#include "tinyoled.h"

/* It is no error if the emulation is turned off, or fails: KMS works without it. */
int tinyoled_fbdev_setup(struct tinyoled *oled)
{
	u32 depth = oled->panel.cfg.fb_depth;
	struct drm_device *drm = &oled->drm;
	struct fb_info *info;
	int ret;

	compat_fbdev_setup(drm, depth);
	info = drm->fb_helper ? compat_fb_info(drm->fb_helper) : NULL;
	if (!info)
		return 0;

	lock_fb_info(info);
	/* The emulation collects stores to a mapping for 50 ms: 20 frames a second at best. */
	compat_own_defio(info, &oled->defio)->delay = 1;
	/* As in ssd1307fb. The emulation would speak of a palette. */
	if (info->var.bits_per_pixel == 1)
		info->fix.visual = FB_VISUAL_MONO10;
	unlock_fb_info(info);

	/* The emulation sets a mode only for the console, which may be on another screen. */
	ret = drm_client_modeset_commit(&drm->fb_helper->client);

	/* Busy means that a KMS client came first. */
	return compat_guard_pages(drm->fb_helper) ?: ret == -EBUSY ? 0 : ret;
}
