// SPDX-License-Identifier: GPL-2.0-only
/*
 * Brings what was sent up to what is wanted.
 *
 * An error casts doubt on the registers and on what was being sent, so the next
 * update sends those too. Repeated errors, a resume or a brown-out make all of
 * the chip's state unknown, and the next update then does what the first did.
 *
 * The kernel lets a program reach the chip behind the driver's back, with I2C_RDWR
 * or I2C_SLAVE_FORCE. A background refresh would erase that program's picture, so
 * there is none until a client has drawn, and the chip's state is unknown then.
 */

#include <linux/device.h>

#include "commit.h"

#define FAILED_COMMITS_TO_RESET 3
#define SHUTDOWN_ATTEMPTS	(FAILED_COMMITS_TO_RESET + 1)

/* From any state to powered, listening and dark. */
static int power_on_reset(struct tinyoled_hw_state *hw)
{
	int ret;

	ret = tinyoled_power_on(&hw->power);
	if (ret)
		return ret;

	ret = tinyoled_chip_resync(&hw->chip);
	if (ret)
		return ret;

	ret = tinyoled_detect(&hw->detector, hw->candidates, &hw->chip);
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
	ret = tinyoled_chip_update(&hw->chip, &snapshot->frame, snapshot->regs, &snapshot->marquee);
	if (ret)
		return ret;

	if (snapshot->picture_number != hw->frames + hw->dropped) {
		hw->frames++;
		hw->dropped = snapshot->picture_number - hw->frames;
	}
	return 0;
}

static int display_on(struct tinyoled_hw_state *hw)
{
	struct tinyoled_chip *chip = &hw->chip;
	int ret;

	tinyoled_monitor_before_display_on(&hw->monitor, chip);

	ret = tinyoled_chip_init(chip, hw->snapshot.regs);
	if (ret)
		return ret;

	ret = send_snapshot(hw);
	if (ret)
		return ret;

	ret = tinyoled_chip_display_on(chip);
	if (ret)
		return ret;

	tinyoled_monitor_after_display_on(&hw->monitor, chip);
	hw->state = TINYOLED_CHIP_ON;
	return 0;
}

