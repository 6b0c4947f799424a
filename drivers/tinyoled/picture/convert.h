/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PICTURE_CONVERT_H
#define TINYOLED_PICTURE_CONVERT_H

#include <linux/types.h>

#include "geometry.h"

enum tinyoled_format {
	TINYOLED_XRGB8888,
	TINYOLED_RGB565,
	TINYOLED_MONO_MSB_FIRST,
	TINYOLED_MONO_LSB_FIRST,
};

enum tinyoled_conversion {
	TINYOLED_BRIGHTEST,
	TINYOLED_LUMINANCE,
	TINYOLED_ORDERED,
	TINYOLED_DIFFUSION,
};

/**
 * struct tinyoled_source - a client's pixels, and the rule for lighting them
 * @pixels: the byte that holds the top left pixel
 * @pitch: bytes from one row to the next
 * @skip: pixels in that byte that come before it, in the mono formats
 * @format: of the pixels
 * @conversion: the rule
 * @threshold: 1 to 255
 */
struct tinyoled_source {
	const u8 *pixels;
	unsigned int pitch;
	unsigned int skip;
	enum tinyoled_format format;
	enum tinyoled_conversion conversion;
	unsigned int threshold;
};

/* The way from the client's picture to the glass: first the swap, then the flips. */
struct tinyoled_orientation {
	bool swap_xy;
	bool flip_x;
	bool flip_y;
};

/* One row of XRGB8888, to be worked on by channel or by word. */
union tinyoled_line {
	u8 channels[TINYOLED_COLUMNS][4];
	unsigned long words[TINYOLED_COLUMNS * 4 / sizeof(long)];
};

/* Enough for a bank, whichever way it is turned. */
#define TINYOLED_CANVAS_BYTES ((TINYOLED_COLUMNS + 7) / 8 * TINYOLED_ROWS)

/**
 * struct tinyoled_canvas - the client's picture in one bit a pixel, not yet turned
 * @width: as the client sees it
 * @height: likewise
 * @pages: @width bytes for each eight rows, in TINYOLED_CANVAS_BYTES for each bank
 * @line: scratch, the row being converted
 * @lit: scratch, the page being built, one for each channel
 * @error: scratch, what error diffusion hands down to the next row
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
		     u64 *columns);

#endif
