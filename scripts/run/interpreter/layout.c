// SPDX-License-Identifier: GPL-2.0-only
/*
 * Works out which of the framebuffer's pixels the emulated chip would light. The driver's
 * layout leads from a pixel to the chip's pins. The program's registers lead from those
 * pins to the emulated RAM.
 */

#include <string.h>

#include "layout.h"

#define ROWS 64

/* Returns the RAM column that the emulated chip shows in the panel's column @x. */
static unsigned int ram_column_for(const struct layout *layout, const struct chip *chip,
				   unsigned int x)
{
	unsigned int column = (layout->col_offset + x) % chip_columns(chip);
	bool mirrored = layout->segment_remap;

	if (chip->kind == CHIP_SH1106)
		mirrored ^= chip->display.scan.remap;
	return mirrored ? chip_columns(chip) - 1 - column : column;
}

/* Returns the RAM row that the emulated chip shows in the panel's row @y, or -1 if none. */
static int ram_row_for(const struct layout *layout, const struct chip *chip, unsigned int y)
{
	const struct scan_regs *scan = &chip->display.scan;
	unsigned int row = y + 8 * layout->page_offset, com, pin;

	com = layout->com_reverse ? layout->rows - 1 + layout->com_offset - row :
				    row - layout->com_offset;
	com %= ROWS;
	pin = layout->com_seq ? com : com >> 1 | (com & 1) << 5;

	if (layout->com_lrremap != scan->halves_swapped)
		pin ^= 32;

	com = scan->alternate ? (pin & 31) << 1 | pin >> 5 : pin;
	row = (scan->reverse ? scan->rows - 1 + scan->offset - com : com + scan->offset) % ROWS;
	return row < scan->rows ? (int)(row + scan->start_line) % ROWS : -1;
}

/* Returns how much of the visible RAM is in @ram_mask. */
enum coverage layout_coverage(const struct layout *layout, const struct chip *chip,
			      const struct ram_mask *ram_mask)
{
	uint8_t in_view = 0, some = 0, all = 0xff;

	for (unsigned int y = 0; y < layout->height; y++) {
		int row = ram_row_for(layout, chip, y);

		if (row >= 0)
			in_view |= 1 << row / 8;
	}
	for (unsigned int x = 0; x < layout->width; x++) {
		uint8_t pages = ram_mask->pages[ram_column_for(layout, chip, x)];

		some |= pages;
		all &= pages;
	}

	if (!(some & in_view))
		return COVERS_NOTHING;
	return (all & in_view) == in_view ? COVERS_ALL : COVERS_PART;
}

/* Lights the framebuffer's pixel that the driver will show at the panel's @x and @y. */
static void set_pixel(const struct layout *layout, unsigned int depth, uint8_t *pixels,
		      unsigned int pitch, unsigned int x, unsigned int y)
{
	unsigned int across = layout->flip_x ? layout->width - 1 - x : x;
	unsigned int down = layout->flip_y ? layout->height - 1 - y : y;
	uint8_t *line = pixels + (layout->swap_xy ? across : down) * pitch;

	x = layout->swap_xy ? down : across;
	if (depth == 32)
		memset(line + 4 * x, 0xff, 4);
	else if (depth == 16)
		memset(line + 2 * x, 0xff, 2);
	else
		line[x / 8] |= 1 << x % 8;
}

/* Fills @pixels with a frame for the framebuffer, and returns its size. */
unsigned int layout_render(const struct layout *layout, const struct chip *chip, unsigned int depth,
			   uint8_t *pixels)
{
	unsigned int pitch = ((layout->swap_xy ? layout->height : layout->width) * depth + 7) / 8;
	unsigned int size = pitch * (layout->swap_xy ? layout->width : layout->height);
	const struct display_regs *display = &chip->display;
	uint8_t columns[CHIP_COLUMNS];

	for (unsigned int x = 0; x < layout->width; x++)
		columns[x] = ram_column_for(layout, chip, x);

	memset(pixels, 0, size);
	for (unsigned int y = 0; y < layout->height && display->on; y++) {
		int row = ram_row_for(layout, chip, y);

		for (unsigned int x = 0; x < layout->width && row >= 0; x++)
			if (display->all_on ||
			    (chip->ram[row / 8][columns[x]] >> row % 8 & 1) != display->invert)
				set_pixel(layout, depth, pixels, pitch, x, y);
	}
	return size;
}