/* Without a status to go by, the error may have been a reset. */
static int recover(struct tinyoled_hw_state *hw)
{
	int ret;

	ret = tinyoled_chip_recover(&hw->chip, hw->monitor.status_works);
	if (ret)
		return ret;

	ret = send_snapshot(hw);
	if (ret)
		return ret;

	ret = tinyoled_chip_confirm_display_on(&hw->chip);
	if (ret)
		return ret;

	tinyoled_monitor_after_recovery(&hw->monitor);
	hw->failed_commits = 0;
	return 0;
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

/* Sends what differs. After an error the caller must call tinyoled_hw_invalidate(). */
int tinyoled_hw_commit(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested)
{
	struct tinyoled_snapshot *snapshot = &hw->snapshot;
	int ret;

	tinyoled_snapshot_take(snapshot, requested, hw->chip.cfg);
	if (snapshot->picture_number && !hw->client_has_drawn) {
		hw->client_has_drawn = true;
		if (hw->state != TINYOLED_CHIP_REFUSED)
			tinyoled_hw_mark_unknown(hw);
	}
	if (hw->failed_commits) {
		if (snapshot->display_on && !tinyoled_monitor_chip_is_lost(&hw->monitor, &hw->chip))
			return recover(hw);

		tinyoled_hw_mark_unknown(hw);
	}
	if (hw->state == TINYOLED_CHIP_ON)
		return snapshot->display_on ? send_snapshot(hw) : display_off(hw);
	if (hw->state == TINYOLED_CHIP_REFUSED ||
	    (hw->state == TINYOLED_CHIP_OFF && !snapshot->display_on))
		return 0;

	/* A dark chip is not watched, so it is not trusted either. */
	ret = power_on_reset(hw);
	if (ret)
		return hw->state == TINYOLED_CHIP_REFUSED ? 0 : ret;

	/* That took a while, and may have found another chip. */
	tinyoled_snapshot_take(snapshot, requested, hw->chip.cfg);
	return snapshot->display_on ? display_on(hw) : display_off(hw);
}

static int ensure_display_off(struct tinyoled_hw_state *hw)
{
	int ret;

	if (hw->state == TINYOLED_CHIP_OFF || hw->state == TINYOLED_CHIP_REFUSED)
		return 0;

	if (hw->state == TINYOLED_CHIP_UNKNOWN || hw->failed_commits || !hw->client_has_drawn) {
		ret = power_on_reset(hw);
		if (ret)
			return ret;
	}
	return display_off(hw);
}

static int leave_display_on(struct tinyoled_hw_state *hw,
			    struct tinyoled_requested_state *requested)
{
	int ret;

	ret = tinyoled_hw_commit(hw, requested);
	if (ret || hw->state != TINYOLED_CHIP_ON)
		return ret;

	return tinyoled_chip_restore_addressing(&hw->chip);
}

void tinyoled_hw_mark_unknown(struct tinyoled_hw_state *hw)
{
	hw->state = TINYOLED_CHIP_UNKNOWN;
	hw->failed_commits = 0;
}

/* After an error. Returns whether the display stays on, with what that has left on it. */
bool tinyoled_hw_invalidate(struct tinyoled_hw_state *hw)
{
	if (hw->state == TINYOLED_CHIP_OFF ||
	    (hw->state == TINYOLED_CHIP_ON && ++hw->failed_commits == FAILED_COMMITS_TO_RESET))
		tinyoled_hw_mark_unknown(hw);

	return hw->state == TINYOLED_CHIP_ON;
}

/**
 * tinyoled_hw_run_background - do a little background work after an update
 * @hw: what was sent
 * @next: on success, when to update again though nothing more is wanted
 *
 * Return: 0, or an error after which the caller must call tinyoled_hw_invalidate().
 */
int tinyoled_hw_run_background(struct tinyoled_hw_state *hw, u64 *next)
{
	tinyoled_bus_update_cost(hw->chip.bus);
	*next = hw->snapshot.expires;
	if (hw->state != TINYOLED_CHIP_ON || !hw->client_has_drawn)
		return 0;

	if (tinyoled_detect_can_retry(&hw->detector, &hw->chip, next)) {
		tinyoled_hw_mark_unknown(hw);
		*next = 0;
		return 0;
	}
	return tinyoled_monitor_step(&hw->monitor, &hw->chip, hw->snapshot.next_frame_at, next);
}

/* Leaves the chip dark, or showing the last picture. */
void tinyoled_hw_shut_down(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested,
			   bool keep_lit)
{
	for (unsigned int i = 0; i < SHUTDOWN_ATTEMPTS; i++) {
		int ret = keep_lit ? leave_display_on(hw, requested) : ensure_display_off(hw);

		if (!ret)
			return;

		tinyoled_hw_invalidate(hw);
	}
	tinyoled_power_off(&hw->power);
}

static int add_lower_bank(struct tinyoled_hw_state *hw, struct device *dev)
{
	struct tinyoled_frame *frame = devm_kzalloc(dev, sizeof(*frame), GFP_KERNEL);
	struct tinyoled_ram *ram = devm_kzalloc(dev, sizeof(*ram), GFP_KERNEL);

	if (!frame || !ram)
		return -ENOMEM;

	frame->rows = TINYOLED_ROWS;
	ram->first_page = TINYOLED_PAGES;
	hw->snapshot.frame.lower_bank = frame;
	hw->chip.ram.lower_bank = ram;
	return 0;
}

/* Return: 0, or an error after logging what could not be had. */
int tinyoled_hw_init(struct tinyoled_hw_state *hw, const struct tinyoled_candidates *candidates,
		     struct tinyoled_bus *bus)
{
	hw->candidates = candidates;
	hw->chip.cfg = &candidates->declared;
	hw->chip.bus = bus;
	tinyoled_bus_update_cost(bus);

	if (candidates->declared.type->two_banks && add_lower_bank(hw, candidates->dev))
		return -ENOMEM;

	return tinyoled_power_get(&hw->power, candidates->dev, &candidates->declared);
}
