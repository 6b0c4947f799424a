// SPDX-License-Identifier: GPL-2.0-only
/* Has the chip slide a block of its RAM, where that is worth the wait. */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/time64.h>

#include "../picture/column_scroll.h"
#include "../tables/opcodes.h"
#include "column_scroll.h"

/* The chip acts within two scans. A fifth more is for a slow oscillator, or another die's. */
#define WAIT_SCAN_US	(2 * USEC_PER_SEC * 6 / 5)

/* With the opcode, on most chips. */
#define COMMAND_LEN	7

static u32 wait_us(const struct tinyoled_config *cfg)
{
	u32 us = WAIT_SCAN_US / tinyoled_scan_hz(cfg);

	/* The scan rate is known only for the oscillator's default setting. */
	return cfg->dclk_frq < cfg->type->dclk_frq ? 2 * us : us;
}

static u32 bus_us(const struct tinyoled_bus *bus, unsigned int clocks)
{
	return div_u64((u64)clocks * bus->timing.byte_ns, bus->cost.byte * NSEC_PER_USEC);
}

/* Until RAM may be written again. */
void tinyoled_column_scroll_wait(struct tinyoled_chip *chip)
{
	u32 us;

	if (!chip->sliding)
		return;

	us = wait_us(chip->cfg);
	usleep_range_state(us, us + 200, TASK_IDLE);
	chip->sliding = false;
}

static int send_slide(struct tinyoled_chip *chip, struct tinyoled_slide slide)
{
	struct tinyoled_window w = slide.block;
	int ret;

	queue_add(&chip->queue, OLED_COLUMN_SCROLL + (slide.step < 0), 0, w.p1, 1, w.p2);
	queue_run(&chip->queue, &chip->cfg->type->column_scroll_pad);
	queue_add(&chip->queue, w.x1, w.x2);
	tinyoled_chip_forget_pointer(chip);

	/* If it is cut short, the NOPs that finish it later slide some other block. */
	chip->sliding = true;
	ret = tinyoled_chip_send_commands(chip);
	if (ret) {
		chip->ram.stale = 0xff;
		return ret;
	}

	tinyoled_column_scroll_wait(chip);
	tinyoled_slide_apply(&chip->ram, slide);
	chip->slides++;
	return 0;
}

/**
 * tinyoled_column_scroll_try - begin an update with a slide, if that halves its cost
 * @chip: a chip that runs no marquee
 * @frame: what it is to show
 * @plan: the way there; after a slide, the rest of the way
 *
 * Return: 0 or the bus's error.
 */
int tinyoled_column_scroll_try(struct tinyoled_chip *chip, const struct tinyoled_frame *frame,
			       struct tinyoled_plan *plan)
{
	struct tinyoled_cover *rest = &chip->room.moved;
	const struct tinyoled_bus *bus = chip->bus;
	struct tinyoled_slide slide;
	u8 dirty[TINYOLED_COLUMNS];
	unsigned int cost;

	if (!frame->patience_us || !tinyoled_has_column_scroll(chip->cfg) || chip->ram.stale ||
	    plan->start_line != chip->ram.start_line ||
	    bus_us(bus, plan->cover->cost) < wait_us(chip->cfg) / 2 ||
	    !tinyoled_slide_find(&chip->ram, frame, chip->planner.columns, &slide, dirty))
		return 0;

	tinyoled_cover(&chip->planner, dirty, TINYOLED_NO_WINDOW, rest);
	cost = bus->cost.transfer + COMMAND_LEN * bus->cost.byte + rest->cost;
	if (2 * cost > plan->cover->cost ||
	    wait_us(chip->cfg) + bus_us(bus, cost) > frame->patience_us)
		return 0;

	plan->cover = rest;
	return send_slide(chip, slide);
}
