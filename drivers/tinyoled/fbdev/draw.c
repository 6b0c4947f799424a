// SPDX-License-Identifier: GPL-2.0-only
/*
 * The drawing operations that the text console (fbcon) calls, in any context.
 *
 * Each clips its rectangle to the framebuffer, which the kernel's sys_*()
 * helpers do not. When a console moves here with a font that is larger than the
 * panel, fbcon cannot resize it, and goes on drawing at the size of the screen
 * that it came from.
 */

#include <linux/minmax.h>

#include "internal.h"

/*
 * Shrinks a rectangle to the part inside the framebuffer, and returns whether
 * there is one. A rotated console can pass negative coordinates. They arrive as
 * very large ones, so those rectangles are dropped.
 */
static bool clip(const struct fb_info *info, u32 x, u32 y, u32 *width, u32 *height)
{
	if (x >= info->var.xres || y >= info->var.yres)
		return false;

	*width = min(*width, info->var.xres - x);
	*height = min(*height, info->var.yres - y);
	return *width && *height;
}

void tinyoled_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect)
{
	struct fb_fillrect part = *rect;

	if (!clip(info, part.dx, part.dy, &part.width, &part.height))
		return;

	sys_fillrect(info, &part);
	tinyoled_fb_add_damage(info->par, true);
}

void tinyoled_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area)
{
	struct fb_copyarea part = *area;

	if (!clip(info, part.sx, part.sy, &part.width, &part.height) ||
	    !clip(info, part.dx, part.dy, &part.width, &part.height))
		return;

	sys_copyarea(info, &part);
	tinyoled_fb_add_damage(info->par, true);
}

/* Draws an image whose rows begin @pitch bytes apart. */
static void imageblit_by_row(struct fb_info *info, const struct fb_image *image, u32 pitch)
{
	struct fb_image row = *image;

	for (row.height = 1; row.dy < image->dy + image->height; row.dy++) {
		sys_imageblit(info, &row);
		row.data += pitch;
	}
}

void tinyoled_fb_imageblit(struct fb_info *info, const struct fb_image *image)
{
	u32 pitch = image->depth == 1 ? DIV_ROUND_UP(image->width, 8) : image->width;
	struct fb_image part = *image;

	if (!clip(info, part.dx, part.dy, &part.width, &part.height))
		return;

	/*
	 * sys_imageblit() takes the source's pitch from its width, which clipping
	 * may have changed. In Linux 6.1 and 6.12 it also misplaces the rows of a
	 * framebuffer whose pitch is not a whole number of words.
	 */
	if (part.width != image->width || info->fix.line_length % sizeof(u32))
		imageblit_by_row(info, &part, pitch);
	else
		sys_imageblit(info, &part);
	tinyoled_fb_add_damage(info->par, true);
}

/* Only notes whether the cursor is visible. The error makes fbcon draw the cursor as an image. */
int tinyoled_fb_cursor(struct fb_info *info, struct fb_cursor *cursor)
{
	struct tinyoled_fbdev *fbdev = info->par;

	WRITE_ONCE(fbdev->cursor, cursor->enable);
	return -EOPNOTSUPP;
}
