// SPDX-License-Identifier: GPL-2.0-only
/* Starts the kernel's fbdev emulation, and adjusts it to a small second screen. */

#include <linux/console.h>

#include <drm/drm_client.h>

#include "compat.h"
#include "tinyoled.h"

static void imageblit_by_row(struct fb_info *info, const struct fb_image *image)
{
	const struct tinyoled *oled = container_of(info->fbops, struct tinyoled, fb_ops);
	struct fb_image row = *image;

	for (row.height = 1; row.dy < image->dy + image->height; row.dy++) {
		oled->imageblit(info, &row);
		row.data += image->depth == 1 ? DIV_ROUND_UP(image->width, 8) : image->width;
	}
}

/* In 6.12 and before, sys_imageblit() loses its place between rows of a partial word. */
static void mend_console(struct tinyoled *oled, struct fb_info *info)
{
	oled->imageblit = info->fbops->fb_imageblit;
	oled->fb_ops = *info->fbops;
	oled->fb_ops.fb_imageblit = imageblit_by_row;
	info->fbops = &oled->fb_ops;

	/* The console may have drawn already. It does so again on a resume. */
	memset(info->screen_buffer, 0, info->screen_size);
	fb_set_suspend(info, 0);
}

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

	console_lock();
	lock_fb_info(info);
	/* The emulation collects stores to a mapping for 50 ms: 20 frames a second at best. */
	compat_own_defio(info, &oled->defio)->delay = 1;
	/* As in ssd1307fb. The emulation would speak of a palette. */
	if (info->var.bits_per_pixel == 1)
		info->fix.visual = FB_VISUAL_MONO10;
	if (info->fix.line_length % sizeof(u32))
		mend_console(oled, info);
	unlock_fb_info(info);
	console_unlock();

	/* The emulation sets a mode only for the console, which may be on another screen. */
	ret = drm_client_modeset_commit(&drm->fb_helper->client);

	/* Busy means that a KMS client came first. */
	return compat_guard_pages(drm->fb_helper) ?: ret == -EBUSY ? 0 : ret;
}
