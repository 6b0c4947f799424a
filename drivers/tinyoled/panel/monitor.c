// SPDX-License-Identifier: GPL-2.0-only
/* Looks after a lit chip: polls its status for a reset, and sweeps away silent damage. */

#include <linux/errno.h>
#include <linux/jiffies.h>

#include "monitor.h"

#define POLL_MS		1000

/* At any frame rate, that makes it at least once a second. */
#define ADDRESS_MS	500

/* A client counts as keeping pace for this long after the vblank that it waited for. */
#define PACED_MS	100

/* A shorter piece of a sweep would be mostly addressing. */
#define MIN_PIECE	8

/* Starts a quarter early, so that damage just behind one sweep is gone within the period. */
static void schedule_sweep(struct tinyoled_watch *watch, const struct tinyoled_config *cfg)
{
	watch->sweep_at = get_jiffies_64() + msecs_to_jiffies(cfg->refresh_ms / 4 * 3);
}

static void schedule_poll(struct tinyoled_watch *watch)
{
	watch->poll_at = get_jiffies_64() + msecs_to_jiffies(POLL_MS);
}

/* Just before the chip is lit. Some answer with a constant, so the bit must be seen both ways. */
void tinyoled_watch_dark(struct tinyoled_watch *watch, struct tinyoled_chip *chip)
{
	watch->status_works = chip->cfg->refresh_ms && tinyoled_chip_is_lit(chip) == 0;
	watch->sweep = 0;
	WRITE_ONCE(watch->waits_for_gap, false);
	schedule_sweep(watch, chip->cfg);
}

/* Just after. */
void tinyoled_watch_lit(struct tinyoled_watch *watch, struct tinyoled_chip *chip)
{
	watch->status_works = watch->status_works && tinyoled_chip_is_lit(chip) == 1;
	schedule_poll(watch);
}

/* Before a frame. A lost byte would shift a window that repeats, for that is never addressed. */
void tinyoled_watch_pointer(struct tinyoled_watch *watch, struct tinyoled_chip *chip)
{
	if (time_before64(get_jiffies_64(), watch->address_at))
		return;

	watch->address_at = get_jiffies_64() + msecs_to_jiffies(ADDRESS_MS);
	tinyoled_chip_forget_pointer(chip);
}

/* A reset leaves the display off. Believe that only if it is said twice. */
static int poll_status(struct tinyoled_watch *watch, struct tinyoled_chip *chip)
{
	schedule_poll(watch);
	for (unsigned int i = 0; i < 2; i++) {
		int lit = tinyoled_chip_is_lit(chip);

		if (lit)
			return min(lit, 0);
	}
	return -ECONNRESET;
}

/* After an error: whether the chip is known to have been reset, or to be out of reach. */
bool tinyoled_watch_has_lost(struct tinyoled_watch *watch, struct tinyoled_chip *chip)
{
	return watch->status_works && poll_status(watch, chip);
}

/* What caused the error may have done other damage, so the next sweep is due at once. */
void tinyoled_watch_mended(struct tinyoled_watch *watch)
{
	if (watch->status_works && !watch->sweep)
		watch->sweep_at = get_jiffies_64();
}

/* A sweep has an eighth of the period, and is to advance evenly in that time. */
static bool sweep_is_late(const struct tinyoled_watch *watch, const struct tinyoled_config *cfg)
{
	unsigned int columns = cfg->type->columns, pages = tinyoled_banks(cfg) * TINYOLED_PAGES;
	/* The registers come first, and get the time of one page. */
	unsigned int ms = cfg->refresh_ms / 8 * (columns + watch->sweep) / (columns * (1 + pages));

	return time_after_eq64(get_jiffies_64(), watch->due_at + msecs_to_jiffies(ms));
}

/*
 * How many bytes the sweep may send now, or 0 if it has to wait. A client that
 * keeps pace would miss a vblank if its frame found the bus busy, so the sweep
 * uses only the gap before that frame, unless it has fallen behind.
 */
static unsigned int sweep_allowance(const struct tinyoled_watch *watch,
				    const struct tinyoled_chip *chip, ktime_t next_frame_at)
{
	s64 gap_ns = ktime_sub(next_frame_at, ktime_get());
	unsigned int len;

	if (gap_ns < -PACED_MS * NSEC_PER_MSEC || sweep_is_late(watch, chip->cfg))
		return UINT_MAX;

	len = tinyoled_bus_window_len(chip->bus, clamp_t(s64, gap_ns, 0, NSEC_PER_SEC));
	return len < MIN_PIECE ? 0 : len;
}

static int sweep_step(struct tinyoled_watch *watch, struct tinyoled_chip *chip,
		      ktime_t next_frame_at)
{
	unsigned int allowance;

	if (!watch->sweep)
		watch->due_at = watch->sweep_at;

	allowance = sweep_allowance(watch, chip, next_frame_at);
	WRITE_ONCE(watch->waits_for_gap, !allowance);
	if (!allowance)
		return 0;

	if (!watch->sweep)
		schedule_sweep(watch, chip->cfg);
	return tinyoled_chip_sweep(chip, &watch->sweep, allowance);
}

static u64 next_sweep_step(const struct tinyoled_watch *watch, u64 now)
{
	/* The client's next gap wakes the worker. This is for when the client has stopped. */
	if (watch->waits_for_gap)
		return now + msecs_to_jiffies(PACED_MS);

	return watch->sweep ? now : watch->sweep_at;
}

/* Does one short piece of work if any is due, and brings @next forward to when more is. */
int tinyoled_watch_step(struct tinyoled_watch *watch, struct tinyoled_chip *chip,
			ktime_t next_frame_at, u64 *next)
{
	/* RAM cannot be rewritten under a marquee without a visible jump. */
	bool sweeps = !tinyoled_marquee_runs(&chip->marquee);
	u64 now = get_jiffies_64();
	int ret = 0;

	if (!chip->cfg->refresh_ms)
		return 0;

	if (watch->status_works && now >= watch->poll_at)
		ret = poll_status(watch, chip);
	else if (sweeps && (watch->sweep || now >= watch->sweep_at))
		ret = sweep_step(watch, chip, next_frame_at);

	if (watch->status_works)
		*next = min(*next, watch->poll_at);
	if (sweeps)
		*next = min(*next, next_sweep_step(watch, now));
	return ret;
}
