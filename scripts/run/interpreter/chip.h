/* SPDX-License-Identifier: GPL-2.0-only */
/* The emulated chip: its registers and its RAM. */
#ifndef RUN_CHIP_H
#define RUN_CHIP_H

#include <stdbool.h>
#include <stdint.h>

#define CHIP_COLUMNS 132
#define CHIP_PAGES   8

enum chip_kind { CHIP_SSD1306, CHIP_SSD1315, CHIP_SSD1309, CHIP_SSD1305, CHIP_SH1106 };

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

/* The place of one byte in RAM. */
struct ram_address {
	uint8_t page, column;
};

/* The emulated chip. It must not contain pointers, because processes share it. */
struct chip {
	uint8_t kind;
	struct display_regs display;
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

void chip_reset(struct chip *chip, enum chip_kind kind);
unsigned int chip_columns(const struct chip *chip);
struct ram_address chip_next_address(const struct chip *chip);
void chip_write_command(struct chip *chip, uint8_t byte);
void chip_write_data(struct chip *chip, uint8_t byte);
uint8_t chip_read_byte(struct chip *chip, bool data);

#endif
