// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the block of RAM that comes closest to a new frame when it is moved sideways by one
 * column. The block never includes a byte in which the move would make a correct pixel
 * wrong.
 */

#include <linux/bits.h>

#include "column_scroll.h"

/*
 * For each column, masks of the pages that a move would fix and that it would break. @pages
 * is the union of all the @fixed masks.
 */
struct scroll_effect {
	u8 fixed[TINYOLED_COLUMNS];
	u8 broken[TINYOLED_COLUMNS];
	u8 pages;
};

/* Consecutive columns that can move: how many bytes that fixes, and the box round those bytes. */
struct column_run {
	unsigned int bytes;
	u8 x1, x2, pages;
};

/* Returns a mask of the pages that a scroll moves. */
static u8 block_pages(struct tinyoled_column_scroll scroll)
{
	return GENMASK(scroll.block.p2, scroll.block.p1);
}

/* Returns the column that the block moves away from, whose content is then undefined. */
static unsigned int exposed_column(struct tinyoled_column_scroll scroll)
{
	return scroll.step > 0 ? scroll.block.x1 : scroll.block.x2;
}

/* Fills in @effect for a move by @step. Returns how many bytes a move of all RAM would fix. */
static unsigned int measure_effect(const struct tinyoled_ram *ram,
				   const struct tinyoled_frame *frame, unsigned int columns,
				   int step, struct scroll_effect *effect)
{
	u64 view = ~tinyoled_hidden_rows(ram, frame);
	unsigned int bytes = 0;

	*effect = (struct scroll_effect){};
	for (unsigned int x = step > 0; x < columns - (step < 0); x++) {
		u64 wrong = tinyoled_wrong_bits(ram, frame, x, ram->start_line);
		u64 changed = (ram->columns[x] ^ ram->columns[x - step]) & view;

		effect->fixed[x] = tinyoled_page_mask(wrong) & ~tinyoled_page_mask(wrong ^ changed);
		effect->broken[x] = tinyoled_page_mask(changed & ~wrong);
		effect->pages |= effect->fixed[x];
		bytes += hweight8(effect->fixed[x]);
	}
	return bytes;
}

/*
 * Finds the best run of columns within the pages of the mask @band, and keeps it if it
 * beats @best.
 */
static void try_band(const struct scroll_effect *effect, u8 band, struct column_run *best)
{
	struct column_run run = {};

	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++) {
		u8 fixed = effect->fixed[x] & band;

		if (effect->broken[x] & band) {
			run = (struct column_run){};
		} else if (fixed) {
			if (!run.bytes)
				run.x1 = x;
			run.x2 = x;
			run.pages |= fixed;
			run.bytes += hweight8(fixed);
			if (run.bytes > best->bytes)
				*best = run;
		}
	}
}

static struct column_run best_run(const struct scroll_effect *effect)
{
	struct column_run best = {};

	for (unsigned int bottom = 0; bottom < TINYOLED_PAGES; bottom++)
		for (unsigned int top = 0; top <= bottom; top++)
			if (effect->pages & BIT(top) && effect->pages & BIT(bottom))
				try_band(effect, GENMASK(bottom, top), &best);

	return best;
}

/*
 * The exposed column has to be rewritten, which costs least where a column is dirty anyway.
 * So extend the block to the last dirty column that it can reach.
 */
static unsigned int choose_exposed_column(const struct scroll_effect *effect, const u8 *dirty,
					  unsigned int columns,
					  struct tinyoled_column_scroll scroll)
{
	unsigned int exposed = exposed_column(scroll);

	for (unsigned int x = exposed; x < columns; x -= scroll.step) {
		if (dirty[x] & block_pages(scroll))
			exposed = x;
		if (effect->broken[x] & block_pages(scroll))
			break;
	}
	return exposed;
}

/**
 * tinyoled_column_scroll_find() - find a column scroll that fixes most of the wrong bytes
 * @ram: what the chip holds
 * @frame: the picture to show
 * @columns: the width of the RAM
 * @scroll: the result
 * @dirty: filled with a mask for each column, of the pages that must still be written afterwards
 *
 * Return: whether there is such a scroll.
 */
bool tinyoled_column_scroll_find(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
				 unsigned int columns, struct tinyoled_column_scroll *scroll,
				 u8 *dirty)
{
	unsigned int wrong = 0;
	struct scroll_effect effect;
	struct column_run run;

	for (unsigned int x = 0; x < columns; x++) {
		dirty[x] = tinyoled_page_mask(tinyoled_wrong_bits(ram, frame, x, ram->start_line));
		wrong += hweight8(dirty[x]);
	}

	for (int step = -1; step <= 1; step += 2) {
		if (measure_effect(ram, frame, columns, step, &effect) <= wrong / 2)
			continue;

		run = best_run(&effect);
		if (run.bytes <= wrong / 2)
			continue;

		scroll->step = step;
		scroll->block = (struct tinyoled_window){ run.x1 - (step > 0), run.x2 + (step < 0),
							  __ffs(run.pages), __fls(run.pages) };
		if (step > 0)
			scroll->block.x1 = choose_exposed_column(&effect, dirty, columns, *scroll);
		else
			scroll->block.x2 = choose_exposed_column(&effect, dirty, columns, *scroll);

		for (unsigned int x = run.x1; x <= run.x2; x++)
			dirty[x] &= ~(effect.fixed[x] & block_pages(*scroll));
		dirty[exposed_column(*scroll)] |= block_pages(*scroll);
		return true;
	}
	return false;
}

/*
 * Updates the copy of the RAM after a column scroll. The exposed column keeps its old
 * value: its visible rows are rewritten next, and its hidden rows do not matter.
 */
void tinyoled_column_scroll_apply(struct tinyoled_ram *ram, struct tinyoled_column_scroll scroll)
{
	u64 rows = GENMASK_ULL(8 * scroll.block.p2 + 7, 8 * scroll.block.p1);
	unsigned int x = scroll.step > 0 ? scroll.block.x2 : scroll.block.x1;

	for (; x != exposed_column(scroll); x -= scroll.step)
		ram->columns[x] ^= (ram->columns[x] ^ ram->columns[x - scroll.step]) & rows;
}
