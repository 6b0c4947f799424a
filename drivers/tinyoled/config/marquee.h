/* SPDX-License-Identifier: GPL-2.0-only */
/* The settings of the chip's continuous scrolling, in the form that its commands take. */
#ifndef TINYOLED_CONFIG_MARQUEE_H
#define TINYOLED_CONFIG_MARQUEE_H

#include "../picture/geometry.h"

/* The values of the setting scroll_direction, as the viewer sees them. */
enum tinyoled_direction {
	TINYOLED_MOVE_NONE,
	TINYOLED_MOVE_LEFT,
	TINYOLED_MOVE_RIGHT,
	TINYOLED_MOVE_UP,
	TINYOLED_MOVE_UP_LEFT,
	TINYOLED_MOVE_UP_RIGHT,
	TINYOLED_MOVE_DOWN,
	TINYOLED_MOVE_DOWN_LEFT,
	TINYOLED_MOVE_DOWN_RIGHT,
};

/**
 * struct tinyoled_marquee - the chip's continuous scrolling, which runs without any bus traffic
 * @dx: 1 for the chip's "right", -1 for its "left", or 0
 * @rows_up: how many rows each step moves up, or 0
 * @first_page: the first page that moves sideways
 * @last_page: the last page that moves sideways
 * @interval_code: the chip's code for the time between steps
 * @area_top: the first row that moves vertically
 * @area_rows: how many rows move vertically
 *
 * All fields are zero if there is no marquee.
 */
struct tinyoled_marquee {
	s8 dx;
	u8 rows_up;
	u8 first_page, last_page;
	u8 interval_code;
	u8 area_top, area_rows;
};

static inline bool tinyoled_marquee_is_active(const struct tinyoled_marquee *marquee)
{
	return marquee->dx || marquee->rows_up;
}

/*
 * A marquee's pages and rows count from the top of RAM. So the picture must begin there,
 * unless every page moves sideways and nothing moves vertically.
 */
static inline bool tinyoled_marquee_needs_start_line_zero(const struct tinyoled_marquee *marquee)
{
	return marquee->rows_up ||
	       (marquee->dx && marquee->last_page - marquee->first_page < TINYOLED_PAGES - 1);
}

#endif
