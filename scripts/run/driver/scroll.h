/* SPDX-License-Identifier: GPL-2.0-only */
/* Starts and stops the driver's continuous scrolling for a program. */
#pragma once

#include "../interpreter/marquee.h"
#include "driver.h"

/* The driver's scroll_* files, in an order in which any valid values can be written. */
enum scroll_file {
	SCROLL_LAST_PAGE,
	SCROLL_FIRST_PAGE,
	SCROLL_STEP,
	SCROLL_FIXED_ROWS,
	SCROLL_INTERVAL,
	SCROLL_DIRECTION,
	SCROLL_FILE_COUNT
};

struct scroll_settings {
	char text[SCROLL_FILE_COUNT][DRIVER_TEXT_SIZE];
};

struct scroll_state {
	struct marquee running; /* what a program has asked for */
	struct scroll_settings owners; /* the settings from before that */
};

void scroll_update(struct scroll_state *state, const struct driver *driver,
		   const struct marquee *wanted);
