/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RUN_CHIP_H
#define RUN_CHIP_H

#include <stdbool.h>
#include <stdint.h>

#define CHIP_COLUMNS 132
#define CHIP_PAGES   8

enum chip_kind { CHIP_SSD1306, CHIP_SSD1315, CHIP_SSD1309, CHIP_SSD1305, CHIP_SH1106 };

/* The registers that decide which bit of RAM a pin shows. */
struct scan {
	uint8_t rows, offset, start_line;
	bool remap, reverse, alternate, halves_swapped;
};

/* Those that decide what the glass shows, but for its brightness. */
struct view {
	struct scan scan;
	bool on, invert, all_on;
};

/* One byte of RAM. */
struct cell {
	uint8_t page, column;
};

/* The chip that a program believes it has. It holds no pointers, for processes share it. */
struct chip {
	uint8_t kind;
	struct view view;
	uint8_t contrast;
	bool contrast_set; /* since someone cleared this */

	uint8_t mode;
	struct cell at, first, last; /* the pointer, and the window */
	bool modifying; /* an SH1106's read-modify-write */
	uint8_t modify_from;
	bool primed; /* the dummy byte has been read */

	uint8_t command[8];
	uint8_t received;
	uint8_t ram[CHIP_PAGES][CHIP_COLUMNS];
};

void chip_reset(struct chip *chip, enum chip_kind kind);
unsigned int chip_columns(const struct chip *chip);
struct cell chip_next_cell(const struct chip *chip);
void chip_command(struct chip *chip, uint8_t byte);
void chip_data(struct chip *chip, uint8_t byte);
uint8_t chip_read(struct chip *chip, bool data);

#endif
