// SPDX-License-Identifier: GPL-2.0-only
/*
 * Brings the chip from its known state to the requested one, by sending the difference.
 *
 * An error invalidates the registers and the RAM that was being sent. Those are sent again at
 * once, for as long as that makes progress. If it does not, and after a resume or a detected
 * reset, the whole state is unknown. The next commit then initialises the chip as the first
 * one did.
 *
 * The kernel lets a program reach the chip behind the driver's back, with I2C_RDWR or
 * I2C_SLAVE_FORCE. A background refresh would erase that program's picture. So there is no
 * refresh until a client has drawn, and the chip's state counts as unknown at that point.
 */

#include <linux/device.h>

#include "commit.h"

/*
 * Recovery gives up after this many attempts in a row that get no page of RAM through. If the
 * bus refuses one byte in 300, about every other attempt fails, but rarely this many in a row.
 */
#define ATTEMPTS_FOR_A_PAGE 24

/* However it progresses, a recovery must end, because a shutdown waits for it. */
#define MAX_ATTEMPTS 256

#define SHUTDOWN_ATTEMPTS 4

/*
 * Takes a chip in any state to one where it has power, accepts commands, and its display is
 * off. Then it detects whether the chip is an SH1106.
 */
static int power_on_reset(struct tinyoled_hw_state *hw)
{
	int ret;

	ret = tinyoled_power_on(&hw->power);
	if (ret)
		return ret;

	ret = tinyoled_chip_resync(&hw->chip, hw->candidates->declared.type);
	if (ret)
		return ret;

	ret = tinyoled_detect(&hw->detector, hw->candidates, &hw->chip);
	/* That error means that the device's properties do not suit the chip that was found. */
	if (ret == -EMEDIUMTYPE) {
		tinyoled_power_off(&hw->power);
		hw->state = TINYOLED_CHIP_REFUSED;
	}
	return ret;
}

static int send_snapshot(struct tinyoled_hw_state *hw)
{
	const struct tinyoled_snapshot *snapshot = &hw->snapshot;
	int ret;

	tinyoled_monitor_before_frame(&hw->monitor, &hw->chip);
	ret = tinyoled_chip_update(&hw->chip, snapshot->frames, snapshot->regs, &snapshot->marquee);
	if (ret)
		return ret;

	/* Count a new picture as sent, and any that it has replaced as dropped. */
	if (snapshot->picture_number != hw->frames + hw->dropped) {
		hw->frames++;
		hw->dropped = snapshot->picture_number - hw->frames;
	}
	return 0;
}

/* Makes one attempt to send what an error has invalidated, and the rest of the snapshot. */
static int try_to_recover(struct tinyoled_hw_state *hw, bool is_first_attempt)
{
	bool is_on = hw->state == TINYOLED_CHIP_ON;
	bool can_see_reset = is_on && hw->monitor.status_works;
	int ret;

	if (can_see_reset) {
		ret = tinyoled_monitor_poll_status(&hw->monitor, &hw->chip);
		if (ret)
			return ret;
	}

	/*
	 * Otherwise the error may have been a reset, which loses all RAM. That is assumed only
	 * once, or a noisy bus would never get a whole frame through.
	 */
	ret = tinyoled_chip_recover(&hw->chip, can_see_reset || !is_first_attempt);
	if (ret)
		return ret;

	ret = send_snapshot(hw);
	if (ret || !is_on)
		return ret;

	return tinyoled_monitor_after_recovery(&hw->monitor, &hw->chip);
}

/*
 * Takes the result of sending something to an initialised chip, and recovers from it if it is an
 * error. The display stays on or off. Returns 0, or the error at which it has given up.
 */
static int recover_from(struct tinyoled_hw_state *hw, int error)
{
	unsigned int attempts_left = ATTEMPTS_FOR_A_PAGE;

	for (unsigned int i = 0; error && i < MAX_ATTEMPTS && attempts_left; i++) {
		unsigned int invalid_pages = tinyoled_chip_count_invalid_pages(&hw->chip);

		/* A chip that was reset needs more than this, and a stuck bus is slow to fail. */
		if (error == -ECONNRESET || (error == -ETIMEDOUT && i))
			break;

		hw->errors++;
		error = try_to_recover(hw, !i);
		if (tinyoled_chip_count_invalid_pages(&hw->chip) < invalid_pages)
			attempts_left = ATTEMPTS_FOR_A_PAGE;
		else
			attempts_left--;
	}
	return error;
}

/* Initialises the registers and all of the RAM, and only then switches the display on. */
static int display_on(struct tinyoled_hw_state *hw)
{
	struct tinyoled_marquee marquee = hw->snapshot.marquee;
	struct tinyoled_chip *chip = &hw->chip;
	int ret;

	/* A marquee starts last, because the monitor writes the RAM once more. */
	hw->snapshot.marquee = (struct tinyoled_marquee){};

	ret = tinyoled_chip_init(chip, hw->snapshot.regs);
	if (ret)
		return ret;

	ret = recover_from(hw, send_snapshot(hw));
	if (ret)
		return ret;

	tinyoled_monitor_before_display_on(&hw->monitor, chip);
	ret = tinyoled_chip_display_on(chip);
	if (ret)
		return ret;

	hw->state = TINYOLED_CHIP_ON;
	ret = recover_from(hw, tinyoled_monitor_after_display_on(&hw->monitor, chip));
	if (ret)
		return ret;

	hw->snapshot.marquee = marquee;
	return recover_from(hw, send_snapshot(hw));
}

static int display_off(struct tinyoled_hw_state *hw)
{
	int ret;

	ret = tinyoled_chip_display_off(&hw->chip);
	if (ret)
		return ret;

	tinyoled_power_off(&hw->power);
	hw->state = TINYOLED_CHIP_OFF;
	return 0;
}

