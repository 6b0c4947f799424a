// SPDX-License-Identifier: GPL-2.0-only
/*
 * Uses the column scroll command ("content scroll" in the datasheets), which moves a block
 * of RAM sideways by one column. That saves most of the bytes of a graph or a ticker. But
 * the chip takes up to two scans to carry it out, so it is used only if that wait pays.
 */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/time64.h>

#include "../plan/column_scroll.h"
#include "internal.h"

/* The wait of two scans, with a fifth more for a slow oscillator or another make of the chip. */
#define SETTLE_US_TIMES_HZ (2 * USEC_PER_SEC * 6 / 5)

/* The length of the command with its parameters, on most chips. */
#define COMMAND_LEN 7

/* Returns how long the chip may take to carry out a column scroll. */
static u32 settle_us(const struct tinyoled_config *cfg)
{
	u32 us = SETTLE_US_TIMES_HZ / tinyoled_scan_hz(cfg);

	/* The scan rate is known only for the default oscillator setting. A lower one is slower. */
	return cfg->dclk_frq < cfg->type->dclk_frq ? 2 * us : us;
}

static u32 clocks_to_us(const struct tinyoled_bus *bus, unsigned int clocks)
{
	return div_u64((u64)clocks * bus->timing.now.byte_ns, bus->cost.byte * NSEC_PER_USEC);
}

/* Waits until the chip has finished any column scroll, so that RAM may be written again. */
void tinyoled_chip_wait_for_column_scroll(struct tinyoled_chip *chip)
{
	u32 us;

	if (!chip->column_scroll_pending)
		return;

	us = settle_us(chip->cfg);
	usleep_range_state(us, us + 200, TASK_IDLE);
	chip->column_scroll_pending = false;
}

static int send_column_scroll(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			      struct tinyoled_column_scroll scroll)
{
	struct tinyoled_window w = scroll.block;
	int ret;

	tinyoled_queue_addressing_mode(chip, false);
	queue_add(&chip->queue, OLED_COLUMN_SCROLL + (scroll.step < 0), 0, w.p1, 1, w.p2);
	queue_sequence(&chip->queue, &chip->cfg->type->column_scroll_pad);
	queue_add(&chip->queue, w.x1, w.x2);
	tinyoled_chip_invalidate_pointer(chip);

	/*
	 * If the command is cut short, the NOPs of the recovery complete it with wrong
	 * parameters. The chip then scrolls some other block, so the wait is still needed
	 * and all RAM is invalid.
	 */
	chip->column_scroll_pending = true;
	ret = tinyoled_chip_send_commands(chip);
	if (ret) {
		ram->invalid_pages = 0xff;
		return ret;
	}

	tinyoled_chip_wait_for_column_scroll(chip);
	tinyoled_column_scroll_apply(ram, scroll);
	chip->column_scrolls++;
	return 0;
}

/**
 * tinyoled_chip_try_column_scroll() - begin an update with a column scroll, if that pays
 * @chip: a chip that runs no marquee
 * @ram: the copy of its RAM
 * @frame: the picture to show
 * @plan: the plan without a column scroll. If one is sent, this is changed to what is left to do.
 *
 * A column scroll is used if it at least halves the cost, if plain windows would take at
 * least half as long as its wait, and if it ends before the next frame is due.
 *
 * Return: 0 or the bus's error.
 */
int tinyoled_chip_try_column_scroll(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
				    const struct tinyoled_frame *frame, struct tinyoled_plan *plan)
{
	struct tinyoled_window_list *rest = &chip->planner.moved;
	const struct tinyoled_bus *bus = chip->bus;
	struct tinyoled_column_scroll scroll;
	u8 dirty[TINYOLED_COLUMNS];
	unsigned int cost;

	if (!frame->column_scroll_budget_us ||
	    !tinyoled_setting_exists(chip->cfg, TINYOLED_COLUMN_SCROLL) || ram->invalid_pages ||
	    plan->start_line != ram->start_line ||
	    clocks_to_us(bus, plan->list->cost) < settle_us(chip->cfg) / 2 ||
	    !tinyoled_column_scroll_find(ram, frame, chip->planner.columns, &scroll, dirty))
		return 0;

	tinyoled_choose_windows(&chip->planner, dirty, TINYOLED_NO_WINDOW, rest);
	cost = bus->cost.transfer + COMMAND_LEN * bus->cost.byte + rest->cost;
	if (2 * cost > plan->list->cost ||
	    settle_us(chip->cfg) + clocks_to_us(bus, cost) > frame->column_scroll_budget_us)
		return 0;

	plan->list = rest;
	return send_column_scroll(chip, ram, scroll);
}
