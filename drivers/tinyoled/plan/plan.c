// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: plan overview
 *
 * This folder plans the cheapest way from what the chip's RAM holds to a new frame. chip/ calls
 * this file, and sends the plan.
 *
 * start_line.c finds out whether the picture has scrolled vertically, and windows.c chooses
 * which rectangles of RAM to write. Where transfers are slow, chain.c offers another set of
 * rectangles, which share transfers. column_scroll.c looks for a part that has moved sideways.
 *
 * All of this is pure computation on the caller's memory. It does no I/O and takes no
 * locks, so the unit tests run it on the host.
 */

#include <linux/math.h>

#include "chain.h"
#include "plan.h"
#include "start_line.h"

/* Chooses the windows that correct the RAM rows in the mask @rows, for @start_line. */
static void plan_rows(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
		      const struct tinyoled_frame *frame, unsigned int start_line, u64 rows,
		      struct tinyoled_window last, struct tinyoled_window_list *list)
{
	u8 dirty[TINYOLED_COLUMNS];

	for (unsigned int x = 0; x < pl->columns; x++) {
		u64 wrong = tinyoled_wrong_bits(ram, frame, x, start_line) & rows;

		dirty[x] = ram->invalid_pages | tinyoled_page_mask(wrong);
	}
	tinyoled_choose_windows(pl, dirty, last, list);
}

/* Plans the update to @frame without moving the start line. See tinyoled_plan_best(). */
struct tinyoled_plan tinyoled_plan_in_place(struct tinyoled_planner *pl,
					    const struct tinyoled_ram *ram,
					    const struct tinyoled_frame *frame, bool in_page_mode)
{
	plan_rows(pl, ram, frame, ram->start_line, ~0ULL, ram->last_window, &pl->in_place);
	tinyoled_try_chain(pl, &pl->in_place, in_page_mode);
	return (struct tinyoled_plan){ .start_line = ram->start_line, .list = &pl->in_place };
}

/* Plans the update to @frame with a move to the start line of @fit. */
static struct tinyoled_plan plan_move(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
				      const struct tinyoled_frame *frame, struct tinyoled_fit fit)
{
	struct tinyoled_window last = ram->last_window;

	plan_rows(pl, ram, frame, fit.start_line, fit.early_rows, last, &pl->early);
	if (pl->early.count)
		last = pl->early.windows[pl->early.count - 1];
	plan_rows(pl, ram, frame, fit.start_line, ~fit.early_rows, last, &pl->moved);

	return (struct tinyoled_plan){ fit.start_line, fit.early_rows, &pl->early, &pl->moved };
}

/*
 * Returns whether to move the start line back to a multiple of 8. Console text costs twice
 * as much while each of its lines straddles two pages. The move would be visible, so it is
 * made only while the picture is entirely dark.
 */
static bool should_realign(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame)
{
	u64 lit = 0;

	if (ram->start_line % 8 == 0)
		return false;

	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		lit |= ram->columns[x];
	return !(lit & ~tinyoled_hidden_rows(ram, frame));
}

/**
 * tinyoled_plan_best() - plan the update to a frame, and move the start line if that is cheaper
 * @pl: the planner, which holds the plan's windows until the next plan is made
 * @ram: what the chip holds
 * @frame: the picture to show
 * @in_page_mode: the chip is in page addressing mode now, so a chain need not switch it
 *
 * Return: the plan to send.
 */
struct tinyoled_plan tinyoled_plan_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
					const struct tinyoled_frame *frame, bool in_page_mode)
{
	struct tinyoled_fit here = tinyoled_current_fit(ram, frame), best;
	struct tinyoled_plan stay, move;
	unsigned int cost;

	if (ram->invalid_pages || !here.bytes)
		return tinyoled_plan_in_place(pl, ram, frame, in_page_mode);

	if (should_realign(ram, frame)) {
		best = (struct tinyoled_fit){
			.start_line = round_down(ram->start_line, 8),
			.early_rows = tinyoled_hidden_rows(ram, frame),
		};
		return plan_move(pl, ram, frame, best);
	}

	best = tinyoled_find_best_fit(ram, frame, here);
	if (best.start_line == here.start_line)
		return tinyoled_plan_in_place(pl, ram, frame, in_page_mode);

	move = plan_move(pl, ram, frame, best);
	cost = move.early->cost + move.list->cost + pl->cost.transfer + pl->cost.byte;

	/* Skip the plan without a move if its data bytes alone would cost more. */
	if (cost < here.bytes * pl->cost.byte)
		return move;

	stay = tinyoled_plan_in_place(pl, ram, frame, in_page_mode);
	return cost < stay.list->cost ? move : stay;
}

/* Updates the rows of @ram in the mask @rows, so that they show @frame at @start_line. */
void tinyoled_plan_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int start_line, u64 rows)
{
	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		ram->columns[x] ^= tinyoled_wrong_bits(ram, frame, x, start_line) & rows;
}
