/* SPDX-License-Identifier: GPL-2.0-only */
/* The emulated chip: its registers and its RAM. */
#pragma once

#include "chip_types.h"

#define CHIP_COLUMNS 132
#define CHIP_PAGES   8
#define CHIP_ROWS    64

enum addressing_mode { MODE_HORIZONTAL, MODE_VERTICAL, MODE_PAGE };

/* The registers that decide which bit of RAM each of the chip's pins shows. */
struct scan_regs {
	uint8_t rows, offset, start_line;
	bool remap, reverse, alternate, halves_swapped;
};

/* All registers that decide what the panel shows, apart from its brightness. */
struct display_regs {
	struct scan_regs scan;
	bool on, invert, all_on;
};

/* The settings of the chip's continuous scrolling. */
struct scroll_regs {
	bool active;
	int8_t right; /* 1 for the datasheet's "right", -1 for its "left", or 0 */
	uint8_t rows_up; /* how many rows each step moves up */
	uint8_t first_page, last_page; /* the pages that move sideways */
	uint8_t area_top, area_rows; /* the rows that move vertically */
	uint8_t interval_code;
};

/* The place of one byte in RAM. */
struct ram_address {
	uint8_t page, column;
};

/* The emulated chip. It must not contain pointers, because processes share it. */
struct chip {
	uint8_t kind;
	struct display_regs display;
	struct scroll_regs scroll;
	bool ram_moved; /* a command has moved the RAM's contents since the last frame */
	uint8_t contrast;
	bool contrast_set; /* the program has set it, and the driver has not been told yet */

	uint8_t mode;
	struct ram_address pointer, first, last; /* the RAM pointer, and the window's corners */
	bool read_modify_write; /* an SH1106 is in that mode */
	uint8_t saved_column;
	bool dummy_read_done;

	uint8_t command[8];
	uint8_t received;
	uint8_t ram[CHIP_PAGES][CHIP_COLUMNS];
};

int chip_find_kind(const char *name);
void chip_reset(struct chip *chip, int kind);
const struct chip_type *chip_type(const struct chip *chip);
unsigned int chip_columns(const struct chip *chip);
struct ram_address chip_next_address(const struct chip *chip);
bool chip_write_command(struct chip *chip, uint8_t byte);
void chip_write_data(struct chip *chip, uint8_t byte);
uint8_t chip_read_byte(struct chip *chip, bool data);
