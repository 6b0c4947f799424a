// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the block of RAM that comes nearest to a frame by moving one column.
 * It takes in no byte in which the move would make a right pixel wrong.
 */

#include <linux/bits.h>

#include "column_scroll.h"

/* For each column, masks of the pages that a move would put right, and would harm. */
struct survey {
	u8 mended[TINYOLED_COLUMNS];
	u8 spoilt[TINYOLED_COLUMNS];
	u8 pages;
};

/* Columns in which some pages can move: the bytes that this mends, and the box round those. */
struct run {
	unsigned int bytes;
	u8 x1, x2, pages;
};

static u8 block_pages(struct tinyoled_slide slide)
{
	return GENMASK(slide.block.p2, slide.block.p1);
}

static unsigned int exposed_column(struct tinyoled_slide slide)
{
	return slide.step > 0 ? slide.block.x1 : slide.block.x2;
}

/* Returns how many bytes a move of everything would mend. */
static unsigned int take_survey(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
				unsigned int columns, int step, struct survey *survey)
{
	u64 view = ~tinyoled_hidden_rows(ram, frame);
	unsigned int bytes = 0;

	*survey = (struct survey){ };
	for (unsigned int x = step > 0; x < columns - (step < 0); x++) {
		u64 wrong = tinyoled_wrong_bits(ram, frame, x, ram->start_line);
		u64 changed = (ram->columns[x] ^ ram->columns[x - step]) & view;

		survey->mended[x] = tinyoled_pages_of(wrong) & ~tinyoled_pages_of(wrong ^ changed);
		survey->spoilt[x] = tinyoled_pages_of(changed & ~wrong);
		survey->pages |= survey->mended[x];
		bytes += hweight8(survey->mended[x]);
	}
	return bytes;
}

static void try_band(const struct survey *survey, u8 band, struct run *best)
{
	struct run run = { };

	for (unsigned int x = 0; x < TINYOLED_COLUMNS; x++) {
		u8 mended = survey->mended[x] & band;

		if (survey->spoilt[x] & band) {
			run = (struct run){ };
		} else if (mended) {
			if (!run.bytes)
				run.x1 = x;
			run.x2 = x;
			run.pages |= mended;
			run.bytes += hweight8(mended);
			if (run.bytes > best->bytes)
				*best = run;
		}
	}
}

static struct run best_run(const struct survey *survey)
{
	struct run best = { };

	for (unsigned int bottom = 0; bottom < TINYOLED_PAGES; bottom++)
		for (unsigned int top = 0; top <= bottom; top++)
			if (survey->pages & BIT(top) && survey->pages & BIT(bottom))
				try_band(survey, GENMASK(bottom, top), &best);

	return best;
}

/* The exposed column costs least where one has to be written anyway, so go on to the last such. */
static unsigned int choose_exposed(const struct survey *survey, const u8 *dirty,
				   unsigned int columns, struct tinyoled_slide slide)
{
	unsigned int exposed = exposed_column(slide);

	for (unsigned int x = exposed; x < columns; x -= slide.step) {
		if (dirty[x] & block_pages(slide))
			exposed = x;
		if (survey->spoilt[x] & block_pages(slide))
			break;
	}
	return exposed;
}

/**
 * tinyoled_slide_find - find a slide that mends most of the wrong bytes
 * @ram: what the chip holds
 * @frame: what it is to show
 * @columns: width of the RAM
 * @slide: the result
 * @dirty: for each column, the pages that must be written after it
 *
 * Return: whether there is one.
 */
bool tinyoled_slide_find(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int columns, struct tinyoled_slide *slide, u8 *dirty)
{
	unsigned int wrong = 0;
	struct survey survey;
	struct run run;

	for (unsigned int x = 0; x < columns; x++) {
		dirty[x] = tinyoled_pages_of(tinyoled_wrong_bits(ram, frame, x, ram->start_line));
		wrong += hweight8(dirty[x]);
	}

	for (int step = -1; step <= 1; step += 2) {
		if (take_survey(ram, frame, columns, step, &survey) <= wrong / 2)
			continue;

		run = best_run(&survey);
		if (run.bytes <= wrong / 2)
			continue;

		slide->step = step;
		slide->block = (struct tinyoled_window){ run.x1 - (step > 0), run.x2 + (step < 0),
							 __ffs(run.pages), __fls(run.pages) };
		if (step > 0)
			slide->block.x1 = choose_exposed(&survey, dirty, columns, *slide);
		else
			slide->block.x2 = choose_exposed(&survey, dirty, columns, *slide);

		for (unsigned int x = run.x1; x <= run.x2; x++)
			dirty[x] &= ~(survey.mended[x] & block_pages(*slide));
		dirty[exposed_column(*slide)] |= block_pages(*slide);
		return true;
	}
	return false;
}

/* The exposed column is left as it was, which is as good as anything for its hidden rows. */
void tinyoled_slide_apply(struct tinyoled_ram *ram, struct tinyoled_slide slide)
{
	u64 rows = GENMASK_ULL(8 * slide.block.p2 + 7, 8 * slide.block.p1);
	unsigned int x = slide.step > 0 ? slide.block.x2 : slide.block.x1;

	for (; x != exposed_column(slide); x -= slide.step)
		ram->columns[x] ^= (ram->columns[x] ^ ram->columns[x - slide.step]) & rows;
}
