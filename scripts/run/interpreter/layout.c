// SPDX-License-Identifier: GPL-2.0-only
/*
 * Works out which of the framebuffer's pixels the emulated chip would light. The driver's
 * layout leads from a pixel to the chip's pins. The program's registers lead from those
 * pins to the emulated RAM.
 */

#include <string.h>

#include "layout.h"

/* Returns the RAM column that the emulated chip shows in the panel's column @x. */
static unsigned int ram_column_for(const struct layout *layout, const struct chip *chip,
				   unsigned int x)
{
	unsigned int column = (layout->col_offset + x) % chip_columns(chip);
	bool mirrored = layout->segment_remap;

	if (chip_type(chip)->is_like_sh1106)
		mirrored ^= chip->display.scan.remap;
	return mirrored ? chip_columns(chip) - 1 - column : column;
}

/*
 * Returns which of the rows that the emulated chip scans is on the panel's row @y, or -1 if
 * none is. Adding the start line gives the row in RAM.
 */
int layout_scan_row(const struct layout *layout, const struct chip *chip, unsigned int y)
{
	const struct scan_regs *scan = &chip->display.scan;
	unsigned int row = y + 8 * layout->page_offset, com, pin;

	com = layout->com_reverse ? layout->rows - 1 + layout->com_offset - row :
				    row - layout->com_offset;
	com %= CHIP_ROWS;
	pin = layout->com_seq ? com : com >> 1 | (com & 1) << 5;

	if (layout->com_lrremap != scan->halves_swapped)
		pin ^= 32;

	com = scan->alternate ? (pin & 31) << 1 | pin >> 5 : pin;
	row = (scan->reverse ? scan->rows - 1 + scan->offset - com : com + scan->offset) %
	      CHIP_ROWS;
	return row < scan->rows ? (int)row : -1;
}

/* Returns the RAM row that the emulated chip shows in the panel's row @y, or -1 if none. */
static int ram_row_for(const struct layout *layout, const struct chip *chip, unsigned int y)
{
	int row = layout_scan_row(layout, chip, y);

	return row < 0 ? row : (row + chip->display.scan.start_line) % CHIP_ROWS;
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

/* Returns the index of the framebuffer's pixel that the driver shows at the panel's @x and @y. */
static unsigned int pixel_index(const struct layout *layout, unsigned int x, unsigned int y)
{
	unsigned int across = layout->flip_x ? layout->width - 1 - x : x;
	unsigned int down = layout->flip_y ? layout->height - 1 - y : y;

	return layout->swap_xy ? across * layout->height + down : down * layout->width + across;
}

/* Fills @picture with what the emulated chip shows. */
void layout_render(const struct layout *layout, const struct chip *chip, struct picture *picture)
{
	const struct display_regs display = chip->display;
	uint8_t columns[CHIP_COLUMNS];

	for (unsigned int x = 0; x < layout->width; x++)
		columns[x] = ram_column_for(layout, chip, x);

	memset(picture, 0, sizeof(*picture));
	for (unsigned int y = 0; y < layout->height && display.on; y++) {
		int row = ram_row_for(layout, chip, y);

		for (unsigned int x = 0; x < layout->width && row >= 0; x++)
			if (display.all_on ||
			    (chip->ram[row / 8][columns[x]] >> row % 8 & 1) != display.invert)
				picture->pixels[pixel_index(layout, x, y)] = 1;
	}
}

/* Fills the emulated chip's RAM so that it shows @picture, if its start line is 0. */
void layout_load(const struct layout *layout, struct chip *chip, const struct picture *picture)
{
	memset(chip->ram, 0, sizeof(chip->ram));
	for (unsigned int y = 0; y < layout->height; y++) {
		int row = layout_scan_row(layout, chip, y);

		for (unsigned int x = 0; x < layout->width && row >= 0; x++)
			if (picture->pixels[pixel_index(layout, x, y)])
				chip->ram[row / 8][ram_column_for(layout, chip, x)] |= 1 << row % 8;
	}
}
