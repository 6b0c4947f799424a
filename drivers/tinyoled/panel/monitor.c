// SPDX-License-Identifier: GPL-2.0-only
/*
 * Looks after a chip whose display is on, in two ways:
 *
 * - It polls the status byte, to notice a reset or a loss of power.
 * - It slowly sends all registers and RAM again, which repairs corruption that caused no
 *   error. This is the background refresh.
 *
 * A reset shows in the status only because it switches the display off, so the display-on
 * command hides any reset before it. If the status works, that command is therefore not
 * repeated, and is followed by all registers and RAM. If not, each refresh ends with it.
 */

#include <linux/errno.h>
#include <linux/jiffies.h>

#include "monitor.h"
#include "snapshot.h"

/* The time between two reads of the status byte. */
#define POLL_MS 1000

/* The RAM pointer is set again after this long, so at least once a second at any frame rate. */
#define READDRESS_MS 500

/*
 * If the status says "off" straight after display-on, then it is stuck, or the start of the
 * charge pump has reset the chip. The driver tries so many more times, a poll's time apart.
 */
#define RECHECKS 3

/* A shorter piece of the refresh would consist mostly of addressing commands. */
#define MIN_REFRESH_LEN 8

/*
 * A refresh starts a quarter of the period early. Corruption that happens just after one
 * refresh has passed is then still repaired within the period.
 */
static void schedule_refresh(struct tinyoled_monitor *monitor, const struct tinyoled_config *cfg)
{
	u32 ms = cfg->refresh_ms / 4 * 3;

	if (monitor->rechecks_left)
		ms = min_t(u32, ms, POLL_MS);
	monitor->next_refresh_at = get_jiffies_64() + msecs_to_jiffies(ms);
}

static void schedule_poll(struct tinyoled_monitor *monitor)
{
	monitor->poll_at = get_jiffies_64() + msecs_to_jiffies(POLL_MS);
}

/*
 * Call just before the display is switched on. Some chips return a constant status, so polling
 * is trusted only if the status bit follows both off and on.
 */
void tinyoled_monitor_before_display_on(struct tinyoled_monitor *monitor,
					struct tinyoled_chip *chip)
{
	monitor->status_said_off = chip->cfg->refresh_ms && !tinyoled_chip_read_display_on(chip);
	monitor->rechecks_left = monitor->status_said_off ? RECHECKS : 0;
	monitor->refresh_position = 0;
	WRITE_ONCE(monitor->waits_for_gap, false);
}

/* Call after a display-on command, to find out whether the status has followed it. */
static void check_status_works(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	monitor->status_works = monitor->status_said_off &&
				tinyoled_chip_read_display_on(chip) == 1;
	if (monitor->status_works)
		monitor->rechecks_left = 0;
	schedule_poll(monitor);
}

/*
 * If this command is cut short it can stop the pump, and the datasheets start that only together
 * with display-on. So after an error the status is distrusted, which makes recovery send both.
 */
static int repeat_pump(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	int ret = tinyoled_chip_repeat_pump(chip, false);

	if (ret)
		monitor->status_works = false;
	return ret;
}

/* Call after display-on, which may have hidden a reset. This counts as a refresh. */
static int repair_hidden_reset(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	int ret;

	schedule_refresh(monitor, chip->cfg);
	ret = tinyoled_chip_resend_all(chip);
	if (ret)
		return ret;

	return repeat_pump(monitor, chip);
}

/* Call once the display has been switched on. Returns 0 or the bus's error. */
int tinyoled_monitor_after_display_on(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	if (!chip->cfg->refresh_ms)
		return 0;

	check_status_works(monitor, chip);
	return repair_hidden_reset(monitor, chip);
}

/*
 * Call after the registers and the RAM have been sent again. If the status cannot show a reset,
 * this switches the display on in case there was one. The status then gets another chance to
 * prove itself.
 */
static int finish_refresh(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	int ret;

	if (monitor->status_works)
		return repeat_pump(monitor, chip);

	ret = tinyoled_chip_repeat_pump(chip, true);
	if (ret)
		return ret;

	check_status_works(monitor, chip);
	return monitor->status_works ? repair_hidden_reset(monitor, chip) : 0;
}

/*
 * Makes sure that the RAM pointer is set now and then. An animation that reuses one window
 * sends no addressing commands, so a single lost byte would otherwise shift it for good.
 *
 * If the command for a range is lost, its parameters run as commands, and any column from 64 on
 * sets the start line. So that register does not have to wait for the refresh.
 */
void tinyoled_monitor_before_frame(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	if (time_before64(get_jiffies_64(), monitor->readdress_at))
		return;

	monitor->readdress_at = get_jiffies_64() + msecs_to_jiffies(READDRESS_MS);
	tinyoled_chip_invalidate_pointer(chip);
	chip->resend_start_line = chip->cfg->refresh_ms;
}

