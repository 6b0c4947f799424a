// SPDX-License-Identifier: GPL-2.0-only
/* Plans the way from what the RAM holds to a frame: whether to scroll, and what to write. */

#include <linux/math.h>

#include "plan.h"
#include "start_line.h"

static void cover_rows(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
		       const struct tinyoled_frame *frame, unsigned int start_line, u64 rows,
		       struct tinyoled_window last, struct tinyoled_cover *cover)
{
	u8 dirty[TINYOLED_COLUMNS];

	for (unsigned int x = 0; x < pl->columns; x++) {
		u64 wrong = tinyoled_wrong_bits(ram, frame, x, start_line) & rows;

		dirty[x] = ram->stale | tinyoled_pages_of(wrong);
	}
	tinyoled_cover(pl, dirty, last, cover);
}

/* Plans the update to @frame, and leaves the start line alone. */
struct tinyoled_plan
tinyoled_plan_in_place(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
		       const struct tinyoled_frame *frame, struct tinyoled_plan_room *room)
{
	cover_rows(pl, ram, frame, ram->start_line, ~0ULL, ram->last, &room->in_place);
	return (struct tinyoled_plan){ .start_line = ram->start_line, .cover = &room->in_place };
}

static struct tinyoled_plan plan_move(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
				      const struct tinyoled_frame *frame, struct tinyoled_fit fit,
				      struct tinyoled_plan_room *room)
{
	struct tinyoled_window last = ram->last;

	cover_rows(pl, ram, frame, fit.start_line, fit.early_rows, last, &room->early);
	if (room->early.count)
		last = room->early.windows[room->early.count - 1];
	cover_rows(pl, ram, frame, fit.start_line, ~fit.early_rows, last, &room->moved);

	return (struct tinyoled_plan){ fit.start_line, fit.early_rows, &room->early, &room->moved };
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
 * @room: for the candidates
 *
 * Return: the plan to send.
 */
struct tinyoled_plan
tinyoled_plan_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
		   const struct tinyoled_frame *frame, struct tinyoled_plan_room *room)
{
	struct tinyoled_fit here = tinyoled_fit_here(ram, frame), best;
	struct tinyoled_plan stay, move;
	unsigned int cost;

	if (ram->stale || !here.bytes)
		return tinyoled_plan_in_place(pl, ram, frame, room);

	if (should_realign(ram, frame)) {
		best = (struct tinyoled_fit){
			.start_line = round_down(ram->start_line, 8),
			.early_rows = tinyoled_hidden_rows(ram, frame),
		};
		return plan_move(pl, ram, frame, best, room);
	}

	best = tinyoled_fit_best(ram, frame, here);
	if (best.start_line == here.start_line)
		return tinyoled_plan_in_place(pl, ram, frame, room);

	move = plan_move(pl, ram, frame, best, room);
	cost = move.early->cost + move.cover->cost + pl->cost.transfer + pl->cost.byte;

	/* No need to plan for staying if its bytes alone would cost more. */
	if (cost < here.bytes * pl->cost.byte)
		return move;

	stay = tinyoled_plan_in_place(pl, ram, frame, room);
	return cost < stay.cover->cost ? move : stay;
}

/* Makes the @rows of @ram what @frame needs them to be at @start_line. */
void tinyoled_plan_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int start_line, u64 rows)
{
	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		ram->columns[x] ^= tinyoled_wrong_bits(ram, frame, x, start_line) & rows;
}
