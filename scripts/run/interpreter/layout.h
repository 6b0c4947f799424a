/* SPDX-License-Identifier: GPL-2.0-only */
/* Maps the emulated chip's RAM to the pixels of the driver's framebuffer. */
#pragma once

#include "chip.h"

/* The values of the driver's layout/ files in sysfs, which say how the panel is wired. */
struct layout {
	unsigned int width, height;
	unsigned int col_offset, page_offset, com_offset, rows;
	unsigned int segment_remap, com_reverse, com_seq, com_lrremap;
	unsigned int swap_xy, flip_x, flip_y;
};

/* A picture in the order of the framebuffer's pixels, with 1 for lit and 0 for dark. */
struct picture {
	uint8_t pixels[CHIP_COLUMNS * CHIP_ROWS];
};

/* A set of RAM bytes: for each column, a mask of its pages. */
struct ram_mask {
	uint8_t pages[CHIP_COLUMNS];
};

enum coverage { COVERS_NOTHING, COVERS_PART, COVERS_ALL };

enum coverage layout_coverage(const struct layout *layout, const struct chip *chip,
			      const struct ram_mask *ram_mask);
int layout_scan_row(const struct layout *layout, const struct chip *chip, unsigned int y);
void layout_render(const struct layout *layout, const struct chip *chip, struct picture *picture);
void layout_load(const struct layout *layout, struct chip *chip, const struct picture *picture);
