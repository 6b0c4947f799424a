/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PICTURE_RAM_H
#define TINYOLED_PICTURE_RAM_H

#include <linux/bitops.h>
#include <linux/bits.h>

#include "windows.h"

/**
 * struct tinyoled_ram - what a bank of the chip is known to hold
 * @columns: the RAM
 * @invalid_pages: mask of the pages in which @columns cannot be trusted
 * @start_line: the RAM row at the top of the glass
 * @last_window: the window written last, if that was in this bank
 * @first_page: the chip's number for the bank's page 0
 * @lower_bank: the next bank, if any
 */
struct tinyoled_ram {
	u64 columns[TINYOLED_COLUMNS];
	u8 invalid_pages;
	u8 start_line;
	struct tinyoled_window last_window;
	u8 first_page;
	struct tinyoled_ram *lower_bank;
};

/**
 * struct tinyoled_frame - a picture as the glass is to show it
 * @columns: one for each of the RAM's
 * @rows: how many of them are in view
 * @console: it comes from a text console, which ends its last line and then scrolls
 * @column_scroll_budget_us: how long a slide may take before the next frame is due; 0 forbids one
 * @lower_bank: the part of it that is for the next bank, if any
 */
struct tinyoled_frame {
	u64 columns[TINYOLED_COLUMNS];
	unsigned int rows;
	bool console;
	u32 column_scroll_budget_us;
	struct tinyoled_frame *lower_bank;
};

static inline u64 tinyoled_rows_in_view(const struct tinyoled_frame *frame)
{
	return GENMASK_ULL(frame->rows - 1, 0);
}

static inline u64 tinyoled_hidden_rows(const struct tinyoled_ram *ram,
				       const struct tinyoled_frame *frame)
{
	return ~rol64(tinyoled_rows_in_view(frame), ram->start_line);
}

/* The bits of RAM column @x that would be wrong at @start_line. Hidden rows never are. */
static inline u64 tinyoled_wrong_bits(const struct tinyoled_ram *ram,
				      const struct tinyoled_frame *frame, size_t x,
				      unsigned int start_line)
{
	return (ram->columns[x] ^ rol64(frame->columns[x], start_line)) &
	       rol64(tinyoled_rows_in_view(frame), start_line);
}

#endif
