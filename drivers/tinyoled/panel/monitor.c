// SPDX-License-Identifier: GPL-2.0-only
/* Looks after a lit chip: polls its status for a reset, and sweeps away silent damage. */

#include <linux/errno.h>
#include <linux/jiffies.h>

#include "monitor.h"

#define POLL_MS 1000

/* At any frame rate, that makes it at least once a second. */
#define READDRESS_MS 500

/* A client counts as keeping pace for this long after the vblank that it waited for. */
#define PACED_MS 100

/* A shorter piece of a sweep would be mostly addressing. */
#define MIN_REFRESH_LEN 8

/* Starts a quarter early, so that damage just behind one sweep is gone within the period. */
static void schedule_refresh(struct tinyoled_monitor *monitor, const struct tinyoled_config *cfg)
{
	monitor->next_refresh_at = get_jiffies_64() + msecs_to_jiffies(cfg->refresh_ms / 4 * 3);
}

static void schedule_poll(struct tinyoled_monitor *monitor)
{
	monitor->poll_at = get_jiffies_64() + msecs_to_jiffies(POLL_MS);
}

/* Just before the chip is lit. Some answer with a constant, so the bit must be seen both ways. */
void tinyoled_monitor_before_display_on(struct tinyoled_monitor *monitor,
					struct tinyoled_chip *chip)
{
	monitor->status_works = chip->cfg->refresh_ms && tinyoled_chip_read_display_on(chip) == 0;
	monitor->refresh_position = 0;
	WRITE_ONCE(monitor->waits_for_gap, false);
	schedule_refresh(monitor, chip->cfg);
}

/* Just after. */
void tinyoled_monitor_after_display_on(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	monitor->status_works = monitor->status_works && tinyoled_chip_read_display_on(chip) == 1;
	schedule_poll(monitor);
}

/* Before a frame. A lost byte would shift a window that repeats, for that is never addressed. */
void tinyoled_monitor_before_frame(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	if (time_before64(get_jiffies_64(), monitor->readdress_at))
		return;

	monitor->readdress_at = get_jiffies_64() + msecs_to_jiffies(READDRESS_MS);
	tinyoled_chip_invalidate_pointer(chip);
}

/* A reset leaves the display off. Believe that only if it is said twice. */
static int poll_status(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	schedule_poll(monitor);
	for (unsigned int i = 0; i < 2; i++) {
		int display_on = tinyoled_chip_read_display_on(chip);

		if (display_on)
			return min(display_on, 0);
	}
	return -ECONNRESET;
}

/* After an error: whether the chip is known to have been reset, or to be out of reach. */
bool tinyoled_monitor_chip_is_lost(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	return monitor->status_works && poll_status(monitor, chip);
}

/* What caused the error may have done other damage, so the next sweep is due at once. */
void tinyoled_monitor_after_recovery(struct tinyoled_monitor *monitor)
{
	if (monitor->status_works && !monitor->refresh_position)
		monitor->next_refresh_at = get_jiffies_64();
}

/* A sweep has an eighth of the period, and is to advance evenly in that time. */
static bool refresh_is_late(const struct tinyoled_monitor *monitor,
			    const struct tinyoled_config *cfg)
{
	unsigned int columns = cfg->type->columns;
	unsigned int pages = tinyoled_bank_count(cfg) * TINYOLED_PAGES;
	/* The registers come first, and get the time of one page. */
	unsigned int ms = cfg->refresh_ms / 8 * (columns + monitor->refresh_position) /
			  (columns * (1 + pages));

	return time_after_eq64(get_jiffies_64(), monitor->refresh_due_at + msecs_to_jiffies(ms));
}

/*
 * How many bytes the sweep may send now, or 0 if it has to wait. A client that
 * keeps pace would miss a vblank if its frame found the bus busy, so the sweep
 * uses only the gap before that frame, unless it has fallen behind.
 */
static unsigned int refresh_allowance(const struct tinyoled_monitor *monitor,
				      const struct tinyoled_chip *chip, ktime_t next_frame_at)
{
	s64 gap_ns = ktime_sub(next_frame_at, ktime_get());
	unsigned int len;

	if (gap_ns < -PACED_MS * NSEC_PER_MSEC || refresh_is_late(monitor, chip->cfg))
		return UINT_MAX;

	len = tinyoled_bus_max_window_len(chip->bus, clamp_t(s64, gap_ns, 0, NSEC_PER_SEC));
	return len < MIN_REFRESH_LEN ? 0 : len;
}

static int refresh_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			ktime_t next_frame_at)
{
	unsigned int allowance;

	if (!monitor->refresh_position)
		monitor->refresh_due_at = monitor->next_refresh_at;

	allowance = refresh_allowance(monitor, chip, next_frame_at);
	WRITE_ONCE(monitor->waits_for_gap, !allowance);
	if (!allowance)
		return 0;

	if (!monitor->refresh_position)
		schedule_refresh(monitor, chip->cfg);
	return tinyoled_chip_refresh_step(chip, &monitor->refresh_position, allowance);
}

static u64 next_refresh_step(const struct tinyoled_monitor *monitor, u64 now)
{
	/* The client's next gap wakes the worker. This is for when the client has stopped. */
	if (monitor->waits_for_gap)
		return now + msecs_to_jiffies(PACED_MS);

	return monitor->refresh_position ? now : monitor->next_refresh_at;
}

/* Does one short piece of work if any is due, and brings @next forward to when more is. */
int tinyoled_monitor_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			  ktime_t next_frame_at, u64 *next)
{
	/* RAM cannot be rewritten under a marquee without a visible jump. */
	bool can_refresh = !tinyoled_marquee_is_active(&chip->marquee);
	u64 now = get_jiffies_64();
	int ret = 0;

	if (!chip->cfg->refresh_ms)
		return 0;

	if (monitor->status_works && now >= monitor->poll_at)
		ret = poll_status(monitor, chip);
	else if (can_refresh && (monitor->refresh_position || now >= monitor->next_refresh_at))
		ret = refresh_step(monitor, chip, next_frame_at);

	if (monitor->status_works)
		*next = min(*next, monitor->poll_at);
	if (can_refresh)
		*next = min(*next, next_refresh_step(monitor, now));
	return ret;
}
