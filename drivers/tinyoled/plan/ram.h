/* SPDX-License-Identifier: GPL-2.0-only */
/* The two inputs of a plan: what the chip's RAM holds, and the frame that it should show. */
#ifndef TINYOLED_PICTURE_RAM_H
#define TINYOLED_PICTURE_RAM_H

#include <linux/bitops.h>
#include <linux/bits.h>

#include "windows.h"

/**
 * struct tinyoled_ram - what one bank of the chip's RAM is known to hold
 * @columns: the contents
 * @invalid_pages: a mask of the pages in which @columns cannot be trusted
 * @start_line: the RAM row that is shown at the top of the panel
 * @last_window: the window that was written last, or TINYOLED_NO_WINDOW if that is not known or
 *	was in the other bank
 */
struct tinyoled_ram {
	u64 columns[TINYOLED_COLUMNS];
	u8 invalid_pages;
	u8 start_line;
	struct tinyoled_window last_window;
};

/**
 * struct tinyoled_frame - a picture at its place in one bank of the RAM, for a start line of 0
 * @columns: one for each column of the RAM
 * @rows: how many rows are in view
 * @console: the text console drew it, and may have finished a line before it scrolled
 * @chain_writes: the setting of that name, which allows the update to be a chain
 * @column_scroll_budget_us: the time until the next frame is due, or 0 to forbid a column scroll
 */
struct tinyoled_frame {
	u64 columns[TINYOLED_COLUMNS];
	unsigned int rows;
	bool console;
	bool chain_writes;
	u32 column_scroll_budget_us;
};

/* Returns a mask of the frame's rows that are in view. */
static inline u64 tinyoled_rows_in_view(const struct tinyoled_frame *frame)
{
	return GENMASK_ULL(frame->rows - 1, 0);
}

/* Returns a mask of the RAM rows that are not shown at the current start line. */
static inline u64 tinyoled_hidden_rows(const struct tinyoled_ram *ram,
				       const struct tinyoled_frame *frame)
{
	return ~rol64(tinyoled_rows_in_view(frame), ram->start_line);
}

/* Returns the bits of RAM column @x that would show a wrong pixel at @start_line. */
static inline u64 tinyoled_wrong_bits(const struct tinyoled_ram *ram,
				      const struct tinyoled_frame *frame, size_t x,
				      unsigned int start_line)
{
	return (ram->columns[x] ^ rol64(frame->columns[x], start_line)) &
	       rol64(tinyoled_rows_in_view(frame), start_line);
}

#endif
