// SPDX-License-Identifier: GPL-2.0-only
/* Plans the way from what the RAM holds to a frame: whether to scroll, and what to write. */

#include <linux/math.h>

#include "plan.h"
#include "start_line.h"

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

/* Plans the update to @frame, and leaves the start line alone. */
struct tinyoled_plan tinyoled_plan_in_place(struct tinyoled_planner *pl,
					    const struct tinyoled_ram *ram,
					    const struct tinyoled_frame *frame)
{
	plan_rows(pl, ram, frame, ram->start_line, ~0ULL, ram->last_window, &pl->in_place);
	return (struct tinyoled_plan){ .start_line = ram->start_line, .list = &pl->in_place };
}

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
 * Console text costs twice as much while it straddles pages. The way back to a
 * page boundary is unseen only while the glass is dark.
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
 * tinyoled_plan_best - plan the update to a frame, moving the start line if that pays
 * @pl: the planner
 * @ram: what the chip holds
 * @frame: what it is to show
 *
 * Return: the plan to send.
 */
struct tinyoled_plan tinyoled_plan_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
					const struct tinyoled_frame *frame)
{
	struct tinyoled_fit here = tinyoled_current_fit(ram, frame), best;
	struct tinyoled_plan stay, move;
	unsigned int cost;

	if (ram->invalid_pages || !here.bytes)
		return tinyoled_plan_in_place(pl, ram, frame);

	if (should_realign(ram, frame)) {
		best = (struct tinyoled_fit){
			.start_line = round_down(ram->start_line, 8),
			.early_rows = tinyoled_hidden_rows(ram, frame),
		};
		return plan_move(pl, ram, frame, best);
	}

	best = tinyoled_find_best_fit(ram, frame, here);
	if (best.start_line == here.start_line)
		return tinyoled_plan_in_place(pl, ram, frame);

	move = plan_move(pl, ram, frame, best);
	cost = move.early->cost + move.list->cost + pl->cost.transfer + pl->cost.byte;

	/* No need to plan for staying if its bytes alone would cost more. */
	if (cost < here.bytes * pl->cost.byte)
		return move;

	stay = tinyoled_plan_in_place(pl, ram, frame);
	return cost < stay.list->cost ? move : stay;
}

/* Makes the @rows of @ram what @frame needs them to be at @start_line. */
void tinyoled_plan_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int start_line, u64 rows)
{
	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		ram->columns[x] ^= tinyoled_wrong_bits(ram, frame, x, start_line) & rows;
}
