// SPDX-License-Identifier: GPL-2.0-only
/*
 * Converts the common formats a machine word at a time, with the same results as the general
 * code in convert.c. A word holds one to four pixels, and arithmetic on it works on all of them
 * at once. The words are unsigned longs, because a 32-bit CPU such as the Pi Zero's takes more
 * than twice as long over 64 bits.
 *
 * Each rule below takes a word of pixels. In its result, a pixel is lit if the top bit of any
 * of that pixel's bytes is set. All other bits are 0.
 */

#include <linux/kernel.h>

#include "convert_words.h"

/* A word that has @value in each of its pixels of 16 or 32 bits. */
#define EACH_16(value) (~0UL / 0xffff * (value))
#define EACH_32(value) (~0UL / 0xffffffff * (value))

/* Adding this to a number of up to 15 bits sets bit 15 if the number is at least @limit. */
#define BIAS(limit) (0x8000UL - (limit))

/* This rule is only for a threshold of 128, which a channel reaches if its top bit is set. */
static unsigned long xrgb8888_top_bits(unsigned long word, unsigned int threshold)
{
	return word & EACH_32(0x00808080);
}

/* The limits are the lowest levels of 5 and of 6 bits that reach the threshold once widened. */
static unsigned long rgb565_brightest(unsigned long word, unsigned int threshold)
{
	unsigned int limit5 = DIV_ROUND_UP(threshold << 2, 0x21);
	unsigned int limit6 = DIV_ROUND_UP(threshold << 4, 0x41);
	unsigned long red = (word >> 1 & EACH_16(0x1f << 10)) + EACH_16(BIAS(limit5 << 10));
	unsigned long green = (word & EACH_16(0x3f << 5)) + EACH_16(BIAS(limit6 << 5));
	unsigned long blue = (word & EACH_16(0x1f)) + EACH_16(BIAS(limit5));

	return (red | green | blue) & EACH_16(0x8000);
}

/*
 * The multiplications gather 3 * red + 6 * green + blue in the upper half of each pixel. What
 * they leave in the lower halves is too small to carry into it.
 */
static unsigned long xrgb8888_luminance(unsigned long word, unsigned int threshold)
{
	unsigned long red_and_blue = (word & EACH_32(0x00ff00ff)) * (1 << 16 | 3);
	unsigned long green = (word & EACH_32(0x0000ff00)) * (6 << 8);

	return (red_and_blue + green + EACH_32(BIAS(10 * threshold) << 16)) & EACH_32(0x80000000);
}

/* Each channel is first widened to 8 bits, by repeating its top bits. */
static unsigned long rgb565_luminance(unsigned long word, unsigned int threshold)
{
	unsigned long red = (word >> 11 & EACH_16(0x1f)) * 0x21 >> 2 & EACH_16(0xff);
	unsigned long green = (word >> 5 & EACH_16(0x3f)) * 0x41 >> 4 & EACH_16(0xff);
	unsigned long blue = (word & EACH_16(0x1f)) * 0x21 >> 2 & EACH_16(0xff);

	return (3 * (red + 2 * green) + blue + EACH_16(BIAS(10 * threshold))) & EACH_16(0x8000);
}

/*
 * Converts eight rows of @width pixels of @depth bits. It is inlined into each caller, so that
 * @rule is inlined into its loop.
 */
static __always_inline void convert_page(const struct tinyoled_source *src, const u8 *pixels,
					 size_t width, u8 *page, unsigned int depth,
					 unsigned long (*rule)(unsigned long, unsigned int))
{
	unsigned int threshold = src->threshold;
	size_t pitch = src->pitch;

	for (u8 *end = page + width; page < end; pixels += sizeof(long)) {
		unsigned long bits = 0;

#pragma GCC unroll 8
		for (size_t y = 0; y < 8; y++)
			bits = bits >> 1 |
			       rule(*(const unsigned long *)(pixels + y * pitch), threshold);

		/* Combine each pixel's bytes in its lowest one. */
		if (depth == 32)
			bits |= bits >> 16;
		bits |= bits >> 8;
#pragma GCC unroll 4
		for (unsigned int shift = 0; shift < BITS_PER_LONG; shift += depth)
			*page++ = bits >> shift;
	}
}

/**
 * tinyoled_convert_page_by_words() - convert eight rows quickly, if that is possible
 * @src: the client's whole frame
 * @top: the first of the rows
 * @width: their length in pixels
 * @page: the result, with one byte for each column
 *
 * Return: false if this format, conversion or alignment needs the general code.
 */
bool tinyoled_convert_page_by_words(const struct tinyoled_source *src, unsigned int top,
				    unsigned int width, u8 *page)
{
	bool xrgb8888 = src->format == TINYOLED_XRGB8888, rgb565 = src->format == TINYOLED_RGB565;
	bool brightest = src->conversion == TINYOLED_BRIGHTEST;
	bool luminance = src->conversion == TINYOLED_LUMINANCE;
	const u8 *pixels = src->pixels + (size_t)top * src->pitch;

	if (IS_ENABLED(CONFIG_CPU_BIG_ENDIAN) ||
	    !IS_ALIGNED((uintptr_t)pixels | src->pitch | width * (rgb565 ? 2 : 4), sizeof(long)))
		return false;

	if (xrgb8888 && brightest && src->threshold == 128)
		convert_page(src, pixels, width, page, 32, xrgb8888_top_bits);
	else if (xrgb8888 && luminance)
		convert_page(src, pixels, width, page, 32, xrgb8888_luminance);
	else if (rgb565 && brightest)
		convert_page(src, pixels, width, page, 16, rgb565_brightest);
	else if (rgb565 && luminance)
		convert_page(src, pixels, width, page, 16, rgb565_luminance);
	else
		return false;

	return true;
}
