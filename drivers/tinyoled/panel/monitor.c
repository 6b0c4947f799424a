// SPDX-License-Identifier: GPL-2.0-only
/*
 * Looks after a chip whose display is on, in two ways:
 *
 * - It polls the status byte, to notice a reset or a loss of power.
 * - It slowly sends all registers and RAM again, which repairs corruption that caused no
 *   error. This is the background refresh.
 */

#include <linux/errno.h>
#include <linux/jiffies.h>

#include "monitor.h"

/* The time between two reads of the status byte. */
#define POLL_MS 1000

/* The RAM pointer is set again after this long, so at least once a second at any frame rate. */
#define READDRESS_MS 500

/* A client counts as paced for this long after the vblank that it waited for. */
#define PACED_MS 100

/* A shorter piece of the refresh would consist mostly of addressing commands. */
#define MIN_REFRESH_LEN 8

/*
 * A refresh starts a quarter of the period early. Corruption that happens just after one
 * refresh has passed is then still repaired within the period.
 */
static void schedule_refresh(struct tinyoled_monitor *monitor, const struct tinyoled_config *cfg)
{
	monitor->next_refresh_at = get_jiffies_64() + msecs_to_jiffies(cfg->refresh_ms / 4 * 3);
}

static void schedule_poll(struct tinyoled_monitor *monitor)
{
	monitor->poll_at = get_jiffies_64() + msecs_to_jiffies(POLL_MS);
}

/*
 * Call while the display is still off. Some chips return a constant status, so polling is
 * trusted only if the status bit follows both off and on.
 */
void tinyoled_monitor_before_display_on(struct tinyoled_monitor *monitor,
					struct tinyoled_chip *chip)
{
	monitor->status_works = chip->cfg->refresh_ms && tinyoled_chip_read_display_on(chip) == 0;
	monitor->refresh_position = 0;
	WRITE_ONCE(monitor->waits_for_gap, false);
	schedule_refresh(monitor, chip->cfg);
}

/* Call after display-on: polling is trusted only if the status bit followed both off and on. */
void tinyoled_monitor_after_display_on(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	monitor->status_works = monitor->status_works && tinyoled_chip_read_display_on(chip) == 1;
	schedule_poll(monitor);
}

/*
 * Makes sure that the RAM pointer is set now and then. An animation that reuses one window
 * sends no addressing commands, so a single lost byte would otherwise shift it for good.
 */
void tinyoled_monitor_before_frame(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	if (time_before64(get_jiffies_64(), monitor->readdress_at))
		return;

	monitor->readdress_at = get_jiffies_64() + msecs_to_jiffies(READDRESS_MS);
	tinyoled_chip_invalidate_pointer(chip);
}

/*
 * Returns 0, the bus's error, or -ECONNRESET if the chip has been reset. A reset switches
 * the display off. One bad read must not cause a blink, so the status has to say "off"
 * twice.
 */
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

/* Call after an error. Returns whether the chip is known to be reset or unreachable. */
bool tinyoled_monitor_chip_is_lost(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	return monitor->status_works && poll_status(monitor, chip);
}

/* Whatever caused the error may have corrupted something else too, so refresh at once. */
void tinyoled_monitor_after_recovery(struct tinyoled_monitor *monitor)
{
	if (monitor->status_works && !monitor->refresh_position)
		monitor->next_refresh_at = get_jiffies_64();
}

/* A refresh should advance evenly, and be done within an eighth of the period. */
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
 * Returns how many bytes the refresh may send now, or 0 if it has to wait.
 *
 * A paced client, which waits for a vblank after each frame, would miss the next vblank if
 * its frame found the bus busy. So the refresh uses only the gap before that frame, unless
 * it has fallen behind.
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

/* Returns when the refresh should continue, in jiffies. */
static u64 next_refresh_step(const struct tinyoled_monitor *monitor, u64 now)
{
	/* The client's next wait for a vblank wakes the worker. This is in case it has stopped. */
	if (monitor->waits_for_gap)
		return now + msecs_to_jiffies(PACED_MS);

	return monitor->refresh_position ? now : monitor->next_refresh_at;
}

/*
 * Polls the status or sends one piece of the refresh, if either is due. @next is lowered to
 * the time when more work is due, in jiffies. Returns 0 or an error.
 */
int tinyoled_monitor_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			  ktime_t next_frame_at, u64 *next)
{
	/* Rewriting the RAM while a marquee is running would make the picture jump. */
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
