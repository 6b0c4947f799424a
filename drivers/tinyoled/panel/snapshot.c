// SPDX-License-Identifier: GPL-2.0-only
/* Takes a snapshot of what is wanted, and applies the timers against burn-in. */

#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "snapshot.h"

#define DIM_DIVISOR	8

/* Whether a timer of @seconds, 0 for none, has run out. If it is yet to, @target notes when. */
static bool elapsed(struct tinyoled_target *target, u64 since, u32 seconds)
{
	u64 deadline = since + (u64)seconds * HZ;

	if (!seconds)
		return false;
	if (time_after_eq64(get_jiffies_64(), deadline))
		return true;

	target->expires = min(target->expires, deadline);
	return false;
}

/* Against burn-in the picture walks round a square of four pixels. Returns the corner. */
static unsigned int shift_corner(struct tinyoled_target *target, u32 seconds)
{
	u64 turns;

	if (!seconds || tinyoled_marquee_runs(&target->marquee))
		return 0;

	turns = div_u64(get_jiffies_64(), seconds * HZ);
	target->expires = min(target->expires, (turns + 1) * seconds * HZ);
	return turns & 3;
}

/* The RAM of two banks is no ring: what leaves the upper one enters the lower. */
static void place_tall(struct tinyoled_frame *frame, const u64 *upper, unsigned int width,
		       unsigned int dx, unsigned int dy)
{
	const u64 *lower = upper + width;

	frame->rows = TINYOLED_ROWS;
	memset(frame->below->columns, 0, sizeof(frame->below->columns));
	for (unsigned int x = dx; x < width; x++) {
		u64 carry = dy ? upper[x - dx] >> (TINYOLED_ROWS - dy) : 0;

		frame->columns[x] = upper[x - dx] << dy;
		frame->below->columns[x] = lower[x - dx] << dy | carry;
	}
}

static void place_picture(struct tinyoled_frame *frame, const struct tinyoled_wanted *wanted,
			  const struct tinyoled_config *cfg, unsigned int corner)
{
	unsigned int dx = corner == 1 || corner == 2, dy = corner / 2;

	lockdep_assert_held(&wanted->lock);

	memset(frame->columns, 0, sizeof(frame->columns));
	if (frame->below) {
		place_tall(frame, wanted->picture, cfg->width, dx, dy + 8 * cfg->page_offset);
		return;
	}

	frame->rows = cfg->multiplex;
	frame->console = wanted->console;
	frame->patience_us = wanted->settings.value[TINYOLED_COLUMN_SCROLL] * wanted->interval_us;
	for (unsigned int x = dx; x < tinyoled_columns(cfg); x++)
		frame->columns[cfg->col_offset + x] =
			rol64(wanted->picture[x - dx] << dy, 8 * cfg->page_offset);
}

void tinyoled_target_take(struct tinyoled_target *target, struct tinyoled_wanted *wanted,
			  const struct tinyoled_config *cfg)
{
	const struct tinyoled_settings *settings = &wanted->settings;
	const u32 *value = settings->value;
	bool timed;

	mutex_lock(&wanted->lock);

	/* A panel that has lit no pixel cannot burn in, and another program may be using it. */
	timed = wanted->frames || value[TINYOLED_INVERT] || value[TINYOLED_ALL_ON];
	target->expires = TINYOLED_NEVER;
	target->number = wanted->frames;
	target->next_frame_at = wanted->next_frame_at;
	target->lit = wanted->enabled && wanted->brightness &&
		      !(timed && elapsed(target, wanted->touched, value[TINYOLED_IDLE_OFF]));
	if (target->lit) {
		bool dim = timed && elapsed(target, wanted->touched, value[TINYOLED_IDLE_DIM]);

		target->look.contrast = DIV_ROUND_UP(wanted->brightness, dim ? DIM_DIVISOR : 1);
		target->look.precharge = tinyoled_precharge(cfg, dim ? 1 : wanted->brightness);
		target->look.invert = value[TINYOLED_INVERT];
		target->look.all_on = value[TINYOLED_ALL_ON];
		target->marquee = tinyoled_marquee_for(cfg, tinyoled_settings_motion(settings));
		place_picture(&target->frame, wanted, cfg,
			      timed ? shift_corner(target, value[TINYOLED_SHIFT_INTERVAL]) : 0);
	}
	mutex_unlock(&wanted->lock);
}
