// SPDX-License-Identifier: GPL-2.0-only
/* Holds the conversions against plain pixel-by-pixel versions of them. */

#include "fixture.h"

static const u8 bayer[8][8] = {
	{ 0, 32, 8, 40, 2, 34, 10, 42 },  { 48, 16, 56, 24, 50, 18, 58, 26 },
	{ 12, 44, 4, 36, 14, 46, 6, 38 }, { 60, 28, 52, 20, 62, 30, 54, 22 },
	{ 3, 35, 11, 43, 1, 33, 9, 41 },  { 51, 19, 59, 27, 49, 17, 57, 25 },
	{ 15, 47, 7, 39, 13, 45, 5, 37 }, { 63, 31, 55, 23, 61, 29, 53, 21 },
};

static const int depths[] = { 32, 16, 1, 1 };

static struct tinyoled_canvas canvas;
static struct tinyoled_source src;
static int carried[TINYOLED_COLUMNS + 1][TINYOLED_COLUMNS + 2];

static void colour(unsigned int x, unsigned int y, int *r, int *g, int *b)
{
	const u8 *p;

	x += src.skip;
	p = src.pixels + y * src.pitch + x * depths[src.format] / 8;
	if (src.format == TINYOLED_XRGB8888) {
		*r = p[2], *g = p[1], *b = p[0];
	} else if (src.format == TINYOLED_RGB565) {
		*r = p[1] >> 3, *g = (p[1] & 7) << 3 | p[0] >> 5, *b = p[0] & 31;
		*r = *r << 3 | *r >> 2, *g = *g << 2 | *g >> 4, *b = *b << 3 | *b >> 2;
	} else {
		u8 bit = src.format == TINYOLED_MONO_LSB_FIRST ? 1 << x % 8 : 0x80 >> x % 8;

		*r = *g = *b = *p & bit ? 255 : 0;
	}
}

/* To be called for each pixel in reading order. */
static bool expected(unsigned int x, unsigned int y)
{
	int r, g, b, level, error, threshold = src.threshold;

	colour(x, y, &r, &g, &b);
	level = (3 * r + 6 * g + b) / 10;

	switch (src.conversion) {
	case TINYOLED_BRIGHTEST:
		return r >= threshold || g >= threshold || b >= threshold;
	case TINYOLED_LUMINANCE:
		return level >= threshold;
	case TINYOLED_ORDERED:
		return level == 255 ||
		       (level && level - threshold >= 4 * bayer[y % 8][x % 8] - 126);
	default:
		level += carried[y][x + 1] / 16;
		error = level >= threshold ? level - 255 : level;
		carried[y][x + 2] += 7 * error;
		carried[y + 1][x] += 3 * error;
		carried[y + 1][x + 1] += 5 * error;
		carried[y + 1][x + 2] += error;
		return level >= threshold;
	}
}

static void check(struct tinyoled_orientation orientation)
{
	unsigned int width = orientation.swap_xy ? canvas.height : canvas.width;
	unsigned int height = orientation.swap_xy ? canvas.width : canvas.height;
	u64 got[DIV_ROUND_UP(height, 64) * width], want[ARRAY_SIZE(got)];

	memset(want, 0, sizeof(want));
	memset(carried, 0, sizeof(carried));
	for (unsigned int y = 0; y < canvas.height; y++) {
		for (unsigned int x = 0; x < canvas.width; x++) {
			unsigned int gx = orientation.swap_xy ? y : x,
				     gy = orientation.swap_xy ? x : y;

			gx = orientation.flip_x ? width - 1 - gx : gx;
			gy = orientation.flip_y ? height - 1 - gy : gy;
			want[gy / 64 * width + gx] |= (u64)expected(x, y) << gy % 64;
		}
	}
	tinyoled_orient(&canvas, orientation, got);
	CHECK(!memcmp(got, want, sizeof(got)), "format %d, conversion %d, threshold %u, %ux%u\n",
	      src.format, src.conversion, src.threshold, canvas.width, canvas.height);
}

