/* SPDX-License-Identifier: GPL-2.0-only */
/* Guesses whether a program that talks to an SH1106 was written for an SSD1306. */
#pragma once

#include "layout.h"

/* A run is a series of data bytes with no command between them. */
struct guess {
	bool is_for_ssd1306;
	bool relies_on_window; /* the data needs addressing that only an SSD1306 has */
	bool was_initialised; /* a new program may have begun, and has sent no data yet */
	uint8_t run_start; /* the SH1106's column at which this run began */
	unsigned int run_length;
};

void guess_from_command(struct guess *guess, const struct layout *layout, uint8_t opcode);
void guess_from_data(struct guess *guess, const struct chip *sh1106, const struct chip *ssd1306);
