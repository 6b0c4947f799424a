// SPDX-License-Identifier: GPL-2.0-only
/* Emulates a chip: it carries out the commands and data that a program sends. */

#include <string.h>

#include "chip.h"

/* clang-format off */
/*
 * How many parameters the commands have that are the same on all chips. A chip that lacks a
 * command treats its parameters as further commands. The exceptions are the SSD1306's windows
 * and marquees. No program means those parameters as commands, so they are skipped.
 */
static const uint8_t common_parameter_counts[256] = {
	[0x21] = 2,	/* columns */
	[0x22] = 2,	/* pages */
	[0x81] = 1,	/* contrast */
	[0xa3] = 2,	/* a marquee's area */
	[0xa8] = 1,	/* multiplex ratio */
	[0xd3] = 1,	/* display offset */
	[0xd5] = 1,	/* clock */
	[0xd9] = 1,	/* precharge */
	[0xda] = 1,	/* COM pins */
	[0xdb] = 1,	/* deselect level */
}; /* clang-format on */

/* Returns the kind of the chip with this name, or -1 if it cannot be emulated. */
int chip_find_kind(const char *name)
{
	for (int kind = 0; chip_types[kind].name; kind++)
		if (!strcmp(name, chip_types[kind].name))
			return kind;
	return -1;
}

const struct chip_type *chip_type(const struct chip *chip)
{
	return &chip_types[chip->kind];
}

unsigned int chip_columns(const struct chip *chip)
{
	return chip_type(chip)->columns;
}

void chip_reset(struct chip *chip, int kind)
{
	*chip = (struct chip){
		.kind = kind,
		.display.scan = { .rows = 64, .alternate = true },
		.scroll.area_rows = 64,
		.mode = MODE_PAGE,
	};
	chip->last = (struct ram_address){ CHIP_PAGES - 1, chip_columns(chip) - 1 };
}

static void apply_addressing_command(struct chip *chip, const uint8_t *command)
{
	uint8_t column_bits = chip_columns(chip) > 128 ? 0xff : 0x7f;

	switch (command[0]) {
	case 0x00 ... 0x0f:
		chip->pointer.column = (chip->pointer.column & 0xf0) | command[0];
		break;
	case 0x10 ... 0x1f:
		chip->pointer.column = (command[0] << 4 | (chip->pointer.column & 0x0f)) &
				       column_bits;
		break;
	case 0x20:
		chip->mode = command[1] & 3;
		break;
	case 0x21:
		chip->first.column = command[1] & column_bits;
		chip->last.column = command[2] & column_bits;
		chip->pointer.column = chip->first.column;
		break;
	case 0x22:
		chip->first.page = command[1] & 7;
		chip->last.page = command[2] & 7;
		chip->pointer.page = chip->first.page;
		break;
	case 0xb0 ... 0xb7:
		chip->pointer.page = command[0] & 7;
		break;
	case 0xe0:
		chip->read_modify_write = chip_type(chip)->is_like_sh1106;
		chip->saved_column = chip->pointer.column;
		break;
	case 0xee:
		if (chip->read_modify_write)
			chip->pointer.column = chip->saved_column;
		chip->read_modify_write = false;
		break;
	}
}

static void apply_display_command(struct display_regs *display, const uint8_t *command)
{
	bool odd = command[0] & 1;

	switch (command[0]) {
	case 0x40 ... 0x7f:
		display->scan.start_line = command[0] & 63;
		break;
	case 0xa0 ... 0xa1:
		display->scan.remap = odd;
		break;
	case 0xa4 ... 0xa5:
		display->all_on = odd;
		break;
	case 0xa6 ... 0xa7:
		display->invert = odd;
		break;
	case 0xa8:
		display->scan.rows = (command[1] & 63) + 1;
		break;
	case 0xae ... 0xaf:
		display->on = odd;
		break;
	case 0xc0 ... 0xcf:
		display->scan.reverse = command[0] & 8;
		break;
	case 0xd3:
		display->scan.offset = command[1] & 63;
		break;
	case 0xda:
		display->scan.alternate = command[1] & 0x10;
		display->scan.halves_swapped = command[1] & 0x20;
		break;
	}
}

static void set_up_marquee(struct chip *chip, const uint8_t *command)
{
	struct scroll_regs *scroll = &chip->scroll;
	bool diagonal = command[0] >= 0x29;
	bool has_step = diagonal ? chip_type(chip)->diagonal_has_step :
				   chip_type(chip)->horizontal_has_step;

	scroll->right = command[0] == 0x26 || command[0] == 0x29 ? 1 : -1;
	if (has_step && !command[1])
		scroll->right = 0;
	scroll->first_page = command[2] & 7;
	scroll->interval_code = command[3] & 7;
	scroll->last_page = command[4] & 7;
	scroll->rows_up = diagonal ? command[5] & 63 : 0;
}

