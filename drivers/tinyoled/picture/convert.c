// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: picture overview
 *
 * This folder converts a client's pixels to one bit a pixel, and then rotates them into the
 * chip's columns. geometry.h describes the format of the result. The code in this file handles
 * every case, and convert_words.c is a faster way for the common ones.
 *
 * scanout/ calls it. It does no I/O and takes no locks, so the unit tests run it on the host.
 */

#include <linux/bitrev.h>
#include <linux/bits.h>
#include <linux/kernel.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "convert.h"
#include "convert_words.h"

enum { BLUE, GREEN, RED };

/* Copies row @y of the source to @canvas->line, as XRGB8888. */
static void load_row(struct tinyoled_canvas *canvas, const struct tinyoled_source *src,
		     unsigned int y)
{
	const u8 *row = src->pixels + (size_t)y * src->pitch;
	unsigned int mirror = src->format == TINYOLED_MONO_MSB_FIRST ? 7 : 0;
	unsigned int width = canvas->width;

	switch (src->format) {
	case TINYOLED_XRGB8888:
		memcpy(canvas->line.channels, row, width * 4);
		break;
	case TINYOLED_RGB565:
		for (unsigned int x = 0; x < width; x++, row += 2) {
			unsigned int pixel = row[0] | row[1] << 8;
			u8 *out = canvas->line.channels[x];

			/* Repeating the top bits makes full scale 255. */
			out[RED] = (pixel >> 11) * 0x21 >> 2;
			out[GREEN] = (pixel >> 5 & 0x3f) * 0x41 >> 4;
			out[BLUE] = (pixel & 0x1f) * 0x21 >> 2;
		}
		break;
	case TINYOLED_MONO_MSB_FIRST:
	case TINYOLED_MONO_LSB_FIRST:
		for (unsigned int x = 0, i = src->skip; x < width; x++, i++)
			memset(canvas->line.channels[x], -(row[i / 8] >> (i % 8 ^ mirror) & 1), 4);
		break;
	}
}

/*
 * The weights of ITU-R BT.601 in tenths, which gives the in-tree driver's result in 6.1 and
 * 6.12.
 */
static int luminance(const u8 *pixel)
{
	return (3 * pixel[RED] + 6 * pixel[GREEN] + pixel[BLUE]) / 10;
}

/*
 * Lights a pixel if any of its channels reaches the threshold. All channels in a word are
 * compared at once, by adding the amount that carries such a channel into its top bit.
 */
static void convert_row_brightest(struct tinyoled_canvas *canvas, unsigned int y, int threshold)
{
	unsigned int words = DIV_ROUND_UP(canvas->width * 4, sizeof(long));
	unsigned long lift = REPEAT_BYTE(-threshold & 0x7f);

	for (unsigned int i = 0; i < words; i++) {
		unsigned long word = canvas->line.words[i];
		unsigned long sum = (word & REPEAT_BYTE(0x7f)) + lift;
		unsigned long reached = threshold > 128 ? word & sum : word | sum;

		canvas->lit.words[i] |= (reached & REPEAT_BYTE(0x80)) >> (7 - y % 8);
	}
}

static void convert_row_luminance(struct tinyoled_canvas *canvas, unsigned int y, int threshold)
{
	for (unsigned int x = 0; x < canvas->width; x++)
		canvas->lit.channels[x][0] |= (luminance(canvas->line.channels[x]) >= threshold)
					      << y % 8;
}

/* Ordered dithering, which keeps a still picture stable. */
static void convert_row_ordered(struct tinyoled_canvas *canvas, unsigned int y, int threshold)
{
	u8 limits[8];

	/* Compute a row of the 8x8 Bayer matrix. Black and white stay solid at any threshold. */
	for (unsigned int x = 0; x < 8; x++) {
		int rank = 0;

		for (unsigned int bit = 0; bit < 3; bit++)
			rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
		limits[x] = clamp(4 * rank + 2 + threshold - 128, 1, 255);
	}
	for (unsigned int x = 0; x < canvas->width; x++)
		canvas->lit.channels[x][0] |= (luminance(canvas->line.channels[x]) >= limits[x % 8])
					      << y % 8;
}

/* Floyd-Steinberg dithering. Errors are in sixteenths, and error[x + 1] belongs to pixel x. */
static void convert_row_diffusion(struct tinyoled_canvas *canvas, unsigned int y, int threshold)
{
	size_t x, width = canvas->width;
	int left = 0, below = 0;

	for (x = 0; x < width; x++) {
		int level = luminance(canvas->line.channels[x]) +
			    (7 * left + canvas->error[x + 1]) / 16;
		bool lit = level >= threshold;
		int error = lit ? level - 255 : level;

		canvas->lit.channels[x][0] |= lit << y % 8;
		canvas->error[x] = below + 3 * error;
		below = left + 5 * error;
		left = error;
	}
	canvas->error[x] = below;
}

static void (*const convert_row[])(struct tinyoled_canvas *, unsigned int, int) = {
	[TINYOLED_BRIGHTEST] = convert_row_brightest,
	[TINYOLED_LUMINANCE] = convert_row_luminance,
	[TINYOLED_ORDERED] = convert_row_ordered,
	[TINYOLED_DIFFUSION] = convert_row_diffusion,
};