static void test_random_picture(void)
{
	struct tinyoled_orientation orientation = { random_below(2), random_below(2),
						    random_below(2) };
	unsigned int banks = 1 + random_below(2), columns = banks > 1 ? 128 : 132, row_len, size,
		     y1, y2;
	u8 *pixels;

	canvas.width = random_below(4) ? 1 + random_below(columns) : columns;
	canvas.height = random_below(4) ? 1 + random_below(64 * banks) : 64 * banks;
	canvas.pages = realloc(canvas.pages, banks * TINYOLED_CANVAS_BYTES);
	if (orientation.swap_xy)
		swap(canvas.width, canvas.height);
	src = (struct tinyoled_source){ .format = random_below(4),
					.conversion = random_below(4),
					.threshold = 1 + random_below(255) };
	if (!random_below(4))
		src = (struct tinyoled_source){ .threshold = 128 };
	src.skip = depths[src.format] == 1 ? random_below(8) : 0;
	row_len = DIV_ROUND_UP((src.skip + canvas.width) * depths[src.format], 8);
	src.pitch = row_len + random_below(2) * random_below(9);

	/* Exactly the size, so that ASan sees any read beyond it. */
	size = src.pitch * (canvas.height - 1) + row_len;
	pixels = malloc(size);
	src.pixels = pixels;
	for (unsigned int i = 0; i < size; i++)
		pixels[i] = random();
	tinyoled_convert(&canvas, &src, 0, canvas.height);
	check(orientation);

	y1 = random_below(canvas.height);
	y2 = y1 + 1 + random_below(canvas.height - y1);
	for (unsigned int i = y1 * src.pitch; i < min(y2 * src.pitch, size); i++)
		pixels[i] = random();
	tinyoled_convert(&canvas, &src, y1, y2);
	check(orientation);
	free(pixels);
}

/* Every level of every channel, the unused byte too, at every threshold. */
static void test_every_level(void)
{
	static _Alignas(8) u8 pixels[4][256][4];

	for (int i = 0; i < 4 * 256; i++)
		pixels[i / 256][i % 256][i / 256] = i;
	canvas.width = 128;
	canvas.height = 8;
	canvas.pages = malloc(TINYOLED_CANVAS_BYTES);
	src = (struct tinyoled_source){ (u8 *)pixels, 128 * 4 };
	for (src.threshold = 1; src.threshold < 256; src.threshold++) {
		tinyoled_convert(&canvas, &src, 0, 8);
		check((struct tinyoled_orientation){});
	}
}

/*
 * Aligned rows take the fast conversion. Every colour of RGB565 is tried, and as many random
 * ones of XRGB8888, with each threshold for a part of them.
 */
static void test_aligned_rows(enum tinyoled_format format, enum tinyoled_conversion conversion)
{
	static _Alignas(8) u16 pixels[128 * 8 * 2];

	src = (struct tinyoled_source){ (u8 *)pixels, 128 * depths[format] / 8, 0, format,
					conversion };
	for (unsigned int round = 0; round < 4 * 255; round++) {
		for (unsigned int i = 0; i < ARRAY_SIZE(pixels); i++)
			pixels[i] = format == TINYOLED_RGB565 ? (1024 * round + i) * 40503 :
								random();
		src.threshold = 1 + round % 255;
		tinyoled_convert(&canvas, &src, 0, 8);
		check((struct tinyoled_orientation){});
	}
}

int main(void)
{
	test_every_level();
	test_aligned_rows(TINYOLED_XRGB8888, TINYOLED_LUMINANCE);
	test_aligned_rows(TINYOLED_RGB565, TINYOLED_LUMINANCE);
	test_aligned_rows(TINYOLED_RGB565, TINYOLED_BRIGHTEST);
	for (int seed = 1; seed <= 3000; seed++) {
		srandom(seed);
		test_random_picture();
	}
	return 0;
}
