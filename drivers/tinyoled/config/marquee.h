/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_MARQUEE_H
#define TINYOLED_CONFIG_MARQUEE_H

#include "../picture/geometry.h"

/* Continuous scrolling in the chip's terms: all zero when there is none. */
struct tinyoled_marquee {
	s8 dx; /* 1 is the chip's "right" */
	u8 rows_up; /* each step */
	u8 first_page, last_page;
	u8 interval_code;
	u8 area_top, area_rows;
};

static inline bool tinyoled_marquee_is_active(const struct tinyoled_marquee *marquee)
{
	return marquee->dx || marquee->rows_up;
}

/* Pages and rows count from the top of RAM, so the picture must begin there unless all move. */
static inline bool tinyoled_marquee_needs_start_line_zero(const struct tinyoled_marquee *marquee)
{
	return marquee->rows_up ||
	       (marquee->dx && marquee->last_page - marquee->first_page < TINYOLED_PAGES - 1);
}

#endif