static unsigned int remap_column(const struct chip *chip, unsigned int column)
{
	bool mirrored = chip->display.scan.remap && !chip_type(chip)->is_like_sh1106;

	return mirrored ? chip_columns(chip) - 1 - column : column;
}

/* Rotates a part of the RAM by one column. The command ends with the range of columns. */
static void scroll_one_column(struct chip *chip, const uint8_t *command, unsigned int count)
{
	unsigned int one = remap_column(chip, command[count - 1] & 127);
	unsigned int other = remap_column(chip, command[count] & 127);
	unsigned int low = one < other ? one : other, high = one < other ? other : one;
	bool upwards = command[0] == 0x2d;

	for (unsigned int page = command[2] & 7; page <= (command[4] & 7); page++) {
		uint8_t *row = chip->ram[page], leaving = row[upwards ? high : low];

		memmove(row + low + upwards, row + low + !upwards, high - low);
		row[upwards ? low : high] = leaving;
	}
	chip->ram_moved = true;
}

static void apply_scroll_command(struct chip *chip, const uint8_t *command, unsigned int count)
{
	switch (command[0]) {
	case 0x26 ... 0x27:
	case 0x29 ... 0x2a:
		set_up_marquee(chip, command);
		break;
	case 0x2c ... 0x2d:
		if (count)
			scroll_one_column(chip, command, count);
		break;
	case 0x2e ... 0x2f:
		chip->scroll.active = command[0] & 1;
		break;
	case 0xa3:
		chip->scroll.area_top = command[1] & 63;
		chip->scroll.area_rows = command[2] & 127;
		break;
	}
}

/*
 * Takes one command byte, and returns whether it completed a command. Commands for the clock,
 * the voltages, fading and zooming are ignored, because the driver sets those for the real chip.
 */
bool chip_write_command(struct chip *chip, uint8_t byte)
{
	const uint8_t *command = chip->command;
	unsigned int count;

	chip->dummy_read_done = false;
	chip->command[chip->received++] = byte;
	count = common_parameter_counts[command[0]] + chip_type(chip)->parameter_counts[command[0]];
	if (chip->received <= count)
		return false;

	chip->received = 0;
	if (chip_type(chip)->is_like_sh1106 && command[0] >= 0x20 && command[0] <= 0x2f)
		return true;

	apply_addressing_command(chip, command);
	apply_scroll_command(chip, command, count);
	apply_display_command(&chip->display, command);
	if (command[0] == 0x81) {
		chip->contrast = command[1];
		chip->contrast_set = true;
	}
	return true;
}

/*
 * Returns where in RAM the next data byte goes. Solomon's chips apply the segment remap
 * when they store a byte, and the SH1106 when it shows one.
 */
struct ram_address chip_next_address(const struct chip *chip)
{
	unsigned int column = chip->pointer.column % chip_columns(chip);

	return (struct ram_address){ chip->pointer.page, remap_column(chip, column) };
}

/* Advances the RAM pointer. Returns whether it wrapped to the start of the window. */
static bool next_column(struct chip *chip)
{
	bool ends = chip->pointer.column == chip->last.column;

	chip->pointer.column = ends ? chip->first.column :
				      (chip->pointer.column + 1) % chip_columns(chip);
	return ends;
}

static bool next_page(struct chip *chip)
{
	bool ends = chip->pointer.page == chip->last.page;

	chip->pointer.page = ends ? chip->first.page : (chip->pointer.page + 1) % CHIP_PAGES;
	return ends;
}

void chip_write_data(struct chip *chip, uint8_t byte)
{
	struct ram_address address = chip_next_address(chip);

	chip->dummy_read_done = false;
	chip->pointer.column %= chip_columns(chip);
	chip->ram[address.page][address.column] = byte;

	if (chip->mode == MODE_HORIZONTAL) {
		if (next_column(chip))
			next_page(chip);
	} else if (chip->mode == MODE_VERTICAL) {
		if (next_page(chip))
			next_column(chip);
	} else {
		chip->pointer.column = (chip->pointer.column + 1) % chip_columns(chip);
	}
}

/* Reads the status or the RAM. Libraries use either to find out which chip they have. */
uint8_t chip_read_byte(struct chip *chip, bool data)
{
	struct ram_address address = chip_next_address(chip);

	if (!data || !chip_type(chip)->is_like_sh1106)
		return (chip->display.on ? 0 : 0x40) |
		       (chip_type(chip)->is_like_sh1106 ? 0x08 : 0x06);

	if (chip->dummy_read_done && !chip->read_modify_write)
		chip->pointer.column = (address.column + 1) % CHIP_COLUMNS;
	chip->dummy_read_done = true;
	return chip->ram[address.page][address.column];
}
