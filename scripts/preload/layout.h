/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RUN_LAYOUT_H
#define RUN_LAYOUT_H

#include "chip.h"

/* How the driver puts its framebuffer on the glass, which tells how the glass is wired. */
struct glass {
	unsigned int width, height;
	unsigned int col_offset, page_offset, com_offset, rows;
	unsigned int segment_remap, com_reverse, com_seq, com_lrremap;
	unsigned int swap_xy, flip_x, flip_y;
};

/* For each column of RAM, a mask of its pages. */
struct cells {
	uint8_t pages[CHIP_COLUMNS];
};

enum coverage { COVERS_NOTHING, COVERS_PART, COVERS_ALL };

enum coverage glass_coverage(const struct glass *glass, const struct chip *chip,
			     const struct cells *cells);
unsigned int glass_render(const struct glass *glass, const struct chip *chip, unsigned int depth,
			  uint8_t *pixels);

#endif
