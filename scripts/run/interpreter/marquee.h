/* SPDX-License-Identifier: GPL-2.0-only */
/* Translates the emulated chip's continuous scrolling into the driver's scroll settings. */
#pragma once

#include "layout.h"

/* The values for the driver's scroll_* files. All are zero if nothing is to move. */
struct marquee {
	int dx, dy; /* each is -1, 0 or 1, where 1 is to the right or down in the framebuffer */
	unsigned int first_page, last_page, interval, step, fixed_rows;
};

struct marquee marquee_for(const struct layout *layout, const struct chip *chip);
