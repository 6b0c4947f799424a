/* SPDX-License-Identifier: GPL-2.0-only */
/* The conversion from a client's pixels to a picture of one bit a pixel. */
#ifndef TINYOLED_PICTURE_CONVERT_H
#define TINYOLED_PICTURE_CONVERT_H

#include <linux/types.h>

#include "geometry.h"
#include "source.h"

/* How to get from the client's frame to the panel. The swap is applied before the flips. */
struct tinyoled_orientation {
	bool swap_xy;
	bool flip_x;
	bool flip_y;
};

/* One row of XRGB8888 pixels, which can be accessed by channel or by word. */
union tinyoled_line {
	u8 channels[TINYOLED_COLUMNS][4];
	unsigned long words[TINYOLED_COLUMNS * 4 / sizeof(long)];
};

/* The size of the canvas for one bank, in any orientation. */
#define TINYOLED_CANVAS_BYTES ((TINYOLED_COLUMNS + 7) / 8 * TINYOLED_ROWS)

/**
 * struct tinyoled_canvas - a client's frame in one bit a pixel, before it is rotated
 * @width: the width as the client sees it
 * @height: the height as the client sees it
 * @pages: @width bytes for each eight rows. It needs TINYOLED_CANVAS_BYTES for each bank.
 * @line: scratch space for the row that is being converted
 * @lit: scratch space for the page that is being built, with one byte for each channel
 * @error: scratch space for the errors that diffusion passes to the next row
 */
struct tinyoled_canvas {
	unsigned int width;
	unsigned int height;
	u8 *pages;

	union tinyoled_line line;
	union tinyoled_line lit;
	s16 error[TINYOLED_COLUMNS + 1];
};

void tinyoled_convert(struct tinyoled_canvas *canvas, const struct tinyoled_source *src,
		      unsigned int y1, unsigned int y2);
void tinyoled_orient(const struct tinyoled_canvas *canvas, struct tinyoled_orientation orientation,
		     u64 *picture);

#endif
