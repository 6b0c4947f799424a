// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reads the options of `tinyoled run`. They are passed in the environment, so that they reach
 * the program's children. `tinyoled run --service` writes these names into unit files, so they
 * must keep their meaning.
 */

#include <stdlib.h>

#include "options.h"

struct options options;

/* Returns the number at the start of @text. strtoul() would tie the library to the newest libc. */
unsigned int parse_number(const char *text)
{
	unsigned int value = 0;

	for (; text && *text >= '0' && *text <= '9'; text++)
		value = 10 * value + *text - '0';
	return value;
}

static __attribute__((constructor)) void read_options(void)
{
	options.turn = parse_number(getenv("TINYOLED_TURN"));
	options.keep_brightness = parse_number(getenv("TINYOLED_KEEP_BRIGHTNESS"));
	options.pace_khz = parse_number(getenv("TINYOLED_PACE"));
	options.pwrite = parse_number(getenv("TINYOLED_PWRITE"));
	options.show_at_exit = parse_number(getenv("TINYOLED_SHOW_AT_EXIT"));
	options.in_service = options.show_at_exit && getenv("INVOCATION_ID");
}
