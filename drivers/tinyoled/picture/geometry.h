/* SPDX-License-Identifier: GPL-2.0-only */
/* The format of a picture, and helpers that work on its columns. */
#ifndef TINYOLED_PICTURE_GEOMETRY_H
#define TINYOLED_PICTURE_GEOMETRY_H

#include <linux/types.h>

/*
 * A picture has one bit for each pixel. Like the copy of the chip's RAM, it is an array of
 * columns. A column is one u64 with row 0 in bit 0. So byte n of a column is the byte that
 * the chip stores in page n, and moving the start line is a rotation.
 *
 * Such an array, of 64 rows, is a bank. A chip with more rows has a second bank, and a
 * picture for that chip has all of the upper bank's columns first.
 */
#define TINYOLED_COLUMNS 132
#define TINYOLED_ROWS	 64
#define TINYOLED_PAGES	 8

/* A column that has @byte in every page. */
#define TINYOLED_EACH_PAGE(byte) (0x0101010101010101ULL * (byte))

/* Returns a byte whose bit n is the lowest bit of byte n. */
static inline u8 tinyoled_pack_low_bits(u64 bytes)
{
	return (bytes & TINYOLED_EACH_PAGE(1)) * 0x0102040810204080ULL >> 56;
}

/* Turns each byte that is not zero into 1. */
static inline u64 tinyoled_flag_nonzero_bytes(u64 bits)
{
	bits |= (bits & TINYOLED_EACH_PAGE(0x7f)) + TINYOLED_EACH_PAGE(0x7f);
	return bits >> 7 & TINYOLED_EACH_PAGE(1);
}

/* Returns a mask of the pages in which the column @bits has any bit set. */
static inline u8 tinyoled_page_mask(u64 bits)
{
	return tinyoled_pack_low_bits(tinyoled_flag_nonzero_bytes(bits));
}

#endif
