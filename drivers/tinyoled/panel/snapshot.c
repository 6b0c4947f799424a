// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes a snapshot of the requested state, so that the worker can send it without holding
 * the lock. The timers against burn-in are applied here: dimming, switching off and the
 * pixel shift.
 */

#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "snapshot.h"

/* An idle panel is dimmed to this fraction of its contrast. */
#define DIM_DIVISOR 8

/* A panel that has lit no pixel cannot burn in, and another program may be using it. */
static bool can_burn_in(const struct tinyoled_requested_state *requested)
{
	const u32 *value = requested->settings.value;

	return requested->frames || value[TINYOLED_INVERT] || value[TINYOLED_ALL_ON];
}

/* Returns whether the idle timer @id has expired. If it is running, @snapshot notes its end. */
static bool is_idle(struct tinyoled_snapshot *snapshot,
		    const struct tinyoled_requested_state *requested, enum tinyoled_setting id)
{
	u32 seconds = requested->settings.value[id];
	u64 deadline = requested->last_activity + (u64)seconds * HZ;

	if (!seconds || !can_burn_in(requested))
		return false;
	if (time_after_eq64(get_jiffies_64(), deadline))
		return true;

	snapshot->expires = min(snapshot->expires, deadline);
	return false;
}

/* Against burn-in, the picture moves round a square of four pixels. Returns the corner, 0 to 3. */
static unsigned int pixel_shift_phase(struct tinyoled_snapshot *snapshot,
				      const struct tinyoled_requested_state *requested)
{
	u32 seconds = requested->settings.value[TINYOLED_SHIFT_INTERVAL];
	u64 steps;

	if (!seconds || !can_burn_in(requested) || tinyoled_marquee_is_active(&snapshot->marquee))
		return 0;

	steps = div_u64(get_jiffies_64(), seconds * HZ);
	snapshot->expires = min(snapshot->expires, (steps + 1) * seconds * HZ);
	return steps & 3;
}

/*
 * Copies the picture for a chip of several banks, moved by @dx and @dy. Rows that leave the
 * bottom of one bank enter the next.
 */
static void place_in_banks(struct tinyoled_frame *frames, const u64 *picture,
			   const struct tinyoled_config *cfg, unsigned int dx, unsigned int dy)
{
	for (unsigned int bank = 0; bank < cfg->type->banks; bank++) {
		frames[bank].rows = tinyoled_rows_in_use(cfg);
		for (unsigned int x = dx; x < cfg->width; x++) {
			unsigned int i = bank * cfg->width + x - dx;
			u64 carry = bank && dy ? picture[i - cfg->width] >> (TINYOLED_ROWS - dy) :
						 0;

			frames[bank].columns[x] = picture[i] << dy | carry;
		}
	}
}

/* Copies the picture to its place in the chip's RAM, with the pixel shift of @phase. */
static void place_picture(struct tinyoled_frame *frames,
			  const struct tinyoled_requested_state *requested,
			  const struct tinyoled_config *cfg, unsigned int phase)
{
	unsigned int dx = phase == 1 || phase == 2, dy = phase / 2;

	lockdep_assert_held(&requested->lock);

	memset(frames, 0, cfg->type->banks * sizeof(*frames));
	frames[0].chain_writes =
		tinyoled_setting_value(cfg, &requested->settings, TINYOLED_CHAIN_WRITES);
	if (cfg->type->banks > 1) {
		place_in_banks(frames, requested->picture, cfg, dx, dy + 8 * cfg->page_offset);
		return;
	}

	frames[0].rows = tinyoled_rows_in_use(cfg);
	frames[0].console = requested->console;
	if (requested->settings.value[TINYOLED_COLUMN_SCROLL])
		frames[0].column_scroll_budget_us = requested->interval_us;
	for (unsigned int x = dx; x < tinyoled_visible_columns(cfg); x++)
		frames[0].columns[cfg->col_offset + x] =
			rol64(requested->picture[x - dx] << dy, 8 * cfg->page_offset);
}

void tinyoled_snapshot_take(struct tinyoled_snapshot *snapshot,
			    struct tinyoled_requested_state *requested,
			    const struct tinyoled_config *cfg)
{
	const struct tinyoled_settings *settings = &requested->settings;
	struct tinyoled_display_regs *regs = &snapshot->regs;

	mutex_lock(&requested->lock);
	snapshot->expires = TINYOLED_NEVER;
	snapshot->picture_number = requested->frames;
	snapshot->next_frame_at = requested->next_frame_at;
	snapshot->display_on = requested->enabled && requested->brightness &&
			       !is_idle(snapshot, requested, TINYOLED_IDLE_OFF);
	if (snapshot->display_on) {
		bool dim = is_idle(snapshot, requested, TINYOLED_IDLE_DIM);

		regs->contrast = DIV_ROUND_UP(requested->brightness, dim ? DIM_DIVISOR : 1);
		regs->precharge = tinyoled_precharge(cfg, dim ? 1 : requested->brightness);
		regs->invert = settings->value[TINYOLED_INVERT];
		regs->all_on = settings->value[TINYOLED_ALL_ON];
		snapshot->marquee = tinyoled_settings_to_marquee(cfg, settings);
		place_picture(snapshot->frames, requested, cfg,
			      pixel_shift_phase(snapshot, requested));
	}
	mutex_unlock(&requested->lock);
}