/*
 * Sends whatever differs between @requested and the chip. Returns 0, or an error after
 * which the caller must call tinyoled_hw_invalidate().
 */
int tinyoled_hw_commit(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested)
{
	struct tinyoled_snapshot *snapshot = &hw->snapshot;
	int ret;

	tinyoled_snapshot_take(snapshot, requested, hw->chip.cfg);
	/* Until the first drawing, another program may have been using the chip. */
	if (snapshot->picture_number && !hw->client_has_drawn) {
		hw->client_has_drawn = true;
		if (hw->state != TINYOLED_CHIP_REFUSED)
			tinyoled_hw_mark_unknown(hw);
	}
	if (hw->state == TINYOLED_CHIP_ON) {
		if (!snapshot->display_on)
			return display_off(hw);
		if (!tinyoled_chip_needs_init(&hw->chip, &snapshot->marquee))
			return recover_from(hw, send_snapshot(hw));

		tinyoled_hw_mark_unknown(hw);
	}
	if (hw->state == TINYOLED_CHIP_REFUSED ||
	    (hw->state == TINYOLED_CHIP_OFF && !snapshot->display_on))
		return 0;

	/* A chip that is off is not monitored, so it may have been reset unnoticed. */
	ret = power_on_reset(hw);
	if (ret)
		return hw->state == TINYOLED_CHIP_REFUSED ? 0 : ret;

	/* The reset took a while, and detection may have changed the configuration. */
	tinyoled_snapshot_take(snapshot, requested, hw->chip.cfg);
	return snapshot->display_on ? display_on(hw) : display_off(hw);
}

/* Switches the display off, whatever state the chip is in. */
static int ensure_display_off(struct tinyoled_hw_state *hw)
{
	int ret;

	if (hw->state == TINYOLED_CHIP_OFF || hw->state == TINYOLED_CHIP_REFUSED)
		return 0;

	if (hw->state == TINYOLED_CHIP_UNKNOWN || !hw->client_has_drawn) {
		ret = power_on_reset(hw);
		if (ret)
			return ret;
	}
	return display_off(hw);
}

/* Sends the last picture, and leaves the chip ready for another program. */
static int leave_display_on(struct tinyoled_hw_state *hw,
			    struct tinyoled_requested_state *requested)
{
	int ret;

	ret = tinyoled_hw_commit(hw, requested);
	if (ret || hw->state != TINYOLED_CHIP_ON)
		return ret;

	return tinyoled_chip_restore_addressing(&hw->chip);
}

/* Makes the next commit initialise the chip from scratch. */
void tinyoled_hw_mark_unknown(struct tinyoled_hw_state *hw)
{
	hw->state = TINYOLED_CHIP_UNKNOWN;
}

/* Call after an error. The next commit will initialise the chip from scratch. */
void tinyoled_hw_invalidate(struct tinyoled_hw_state *hw)
{
	hw->errors++;
	tinyoled_hw_mark_unknown(hw);
}

/**
 * tinyoled_hw_run_background() - do one short step of background work, after a commit
 * @hw: the hardware state
 * @next: on success, set to when the worker must run again even without a request, in jiffies
 *
 * Return: 0, or an error after which the caller must call tinyoled_hw_invalidate().
 */
int tinyoled_hw_run_background(struct tinyoled_hw_state *hw, u64 *next)
{
	int ret;

	tinyoled_bus_update_cost(hw->chip.bus);
	*next = hw->snapshot.expires;
	if (hw->state != TINYOLED_CHIP_ON || !hw->client_has_drawn)
		return 0;

	/* Detection runs during initialisation, so start that again at once. */
	if (tinyoled_detect_can_retry(&hw->detector, &hw->chip, next)) {
		tinyoled_hw_mark_unknown(hw);
		*next = 0;
		return 0;
	}

	ret = tinyoled_monitor_step(&hw->monitor, &hw->chip, hw->snapshot.next_frame_at);
	ret = recover_from(hw, ret);
	*next = min(*next, tinyoled_monitor_next_step(&hw->monitor, &hw->chip));
	return ret;
}

/* Leaves the display off, or showing the last picture if @keep_lit is set. */
void tinyoled_hw_shut_down(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested,
			   bool keep_lit)
{
	for (unsigned int i = 0; i < SHUTDOWN_ATTEMPTS; i++) {
		int ret = keep_lit ? leave_display_on(hw, requested) : ensure_display_off(hw);

		if (!ret)
			return;

		tinyoled_hw_invalidate(hw);
		if (ret == -ETIMEDOUT)
			break;
	}
	tinyoled_power_off(&hw->power);
}

/* Return: 0, or an error if memory, the reset line or a supply is not available. */
int tinyoled_hw_init(struct tinyoled_hw_state *hw, const struct tinyoled_candidates *candidates,
		     struct tinyoled_bus *bus)
{
	unsigned int banks = candidates->declared.type->banks;
	struct device *dev = candidates->dev;

	hw->candidates = candidates;
	hw->chip.cfg = &candidates->declared;
	hw->chip.bus = bus;
	tinyoled_bus_update_cost(bus);

	hw->chip.banks = devm_kcalloc(dev, banks, sizeof(*hw->chip.banks), GFP_KERNEL);
	hw->snapshot.frames = devm_kcalloc(dev, banks, sizeof(*hw->snapshot.frames), GFP_KERNEL);
	if (!hw->chip.banks || !hw->snapshot.frames)
		return -ENOMEM;

	return tinyoled_power_get(&hw->power, dev, &candidates->declared);
}