/*
 * Returns 0, the bus's error, or -ECONNRESET if the chip has been reset. A reset switches
 * the display off. One bad read must not cause a blink, so the status has to say "off"
 * twice. Call this only if the status works.
 */
int tinyoled_monitor_poll_status(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	schedule_poll(monitor);
	for (unsigned int i = 0; i < 2; i++) {
		int display_on = tinyoled_chip_read_display_on(chip);

		if (display_on)
			return min(display_on, 0);
	}
	return -ECONNRESET;
}

/* Call after sending what an error had invalidated. Returns 0 or the bus's error. */
int tinyoled_monitor_after_recovery(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	/* Without the status, all of the RAM has been sent. */
	if (!monitor->status_works)
		return finish_refresh(monitor, chip);

	/* Whatever caused the error may have corrupted other RAM too, so refresh at once. */
	if (!monitor->refresh_position)
		monitor->next_refresh_at = get_jiffies_64();
	return 0;
}

/*
 * Returns how long a client counts as paced after the vblank that it waited for. The refresh
 * can stand still for that long, so it is a small part of the period.
 */
static u32 paced_ms(const struct tinyoled_config *cfg)
{
	return cfg->refresh_ms / 16;
}

/* A refresh should advance evenly, and be done within an eighth of the period. */
static bool refresh_is_late(const struct tinyoled_monitor *monitor,
			    const struct tinyoled_config *cfg)
{
	unsigned int columns = cfg->type->columns;
	unsigned int pages = cfg->type->banks * TINYOLED_PAGES;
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

	if (-gap_ns > (s64)paced_ms(chip->cfg) * NSEC_PER_MSEC ||
	    refresh_is_late(monitor, chip->cfg))
		return UINT_MAX;

	len = tinyoled_bus_max_window_len(chip->bus, clamp_t(s64, gap_ns, 0, NSEC_PER_SEC));
	return len < MIN_REFRESH_LEN ? 0 : len;
}

/* A marquee has to be stopped for a refresh, and a recheck cannot wait for a paced client. */
static int refresh_in_one_go(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip)
{
	int ret;

	if (monitor->rechecks_left)
		monitor->rechecks_left--;
	monitor->refresh_position = 0;
	WRITE_ONCE(monitor->waits_for_gap, false);
	schedule_refresh(monitor, chip->cfg);

	ret = tinyoled_chip_resend_all(chip);
	if (ret)
		return ret;

	return finish_refresh(monitor, chip);
}

static int refresh_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			ktime_t next_frame_at)
{
	unsigned int allowance;
	int ret;

	if (monitor->rechecks_left || tinyoled_marquee_is_active(&chip->marquee))
		return refresh_in_one_go(monitor, chip);

	if (!monitor->refresh_position)
		monitor->refresh_due_at = monitor->next_refresh_at;

	allowance = refresh_allowance(monitor, chip, next_frame_at);
	WRITE_ONCE(monitor->waits_for_gap, !allowance);
	if (!allowance)
		return 0;

	if (!monitor->refresh_position)
		schedule_refresh(monitor, chip->cfg);
	ret = tinyoled_chip_refresh_step(chip, &monitor->refresh_position, allowance);
	if (ret || monitor->refresh_position)
		return ret;

	return finish_refresh(monitor, chip);
}

/* A refresh makes a marquee jump, so it gets one only if nothing else would repair a reset. */
static bool needs_refresh(const struct tinyoled_monitor *monitor, const struct tinyoled_chip *chip)
{
	return !monitor->status_works || !tinyoled_marquee_is_active(&chip->marquee);
}

/* Polls the status or sends one piece of the refresh, if either is due. Returns 0 or an error. */
int tinyoled_monitor_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			  ktime_t next_frame_at)
{
	u64 now = get_jiffies_64();

	if (!chip->cfg->refresh_ms)
		return 0;

	if (monitor->status_works && now >= monitor->poll_at)
		return tinyoled_monitor_poll_status(monitor, chip);

	if (needs_refresh(monitor, chip) &&
	    (monitor->refresh_position || now >= monitor->next_refresh_at))
		return refresh_step(monitor, chip, next_frame_at);

	return 0;
}

/* Returns when tinyoled_monitor_step() next has work to do, in jiffies, or TINYOLED_NEVER. */
u64 tinyoled_monitor_next_step(const struct tinyoled_monitor *monitor,
			       const struct tinyoled_chip *chip)
{
	u64 poll_at = monitor->status_works ? monitor->poll_at : TINYOLED_NEVER;
	u64 now = get_jiffies_64();

	if (!chip->cfg->refresh_ms || !needs_refresh(monitor, chip))
		return poll_at;

	/* The client's next wait for a vblank wakes the worker. This is in case it has stopped. */
	if (monitor->waits_for_gap)
		return min(poll_at, now + msecs_to_jiffies(paced_ms(chip->cfg)) + 1);

	return min(poll_at, monitor->refresh_position ? now : monitor->next_refresh_at);
}
