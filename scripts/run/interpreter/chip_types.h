/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between the chips that can be emulated. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct chip_type {
	const char *name;
	uint8_t columns;
	bool is_like_sh1106; /* it has only page mode, can read its RAM, and remaps when it shows */

	/* The first parameter of a marquee is the size of its sideways step, and not a dummy. */
	bool horizontal_has_step;
	bool diagonal_has_step;
	uint16_t intervals[8]; /* for each code, the scans between two steps */
	uint8_t parameter_counts[256]; /* of the commands that differ between chips */
};

/* The last entry has no name. A chip's index in this table is called its kind. */
extern const struct chip_type chip_types[];
