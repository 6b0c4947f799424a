/* SPDX-License-Identifier: GPL-2.0-only */
/* The options of `tinyoled run`. */
#pragma once

#include <stdbool.h>

struct options {
	bool turn; /* turn the picture by 180 degrees */
	bool keep_brightness; /* ignore the program's contrast */
	unsigned int pace_khz; /* take as long as a bus of this speed, unless it is 0 */
	bool pwrite; /* the program may use pread() and pwrite() on the bus */
	bool show_at_exit; /* all other processes may be killed as soon as the program exits */
	bool in_service; /* systemd has started the program, and watches its processes */
};

extern struct options options;

unsigned int parse_number(const char *text);
