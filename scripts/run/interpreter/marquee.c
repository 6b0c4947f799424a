// SPDX-License-Identifier: GPL-2.0-only
/*
 * Translates the emulated chip's continuous scrolling into the driver's scroll settings.
 *
 * A program names pages of RAM and rows of the scan. The driver's settings count the panel's
 * rows from the top of the framebuffer's picture, or from its left if it is turned by a quarter.
 * Here, "top" and "down" are meant in that way.
 */

#include "marquee.h"

static int scan_row_at(const struct layout *layout, const struct chip *chip, unsigned int down)
{
	return layout_scan_row(layout, chip, layout->flip_y ? layout->height - 1 - down : down);
}

static bool moves_sideways(const struct chip *chip, int scan_row)
{
	unsigned int page = (scan_row + chip->display.scan.start_line) % CHIP_ROWS / 8;

	return scan_row >= 0 && page >= chip->scroll.first_page && page <= chip->scroll.last_page;
}

static bool moves_vertically(const struct chip *chip, int scan_row)
{
	const struct scroll_regs *scroll = &chip->scroll;

	return scan_row >= scroll->area_top && scan_row < scroll->area_top + scroll->area_rows;
}

/* The driver can move one band of whole pages. Returns false if the rows are anything else. */
static bool set_sideways_motion(struct marquee *marquee, const struct layout *layout,
				const struct chip *chip)
{
	unsigned int top = 0, end = 0, count = 0;

	for (unsigned int down = 0; down < layout->height; down++) {
		if (!moves_sideways(chip, scan_row_at(layout, chip, down)))
			continue;
		if (!count++)
			top = down;
		end = down + 1;
	}
	if (!count)
		return true;

	/* The datasheet's "right" is as seen on a panel that needs the segment remap. */
	marquee->dx = layout->segment_remap != layout->flip_x ? chip->scroll.right :
								-chip->scroll.right;
	marquee->first_page = top / 8;
	marquee->last_page = (end - 1) / 8;
	return count == end - top && top % 8 == 0 && (end % 8 == 0 || end == layout->height);
}

/* The driver can move all rows below some fixed ones. Returns false for any other rows. */
static bool set_vertical_motion(struct marquee *marquee, const struct layout *layout,
				const struct chip *chip)
{
	unsigned int area_rows = chip->scroll.area_rows, top = 0;
	int slope;

	while (top < layout->height && !moves_vertically(chip, scan_row_at(layout, chip, top)))
		top++;
	if (top + 1 >= layout->height)
		return top == layout->height;

	slope = scan_row_at(layout, chip, top + 1) > scan_row_at(layout, chip, top) ? 1 : -1;
	for (unsigned int down = top + 1; down < layout->height; down++) {
		int row = scan_row_at(layout, chip, down);

		if (!moves_vertically(chip, row) ||
		    row != scan_row_at(layout, chip, down - 1) + slope)
			return false;
	}

	marquee->fixed_rows = top;
	marquee->dy = -slope;
	marquee->step = chip->scroll.rows_up;
	/* A chip only scrolls up. Programs scroll down with a step of nearly the whole area. */
	if (marquee->step > area_rows / 2) {
		marquee->dy = slope;
		marquee->step = area_rows - marquee->step;
	}
	return chip->scroll.rows_up < area_rows && marquee->step < layout->height - top;
}

/* Returns the driver's settings. If the driver cannot scroll in that way, nothing moves. */
struct marquee marquee_for(const struct layout *layout, const struct chip *chip)
{
	const struct scroll_regs *scroll = &chip->scroll;
	struct marquee marquee = {
		.last_page = (layout->height - 1) / 8,
		.interval = chip_type(chip)->intervals[scroll->interval_code],
		.step = 1,
	};

	if (!scroll->active || (scroll->right && !set_sideways_motion(&marquee, layout, chip)) ||
	    (scroll->rows_up && !set_vertical_motion(&marquee, layout, chip)) ||
	    (!marquee.dx && !marquee.dy))
		return (struct marquee){};

	if (layout->swap_xy) {
		int across = marquee.dx;

		marquee.dx = marquee.dy;
		marquee.dy = across;
	}
	return marquee;
}
