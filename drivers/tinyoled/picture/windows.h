/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PICTURE_WINDOWS_H
#define TINYOLED_PICTURE_WINDOWS_H

#include <linux/types.h>

#include "../bus/cost.h"
#include "geometry.h"

/* So many cost about as much as all of the RAM. More would double a panel's slab. */
#define TINYOLED_MAX_WINDOWS 152

/* Columns x1 to x2 of pages p1 to p2, inclusive. */
struct tinyoled_window {
	u8 x1, x2;
	u8 p1, p2;
};

/* Differs from every real window in both ranges, and in each column nibble. */
#define TINYOLED_NO_WINDOW ((struct tinyoled_window){ 0xff, 0xff, 0xff, 0xff })

/* What has to be sent before a window's data. */
enum tinyoled_addressing {
	TINYOLED_SET_COLUMN_RANGE = 0x01,
	TINYOLED_SET_PAGE_RANGE = 0x02,
	TINYOLED_SET_PAGE = 0x04,
	TINYOLED_SET_COLUMN_LOW = 0x08,
	TINYOLED_SET_COLUMN_HIGH = 0x10,
};

/* Windows in the order to send them. */
struct tinyoled_window_list {
	unsigned int cost;
	unsigned int count;
	struct tinyoled_window windows[TINYOLED_MAX_WINDOWS];
};

/* Neighbouring columns in which the same pages are dirty. */
struct tinyoled_span {
	u8 x1, x2;
	u8 pages;
};

/**
 * struct tinyoled_planner - what a cover depends on, and room to make one
 * @cost: of the bus
 * @columns: width of the RAM
 * @page_mode: the chip has page addressing only
 * @window_bytes: scratch, how many data bytes cost as much as one more window
 * @spans: scratch
 * @draft: scratch
 * @early: scratch
 * @moved: scratch
 * @in_place: scratch
 */
struct tinyoled_planner {
	struct tinyoled_cost cost;
	unsigned int columns;
	bool page_mode;

	unsigned int window_bytes;
	struct tinyoled_span spans[TINYOLED_COLUMNS];
	struct tinyoled_window_list draft;
	struct tinyoled_window_list early, moved, in_place;
};

unsigned int tinyoled_addressing_needed(const struct tinyoled_planner *pl,
					struct tinyoled_window last, struct tinyoled_window next);
void tinyoled_choose_windows(struct tinyoled_planner *pl, const u8 *dirty,
			     struct tinyoled_window last, struct tinyoled_window_list *list);

#endif
