// SPDX-License-Identifier: GPL-2.0-only
/*
 * Compares a frame with the chip's RAM, and finds the start line at which most
 * of the frame is there already. That turns any client's scrolling into
 * hardware scrolling.
 */

#include <linux/bitops.h>
#include <linux/bits.h>
#include <linux/limits.h>

#include "update.h"

#define EACH_PAGE(byte)	(0x0101010101010101ULL * (byte))

/* The bits of column @x that would be wrong at @start_line. Hidden rows never are. */
static u64 wrong_bits(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
		      unsigned int x, unsigned int start_line)
{
	u64 shown = ror64(ram->columns[x], start_line);

	return rol64((shown ^ frame->columns[x]) & GENMASK_ULL(frame->rows - 1, 0), start_line);
}

/* Turns each byte that is not zero into 1. */
static u64 flag_pages(u64 bits)
{
	return ((bits | ((bits & EACH_PAGE(0x7f)) + EACH_PAGE(0x7f))) >> 7) & EACH_PAGE(1);
}

/* Whether moving to @start_line leaves only rows wrong that were not on the glass before. */
static bool is_pure_scroll(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			   unsigned int start_line, u64 wrong)
{
	unsigned int up = (start_line - ram->start_line) % TINYOLED_ROWS;
	u64 glass = GENMASK_ULL(frame->rows - 1, 0);
	u64 moved_up, moved_down;

	if (!up)
		return true;

	/* The RAM is a ring, so on tall glass a move is both up and down. */
	moved_up = glass >> up;
	moved_down = glass & glass << (TINYOLED_ROWS - up);
	wrong = ror64(wrong, start_line);

	return !(wrong & (moved_up ?: moved_down)) || !(wrong & (moved_down ?: moved_up));
}

/* What did not scroll jumps until it is redrawn, so such a move has to save a lot. */
static unsigned int weigh(unsigned int amount, bool pure)
{
	return pure ? amount : amount + amount / 2;
}

/* Finds the start line with the fewest wrong bytes, and says whether it is a pure scroll. */
static unsigned int closest_start_line(const struct tinyoled_ram *ram,
				       const struct tinyoled_frame *frame, bool *pure)
{
	unsigned int best = 0, fewest = UINT_MAX;

	/* Nearest first: stay, 1 up, 1 down, 2 up... A good match cuts the later counts short. */
	for (unsigned int i = 1; i <= TINYOLED_ROWS; i++) {
		unsigned int line = (ram->start_line + (i & 1 ? -(i / 2) : i / 2)) % TINYOLED_ROWS;
		unsigned int count = 0;
		u64 wrong = 0;
		bool is_pure;

		for (unsigned int x = 0; x < TINYOLED_COLUMNS && count < fewest; x++) {
			u64 bits = wrong_bits(ram, frame, x, line);

			count += flag_pages(bits) * EACH_PAGE(1) >> 56;
			wrong |= bits;
		}

		is_pure = is_pure_scroll(ram, frame, line, wrong);
		if (weigh(count, is_pure) < fewest) {
			fewest = weigh(count, is_pure);
			best = line;
			*pure = is_pure;
		}
	}
	return best;
}

/**
 * tinyoled_update_at - plan the update to a frame at a given start line
 * @pl: the planner
 * @ram: what the chip holds
 * @frame: what it is to show
 * @start_line: where in RAM the frame is to begin
 * @update: the result; its cost leaves out the start line command
 */
void tinyoled_update_at(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
			const struct tinyoled_frame *frame, unsigned int start_line,
			struct tinyoled_update *update)
{
	u8 dirty[TINYOLED_COLUMNS];

	for (unsigned int x = 0; x < pl->columns; x++) {
		u64 flags = flag_pages(wrong_bits(ram, frame, x, start_line));

		/* The product gathers the eight flags in the top byte. */
		dirty[x] = ram->stale | (flags * 0x0102040810204080ULL >> 56);
	}
	update->start_line = start_line;
	tinyoled_plan(pl, dirty, ram->last, &update->plan);
}

/**
 * tinyoled_update_best - plan the update to a frame, moving the start line if that pays
 * @pl: the planner
 * @ram: what the chip holds
 * @frame: what it is to show
 * @room: for the candidates
 *
 * Return: the element of @room to send.
 */
const struct tinyoled_update *
tinyoled_update_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
		     const struct tinyoled_frame *frame, struct tinyoled_update room[2])
{
	struct tinyoled_update *stay = &room[0], *move = &room[1];
	unsigned int line, cost;
	bool pure = true;

	line = ram->stale ? ram->start_line : closest_start_line(ram, frame, &pure);
	tinyoled_update_at(pl, ram, frame, ram->start_line, stay);
	if (line == ram->start_line)
		return stay;

	tinyoled_update_at(pl, ram, frame, line, move);
	cost = move->plan.cost + pl->cost.transfer + pl->cost.byte;

	return weigh(cost, pure) < stay->plan.cost ? move : stay;
}

/* Makes @ram what the chip will hold once an update at @start_line has been sent. */
void tinyoled_update_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			   unsigned int start_line)
{
	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		ram->columns[x] ^= wrong_bits(ram, frame, x, start_line);

	ram->start_line = start_line;
	ram->stale = 0;
}
