// SPDX-License-Identifier: GPL-2.0-only
/*
 * Compares a frame with the chip's RAM, and finds the start line at which most
 * of the frame is there already. That turns any client's scrolling into
 * hardware scrolling.
 */

#include <linux/bitops.h>
#include <linux/bits.h>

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

/* Counts wrong bytes, but not much past @enough. */
static unsigned int count_wrong(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
				unsigned int start_line, unsigned int enough)
{
	unsigned int count = 0;

	for (unsigned int x = 0; x < TINYOLED_COLUMNS && count < enough; x++)
		count += flag_pages(wrong_bits(ram, frame, x, start_line)) * EACH_PAGE(1) >> 56;

	return count;
}

static unsigned int closest_start_line(const struct tinyoled_ram *ram,
				       const struct tinyoled_frame *frame)
{
	unsigned int best = ram->start_line;
	unsigned int fewest = count_wrong(ram, frame, best, ~0U);

	/* Nearest first: 1 up, 1 down, 2 up... A good match cuts the later counts short. */
	for (unsigned int i = 2; i <= TINYOLED_ROWS; i++) {
		unsigned int line = (ram->start_line + (i & 1 ? -(i / 2) : i / 2)) % TINYOLED_ROWS;
		unsigned int count = count_wrong(ram, frame, line, fewest);

		if (count < fewest) {
			fewest = count;
			best = line;
		}
	}
	return best;
}

/* Whether moving to @start_line leaves only rows wrong that come in at an edge. */
static bool is_pure_scroll(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			   unsigned int start_line)
{
	unsigned int up = (start_line - ram->start_line) % TINYOLED_ROWS;
	u64 glass = GENMASK_ULL(frame->rows - 1, 0);
	u64 wrong = 0;

	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++)
		wrong |= wrong_bits(ram, frame, x, start_line);
	wrong = ror64(wrong, start_line);

	return !(wrong & glass >> up) || !(wrong & glass << (TINYOLED_ROWS - up));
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
	unsigned int line = ram->stale ? ram->start_line : closest_start_line(ram, frame);
	struct tinyoled_update *stay = &room[0], *move = &room[1];
	unsigned int cost;

	tinyoled_update_at(pl, ram, frame, ram->start_line, stay);
	if (line == ram->start_line)
		return stay;

	tinyoled_update_at(pl, ram, frame, line, move);
	cost = move->plan.cost + pl->cost.transfer + pl->cost.byte;

	/* What did not scroll jumps until it is redrawn, so that has to save a lot. */
	if (!is_pure_scroll(ram, frame, line))
		cost += cost / 2;

	return cost < stay->plan.cost ? move : stay;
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
