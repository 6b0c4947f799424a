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
#define PIECES_MS	32
#define STORES_MS	10

/* With the waits before it, under 50 ms. */
#define HOLD_MS		44

static bool is_behind(struct tinyoled_buffer *buffer)
{
	return atomic_read(&buffer->strokes) != READ_ONCE(buffer->shown);
}

/* Does not wait for the bus. */
static void hand_in(struct tinyoled_buffer *buffer, enum tinyoled_finish finish)
{
	struct tinyoled_drawing drawing = {
		.client = TINYOLED_FBDEV,
		.source = &buffer->source,
		.y2 = buffer->card->mode.vdisplay,
		.finish = finish,
		.repeat = !is_behind(buffer),
	};
	int strokes, ret;

	lockdep_assert_held(&buffer->lock);

	strokes = atomic_inc_return(&buffer->strokes);
	drawing.console = READ_ONCE(buffer->console);
	drawing.cursor = READ_ONCE(buffer->cursor);
	if (!drawing.console)
		tinyoled_blank_expire(&buffer->blank);
	if (READ_ONCE(buffer->blank.blanked))
		ret = tinyoled_screen_darken(buffer->card, TINYOLED_FBDEV);
	else
		ret = tinyoled_screen_show(buffer->card, &drawing);

	if (ret == -EAGAIN)
		tinyoled_timed_work_schedule(&buffer->release, HOLD_MS);
	else
		hrtimer_try_to_cancel(&buffer->release.timer);
	if (ret >= 0)
		WRITE_ONCE(buffer->shown, strokes);
}

/* Handing a picture in lights the panel, so one that the screen has must not come again. */
static void hand_in_if_new(struct tinyoled_buffer *buffer, enum tinyoled_finish finish)
{
	mutex_lock(&buffer->lock);
	if (is_behind(buffer))
		hand_in(buffer, finish);
	mutex_unlock(&buffer->lock);
}

/* Shows the picture as it is, whether or not anything has been drawn. */
void tinyoled_buffer_show(struct tinyoled_buffer *buffer)
{
	mutex_lock(&buffer->lock);
	hand_in(buffer, TINYOLED_PRESENTED);
	mutex_unlock(&buffer->lock);
}

/* Shows the picture at once if anything has been drawn that the screen has not taken. */
void tinyoled_buffer_catch_up(struct tinyoled_buffer *buffer)
{
	tinyoled_mappings_protect(buffer);
	hand_in_if_new(buffer, TINYOLED_PRESENTED);
}

static void release_held(struct work_struct *work)
{
	tinyoled_buffer_catch_up(container_of(work, struct tinyoled_buffer, release.work));
}

/*
 * fbcon scrolls by redrawing, a write() may be one of several, and stores come
 * one by one. Sent as it came, half a picture would show, and cost twice.
 */
static void gather_pieces(struct work_struct *work)
{
	struct tinyoled_buffer *buffer = container_of(work, struct tinyoled_buffer, gather.work);
	unsigned int limit_ms = PIECES_MS;
	ktime_t start = ktime_get();
	int strokes;

	do {
		if (tinyoled_mappings_protect(buffer))
			limit_ms = STORES_MS;
		if (!is_behind(buffer))
			return;

		strokes = atomic_read(&buffer->strokes);
		usleep_range(QUIET_US, 2 * QUIET_US);
		if (!is_console_locked() && strokes == atomic_read(&buffer->strokes))
			break;
	} while (ktime_ms_delta(ktime_get(), start) < limit_ms);

	hand_in_if_new(buffer, TINYOLED_PAUSED);
}

/* For a piece of a picture, once it has been drawn. Any context will do. */
void tinyoled_buffer_stroke(struct tinyoled_buffer *buffer, bool console)
{
	WRITE_ONCE(buffer->console, console);

	/* Ordered, so that whoever sees the count sees the pixels. */
	atomic_inc_return(&buffer->strokes);
	tinyoled_timed_work_schedule(&buffer->gather, READ_ONCE(buffer->delay_ms));
}

/* For a picture that a program has written in one piece. */
void tinyoled_buffer_written(struct tinyoled_buffer *buffer)
{
	if (READ_ONCE(buffer->delay_ms)) {
		tinyoled_buffer_stroke(buffer, false);
		return;
	}
	WRITE_ONCE(buffer->console, false);
	atomic_inc(&buffer->strokes);
	hand_in_if_new(buffer, TINYOLED_WHOLE);
}

/* Copies the delay from the panel's settings, which a stroke may not wait for. */
void tinyoled_buffer_configure(struct tinyoled_buffer *buffer)
{
	struct tinyoled_settings settings;

	mutex_lock(&buffer->lock);
	settings = tinyoled_panel_settings(buffer->card->panel);
	WRITE_ONCE(buffer->delay_ms, settings.value[TINYOLED_GATHER]);
	mutex_unlock(&buffer->lock);
}

void tinyoled_buffer_blank(struct tinyoled_buffer *buffer, bool blanked)
{
	mutex_lock(&buffer->lock);
	tinyoled_blank_set(&buffer->blank, blanked);
	hand_in(buffer, TINYOLED_PRESENTED);
	mutex_unlock(&buffer->lock);
}

static void free_buffer(struct drm_device *drm, void *data)
{
	struct tinyoled_buffer *buffer = data;

	tinyoled_mappings_stop_polling(buffer);
	tinyoled_timed_work_cancel_sync(&buffer->gather);
	tinyoled_timed_work_cancel_sync(&buffer->release);
	vfree(buffer->pixels);
}

int tinyoled_buffer_init(struct tinyoled_buffer *buffer, struct tinyoled_card *card,
			 enum tinyoled_format format, unsigned int pitch)
{
	buffer->card = card;
	buffer->size = pitch * card->mode.vdisplay;

	/* The kernel's drawing helpers read and write whole words. */
	buffer->pixels = vmalloc_user(ALIGN(buffer->size, sizeof(long)));
	if (!buffer->pixels)
		return -ENOMEM;

	buffer->source.pixels = buffer->pixels;
	buffer->source.pitch = pitch;
	buffer->source.format = format;
	mutex_init(&buffer->lock);
	mutex_init(&buffer->map_lock);
	tinyoled_timed_work_init(&buffer->gather, gather_pieces);
	tinyoled_timed_work_init(&buffer->release, release_held);
	tinyoled_buffer_configure(buffer);
	return drmm_add_action_or_reset(&card->drm, free_buffer, buffer);
}
