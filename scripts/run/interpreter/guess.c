// SPDX-License-Identifier: GPL-2.0-only
/*
 * Guesses whether a program that talks to an SH1106 was written for an SSD1306.
 *
 * The initialisation does not tell, because luma.oled, u8g2 and periph.io send an SSD1306's
 * commands to both chips. The way in which the data is addressed does. An SSD1306 has 128
 * columns, and can step through a window by itself. An SH1106 has 132 columns, of which most
 * panels hide the first two, and needs commands for each page.
 */

#include "guess.h"

#define SSD1306_COLUMNS 128

static void judge_finished_run(struct guess *guess, const struct layout *layout)
{
	unsigned int end = guess->run_start + guess->run_length;
	bool hides_first_columns = layout->width == SSD1306_COLUMNS && layout->col_offset;

	if (end > SSD1306_COLUMNS)
		guess->is_for_ssd1306 = false;
	else if (hides_first_columns && !guess->run_start && end == SSD1306_COLUMNS)
		guess->is_for_ssd1306 = true;
}

/* Call after each command, as an SSD1306 would split the bytes into commands. */
void guess_from_command(struct guess *guess, const struct layout *layout, uint8_t opcode)
{
	if (guess->run_length && !guess->relies_on_window)
		judge_finished_run(guess, layout);
	guess->run_length = 0;

	switch (opcode) {
	case 0x00 ... 0x1f: /* the column, as both chips take it */
		guess->relies_on_window = false;
		break;
	case 0x21 ... 0x22:
		guess->relies_on_window = true;
		break;
	case 0xa8: /* the multiplex ratio, which only an initialisation sets */
		guess->was_initialised = true;
		break;
	}
}

/* Call before each data byte is given to the two chips. */
void guess_from_data(struct guess *guess, const struct chip *sh1106, const struct chip *ssd1306)
{
	if (!guess->run_length++)
		guess->run_start = sh1106->pointer.column;

	/* A run that goes past the SH1106's last column expects the next page to follow. */
	if (guess->run_start + guess->run_length > CHIP_COLUMNS && ssd1306->mode != MODE_PAGE)
		guess->relies_on_window = true;

	if (guess->relies_on_window || guess->was_initialised)
		guess->is_for_ssd1306 = guess->relies_on_window;
	guess->was_initialised = false;
}
