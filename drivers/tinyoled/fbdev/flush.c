// SPDX-License-Identifier: GPL-2.0-only
/*
 * The framebuffer's memory, and when the picture in it is complete.
 *
 * No damage is recorded. The whole picture is converted each time, and the
 * panel compares it with the last one anyway.
 */

#include <linux/console.h>
#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/vmalloc.h>

#include <drm/drm_managed.h>

#include "../scanout/scanout.h"
#include "internal.h"

#define QUIET_US	500

/* How long to wait for quiet. A mapping's owner may never pause, so it gets about a scan. */
#define COALESCE_MS	32
#define COALESCE_MMAP_MS	10

/* With the waits before it, under 50 ms. */
#define HOLD_MS		44

static bool has_damage(struct tinyoled_buffer *buffer)
{
	return atomic_read(&buffer->damage_count) != READ_ONCE(buffer->flushed_count);
}

/* Does not wait for the bus. */
static void submit_frame(struct tinyoled_buffer *buffer, enum tinyoled_completeness completeness)
{
	struct tinyoled_submission frame = {
		.client = TINYOLED_FBDEV,
		.source = &buffer->source,
		.y2 = buffer->tdev->mode.vdisplay,
		.completeness = completeness,
		.is_redraw = !has_damage(buffer),
	};
	int damage_count, ret;

	lockdep_assert_held(&buffer->lock);

	damage_count = atomic_inc_return(&buffer->damage_count);
	frame.console = READ_ONCE(buffer->console);
	frame.cursor = READ_ONCE(buffer->cursor);
	if (!frame.console)
		tinyoled_blank_expire(&buffer->blank);
	if (READ_ONCE(buffer->blank.blanked))
		ret = tinyoled_scanout_disable(buffer->tdev, TINYOLED_FBDEV);
	else
		ret = tinyoled_submit_frame(buffer->tdev, &frame);

	if (ret == -EAGAIN)
		tinyoled_timed_work_schedule(&buffer->hold_work, HOLD_MS);
	else
		hrtimer_try_to_cancel(&buffer->hold_work.timer);
	if (ret >= 0)
		WRITE_ONCE(buffer->flushed_count, damage_count);
}

/* Handing a picture in lights the panel, so one that the screen has must not come again. */
static void submit_if_damaged(struct tinyoled_buffer *buffer, enum tinyoled_completeness completeness)
{
	mutex_lock(&buffer->lock);
	if (has_damage(buffer))
		submit_frame(buffer, completeness);
	mutex_unlock(&buffer->lock);
}

/* Shows the picture as it is, whether or not anything has been drawn. */
void tinyoled_buffer_show(struct tinyoled_buffer *buffer)
{
	mutex_lock(&buffer->lock);
	submit_frame(buffer, TINYOLED_PRESENTED);
	mutex_unlock(&buffer->lock);
}

/* Shows the picture at once if anything has been drawn that the screen has not taken. */
void tinyoled_buffer_catch_up(struct tinyoled_buffer *buffer)
{
	tinyoled_fb_collect_mmap_damage(buffer);
	submit_if_damaged(buffer, TINYOLED_PRESENTED);
}

static void submit_held_frame(struct work_struct *work)
{
	tinyoled_buffer_catch_up(container_of(work, struct tinyoled_buffer, hold_work.work));
}

/*
 * fbcon scrolls by redrawing, a write() may be one of several, and stores come
 * one by one. Sent as it came, half a picture would show, and cost twice.
 */
static void coalesce_damage(struct work_struct *work)
{
	struct tinyoled_buffer *buffer = container_of(work, struct tinyoled_buffer, coalesce_work.work);
	unsigned int limit_ms = COALESCE_MS;
	ktime_t start = ktime_get();
	int damage_count;

	do {
		if (tinyoled_fb_collect_mmap_damage(buffer))
			limit_ms = COALESCE_MMAP_MS;
		if (!has_damage(buffer))
			return;

		damage_count = atomic_read(&buffer->damage_count);
		usleep_range(QUIET_US, 2 * QUIET_US);
		if (!is_console_locked() && damage_count == atomic_read(&buffer->damage_count))
			break;
	} while (ktime_ms_delta(ktime_get(), start) < limit_ms);

	submit_if_damaged(buffer, TINYOLED_DRAWING_PAUSED);
}

/* For a piece of a picture, once it has been drawn. Any context will do. */
void tinyoled_fb_add_damage(struct tinyoled_buffer *buffer, bool console)
{
	WRITE_ONCE(buffer->console, console);

	/* Ordered, so that whoever sees the count sees the pixels. */
	atomic_inc_return(&buffer->damage_count);
	tinyoled_timed_work_schedule(&buffer->coalesce_work, READ_ONCE(buffer->gather_ms));
}

/* For a picture that a program has written in one piece. */
void tinyoled_fb_frame_written(struct tinyoled_buffer *buffer)
{
	if (READ_ONCE(buffer->gather_ms)) {
		tinyoled_fb_add_damage(buffer, false);
		return;
	}
	WRITE_ONCE(buffer->console, false);
	atomic_inc(&buffer->damage_count);
	submit_if_damaged(buffer, TINYOLED_WRITTEN_WHOLE);
}

/* Copies the delay from the panel's settings, which a stroke may not wait for. */
void tinyoled_buffer_configure(struct tinyoled_buffer *buffer)
{
	struct tinyoled_settings settings;

	mutex_lock(&buffer->lock);
	settings = tinyoled_panel_settings(buffer->tdev->panel);
	WRITE_ONCE(buffer->gather_ms, settings.value[TINYOLED_GATHER_MS]);
	mutex_unlock(&buffer->lock);
}

void tinyoled_fb_set_blanked(struct tinyoled_buffer *buffer, bool blanked)
{
	mutex_lock(&buffer->lock);
	tinyoled_blank_set(&buffer->blank, blanked);
	submit_frame(buffer, TINYOLED_PRESENTED);
	mutex_unlock(&buffer->lock);
}

static void free_buffer(struct drm_device *drm, void *data)
{
	struct tinyoled_buffer *buffer = data;

	tinyoled_fb_stop_polling_pins(buffer);
	tinyoled_timed_work_cancel_sync(&buffer->coalesce_work);
	tinyoled_timed_work_cancel_sync(&buffer->hold_work);
	vfree(buffer->pixels);
}

int tinyoled_fb_flush_init(struct tinyoled_buffer *buffer, struct tinyoled_device *tdev,
			 enum tinyoled_format format, unsigned int pitch)
{
	buffer->tdev = tdev;
	buffer->size = pitch * tdev->mode.vdisplay;

	/* The kernel's drawing helpers read and write whole words. */
	buffer->pixels = vmalloc_user(ALIGN(buffer->size, sizeof(long)));
	if (!buffer->pixels)
		return -ENOMEM;

	buffer->source.pixels = buffer->pixels;
	buffer->source.pitch = pitch;
	buffer->source.format = format;
	mutex_init(&buffer->lock);
	mutex_init(&buffer->map_lock);
	tinyoled_timed_work_init(&buffer->coalesce_work, coalesce_damage);
	tinyoled_timed_work_init(&buffer->hold_work, submit_held_frame);
	tinyoled_buffer_configure(buffer);
	return drmm_add_action_or_reset(&tdev->drm, free_buffer, buffer);
}
