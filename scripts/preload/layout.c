// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the framebuffer that lights the pixels which the program's chip would.
 * The driver's registers lead from a pixel to the chip's pins, and the
 * program's lead from there to its RAM.
 */

#include <string.h>

#include "layout.h"

#define ROWS 64

/* The RAM column that the program's chip shows in the driver's column @x. */
static unsigned int column_at(const struct glass *glass, const struct chip *chip, unsigned int x)
{
	unsigned int column = (glass->col_offset + x) % chip_columns(chip);
	bool mirrored = glass->segment_remap;

	if (chip->kind == CHIP_SH1106)
		mirrored ^= chip->view.scan.remap;
	return mirrored ? chip_columns(chip) - 1 - column : column;
}

/* Likewise the RAM row, or -1 if it does not drive that row. */
static int row_at(const struct glass *glass, const struct chip *chip, unsigned int y)
{
	const struct scan *scan = &chip->view.scan;
	unsigned int row = y + 8 * glass->page_offset, turn, pin;

	turn = glass->com_reverse ? glass->rows - 1 + glass->com_offset - row :
				    row - glass->com_offset;
	turn %= ROWS;
	pin = glass->com_seq ? turn : turn >> 1 | (turn & 1) << 5;

	if (glass->com_lrremap != scan->halves_swapped)
		pin ^= 32;

	turn = scan->alternate ? (pin & 31) << 1 | pin >> 5 : pin;
	row = (scan->reverse ? scan->rows - 1 + scan->offset - turn : turn + scan->offset) % ROWS;
	return row < scan->rows ? (int)(row + scan->start_line) % ROWS : -1;
}

/* How much of the RAM that is in view is among @cells. */
enum coverage glass_coverage(const struct glass *glass, const struct chip *chip,
			     const struct cells *cells)
{
	uint8_t in_view = 0, some = 0, all = 0xff;

	for (unsigned int y = 0; y < glass->height; y++) {
		int row = row_at(glass, chip, y);

		if (row >= 0)
			in_view |= 1 << row / 8;
	}
	for (unsigned int x = 0; x < glass->width; x++) {
		uint8_t pages = cells->pages[column_at(glass, chip, x)];

		some |= pages;
		all &= pages;
	}

	if (!(some & in_view))
		return COVERS_NOTHING;
	return (all & in_view) == in_view ? COVERS_ALL : COVERS_PART;
}

static void light(const struct glass *glass, unsigned int depth, uint8_t *pixels,
		  unsigned int pitch, unsigned int x, unsigned int y)
{
	unsigned int across = glass->flip_x ? glass->width - 1 - x : x;
	unsigned int down = glass->flip_y ? glass->height - 1 - y : y;
	uint8_t *line = pixels + (glass->swap_xy ? across : down) * pitch;

	x = glass->swap_xy ? down : across;
	if (depth == 32)
		memset(line + 4 * x, 0xff, 4);
	else if (depth == 16)
		memset(line + 2 * x, 0xff, 2);
	else
		line[x / 8] |= 1 << x % 8;
}

/* Fills @pixels with a frame for the framebuffer, and returns its size. */
unsigned int glass_render(const struct glass *glass, const struct chip *chip, unsigned int depth,
			  uint8_t *pixels)
{
	unsigned int pitch = ((glass->swap_xy ? glass->height : glass->width) * depth + 7) / 8;
	unsigned int size = pitch * (glass->swap_xy ? glass->width : glass->height);
	const struct view *view = &chip->view;
	uint8_t columns[CHIP_COLUMNS];

	for (unsigned int x = 0; x < glass->width; x++)
		columns[x] = column_at(glass, chip, x);

	memset(pixels, 0, size);
	for (unsigned int y = 0; y < glass->height && view->on; y++) {
		int row = row_at(glass, chip, y);

		for (unsigned int x = 0; x < glass->width && row >= 0; x++)
			if (view->all_on ||
			    (chip->ram[row / 8][columns[x]] >> row % 8 & 1) != view->invert)
				light(glass, depth, pixels, pitch, x, y);
	}
	return size;
}
