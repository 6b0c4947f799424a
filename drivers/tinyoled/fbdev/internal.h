/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_FBDEV_INTERNAL_H
#define TINYOLED_FBDEV_INTERNAL_H

#include <linux/fb.h>
#include <linux/mutex.h>

#include "../device.h"
#include "blank.h"
#include "timed_work.h"

/**
 * struct tinyoled_buffer - the framebuffer's memory
 * @tdev: where it is shown
 * @pixels: whole pages from vmalloc
 * @size: of the picture, in bytes
 * @source: describes @pixels
 * @damage_count: how many pieces have been drawn
 * @console: the last was the console's
 * @cursor: the console's cursor is drawn
 * @coalesce_work: shows the picture once the pieces stop coming
 * @hold_work: shows one that was held back for looking unfinished
 * @lock: protects the next three, and keeps what the screen is told in order
 * @blank: whether the framebuffer is switched off
 * @flushed_count: @damage_count when the screen last took the picture
 * @gather_ms: from the first piece to @coalesce_work
 * @map_lock: protects the next two, and is taken before a page's lock
 * @writable: the only address space in which pages may be writable, or NULL
 * @pinned: a device may still be writing to a page, as in a read with O_DIRECT
 */
struct tinyoled_buffer {
	struct tinyoled_device *tdev;
	void *pixels;
	size_t size;
	struct tinyoled_source source;

	atomic_t damage_count;
	bool console;
	bool cursor;
	struct tinyoled_timed_work coalesce_work;
	struct tinyoled_timed_work hold_work;

	struct mutex lock;	/* see above */
	struct tinyoled_blank blank;
	int flushed_count;
	unsigned int gather_ms;

	struct mutex map_lock;	/* see above */
	struct address_space *writable;
	bool pinned;
};

/* It lasts as long as the card, which @info holds from registration to its last close. */
struct tinyoled_fbdev {
	struct fb_info *info;
	u32 palette[16];
	struct tinyoled_buffer buffer;
};

static inline struct tinyoled_buffer *to_buffer(struct fb_info *info)
{
	struct tinyoled_fbdev *fbdev = info->par;

	return &fbdev->buffer;
}

/* fbdev_buffer.c */
int tinyoled_fb_flush_init(struct tinyoled_buffer *buffer, struct tinyoled_device *tdev,
			 enum tinyoled_format format, unsigned int pitch);
void tinyoled_buffer_configure(struct tinyoled_buffer *buffer);
void tinyoled_buffer_show(struct tinyoled_buffer *buffer);
void tinyoled_fb_frame_written(struct tinyoled_buffer *buffer);
void tinyoled_fb_add_damage(struct tinyoled_buffer *buffer, bool console);
void tinyoled_buffer_catch_up(struct tinyoled_buffer *buffer);
void tinyoled_fb_set_blanked(struct tinyoled_buffer *buffer, bool blanked);

/* fbdev_draw.c */
void tinyoled_fb_fillrect(struct fb_info *info, const struct fb_fillrect *rect);
void tinyoled_fb_copyarea(struct fb_info *info, const struct fb_copyarea *area);
void tinyoled_fb_imageblit(struct fb_info *info, const struct fb_image *image);
int tinyoled_fb_cursor(struct fb_info *info, struct fb_cursor *cursor);

/* fbdev_mmap.c */
void tinyoled_mappings_add(struct tinyoled_buffer *buffer, struct vm_area_struct *vma);
bool tinyoled_fb_collect_mmap_damage(struct tinyoled_buffer *buffer);
void tinyoled_fb_stop_polling_pins(struct tinyoled_buffer *buffer);

/* fbdev_number.c */
int tinyoled_fb_request_number(struct fb_info *info, u32 configured);

/* fbdev_vsync.c */
int tinyoled_fb_wait_on_return(struct tinyoled_buffer *buffer);

#endif