static void convert_page(struct tinyoled_canvas *canvas, const struct tinyoled_source *src,
			 unsigned int top, u8 *page)
{
	memset(&canvas->lit, 0, sizeof(canvas->lit));
	for (unsigned int y = top; y < min(top + 8, canvas->height); y++) {
		load_row(canvas, src, y);
		convert_row[src->conversion](canvas, y, src->threshold);
	}
	for (unsigned int x = 0; x < canvas->width; x++) {
		const u8 *lit = canvas->lit.channels[x];

		page[x] = lit[RED] | lit[GREEN] | lit[BLUE];
	}
}

/**
 * tinyoled_convert() - convert the changed rows of a client's frame
 * @canvas: holds the client's previous frame, and is updated
 * @src: the client's whole frame
 * @y1: the first row that may have changed
 * @y2: the row after the last one that may have changed
 */
void tinyoled_convert(struct tinyoled_canvas *canvas, const struct tinyoled_source *src,
		      unsigned int y1, unsigned int y2)
{
	/* With error diffusion, each pixel depends on all the pixels before it. */
	if (src->conversion == TINYOLED_DIFFUSION) {
		memset(canvas->error, 0, sizeof(canvas->error));
		y1 = 0;
		y2 = canvas->height;
	}

	for (unsigned int top = round_down(y1, 8); top < y2; top += 8) {
		u8 *page = &canvas->pages[top / 8 * canvas->width];

		if (top + 8 > canvas->height ||
		    !tinyoled_convert_page_by_words(src, top, canvas->width, page))
			convert_page(canvas, src, top, page);
	}
}

/* Returns the 64 pixels of column @x from row @top down. Bits beyond the canvas are undefined. */
static u64 canvas_column(const struct tinyoled_canvas *canvas, size_t x, size_t top)
{
	const u8 *byte = &canvas->pages[top / 8 * canvas->width + x];
	u64 bits = 0;

#pragma GCC unroll 8
	for (size_t page = 0; page < TINYOLED_PAGES; page++)
		bits |= (u64)byte[page * canvas->width] << 8 * page;

	return bits;
}

/* Returns @count pixels of row @y from column @left on. Any further bits are undefined. */
static u64 canvas_row(const struct tinyoled_canvas *canvas, unsigned int y, unsigned int left,
		      unsigned int count)
{
	const u8 *page = &canvas->pages[y / 8 * canvas->width + left];
	u64 bits = 0;

	/* Take eight pixels at once. The last group may read into the next page, harmlessly. */
	for (unsigned int x = 0; x < count; x += 8) {
		__le64 group;

		memcpy(&group, page + x, sizeof(group));
		bits |= (u64)tinyoled_pack_low_bits(le64_to_cpu(group) >> y % 8) << x;
	}
	return bits;
}

static u64 reverse_bits(u64 bits)
{
	return (u64)bitrev32(bits) << 32 | bitrev32(bits >> 32);
}

/* Turns a picture of more than 64 rows upside down. */
static void flip_two_banks(u64 *upper, unsigned int width, unsigned int height)
{
	unsigned int spare = 2 * TINYOLED_ROWS - height;
	u64 *lower = upper + width;

	for (unsigned int x = 0; x < width; x++) {
		u64 top = reverse_bits(lower[x]), bottom = reverse_bits(upper[x]);

		upper[x] = spare ? top >> spare | bottom << (TINYOLED_ROWS - spare) : top;
		lower[x] = bottom >> spare;
	}
}

static void flip_one_bank(u64 *columns, unsigned int width, unsigned int height)
{
	for (unsigned int x = 0; x < width; x++)
		columns[x] = reverse_bits(columns[x]) >> (TINYOLED_ROWS - height);
}

/**
 * tinyoled_orient() - rotate and mirror a canvas into a picture for the panel
 * @canvas: the converted frame
 * @orientation: the rotation and mirroring
 * @picture: the result, with one word for each of the panel's columns in each bank that it uses
 *
 * The chip could mirror the picture itself. But a panel that is not centred on the RAM
 * would then need different offsets for each orientation.
 */
void tinyoled_orient(const struct tinyoled_canvas *canvas, struct tinyoled_orientation orientation,
		     u64 *picture)
{
	unsigned int width = orientation.swap_xy ? canvas->height : canvas->width;
	unsigned int height = orientation.swap_xy ? canvas->width : canvas->height;
	u64 *columns = picture;

	for (unsigned int top = 0; top < height; top += TINYOLED_ROWS, columns += width) {
		unsigned int rows = min_t(unsigned int, height - top, TINYOLED_ROWS);
		u64 row_mask = GENMASK_ULL(rows - 1, 0);

		for (unsigned int x = 0; x < width; x++) {
			u64 bits = orientation.swap_xy ? canvas_row(canvas, x, top, rows) :
							 canvas_column(canvas, x, top);

			columns[orientation.flip_x ? width - 1 - x : x] = bits & row_mask;
		}
	}

	if (orientation.flip_y && height > TINYOLED_ROWS)
		flip_two_banks(picture, width, height);
	else if (orientation.flip_y)
		flip_one_bank(picture, width, height);
}
