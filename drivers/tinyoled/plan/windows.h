/* SPDX-License-Identifier: GPL-2.0-only */
/* Windows, which are the rectangles of RAM that an update writes, and how they are chosen. */
#ifndef TINYOLED_PICTURE_WINDOWS_H
#define TINYOLED_PICTURE_WINDOWS_H

#include <linux/types.h>

#include "../bus/cost.h"
#include "../picture/geometry.h"

/*
 * This many windows cost about as much as all of the RAM. Room for more would push a
 * panel's allocation into the next slab size.
 */
#define TINYOLED_MAX_WINDOWS 152

/* A rectangle of RAM: columns x1 to x2 of pages p1 to p2, inclusive. */
struct tinyoled_window {
	u8 x1, x2;
	u8 p1, p2;
};

/* Stands for an unknown RAM pointer. It shares no range or column nibble with a real window. */
#define TINYOLED_NO_WINDOW ((struct tinyoled_window){ 0xff, 0xff, 0xff, 0xff })

/* The commands that may have to be sent before a window's data. */
enum tinyoled_addressing {
	TINYOLED_SET_COLUMN_RANGE = 0x01,
	TINYOLED_SET_PAGE_RANGE = 0x02,
	TINYOLED_SET_PAGE = 0x04,
	TINYOLED_SET_COLUMN_LOW = 0x08,
	TINYOLED_SET_COLUMN_HIGH = 0x10,
};

/**
 * struct tinyoled_window_list - the windows of an update
 * @cost: their total cost in bus clocks
 * @count: how many there are
 * @chained: they are to be sent as a chain, which chain.c explains
 * @windows: the windows, in the order in which to send them
 */
struct tinyoled_window_list {
	unsigned int cost;
	unsigned int count;
	bool chained;
	struct tinyoled_window windows[TINYOLED_MAX_WINDOWS];
};

/* Neighbouring columns in which the same pages are dirty. @pages is a mask. */
struct tinyoled_span {
	u8 x1, x2;
	u8 pages;
};

/**
 * struct tinyoled_planner - the inputs and the scratch space for planning updates
 * @cost: the cost of using the bus
 * @columns: the width of the RAM
 * @page_mode: the chip is always in page addressing mode, so each window is one page high
 * @nibbles_set_pointer: a command for one nibble of the column is known to leave the rest of the
 *	RAM pointer as it is
 * @can_chain: the windows may be sent as a chain
 * @window_bytes: how many data bytes cost as much as one more window
 * @spans: the dirty bytes of the current update
 * @span_count: the length of @spans
 * @draft: the list that is being tried
 * @early: the windows to write before the start line moves
 * @moved: the windows to write after the start line has moved, or after a column scroll
 * @in_place: the windows to write if nothing moves
 */
struct tinyoled_planner {
	struct tinyoled_cost cost;
	unsigned int columns;
	bool page_mode;
	bool nibbles_set_pointer;
	bool can_chain;

	unsigned int window_bytes;
	struct tinyoled_span spans[TINYOLED_COLUMNS];
	unsigned int span_count;
	struct tinyoled_window_list draft;
	struct tinyoled_window_list early, moved, in_place;
};

unsigned int tinyoled_page_addressing(const struct tinyoled_planner *pl,
				      struct tinyoled_window last, struct tinyoled_window next);
unsigned int tinyoled_addressing_needed(const struct tinyoled_planner *pl,
					struct tinyoled_window last, struct tinyoled_window next);
void tinyoled_choose_windows(struct tinyoled_planner *pl, const u8 *dirty,
			     struct tinyoled_window last, struct tinyoled_window_list *list);

#endif
