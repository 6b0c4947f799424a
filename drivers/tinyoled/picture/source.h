/* SPDX-License-Identifier: GPL-2.0-only */
/* Describes a client's pixels, and the rule that reduces each of them to one bit. */
#ifndef TINYOLED_PICTURE_SOURCE_H
#define TINYOLED_PICTURE_SOURCE_H

#include <linux/types.h>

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
 * struct tinyoled_source - a client's pixels, and how to convert them
 * @pixels: the byte that holds the top left pixel
 * @pitch: the bytes from one row to the next
 * @skip: in the mono formats, how many pixels of that byte come before the top left one
 * @format: the format of @pixels
 * @conversion: how a colour is reduced to one bit
 * @threshold: the level from which a pixel is lit, from 1 to 255
 */
struct tinyoled_source {
	const u8 *pixels;
	unsigned int pitch;
	unsigned int skip;
	enum tinyoled_format format;
	enum tinyoled_conversion conversion;
	unsigned int threshold;
};

#endif
