// SPDX-License-Identifier: GPL-2.0-only
/* Interprets what a program sends to the chip, as that chip would. */

#include "chip.h"

enum { MODE_HORIZONTAL, MODE_VERTICAL, MODE_PAGE };

/* clang-format off */
/* The parameters of each command, for each kind. A chip runs those of one it lacks as commands. */
static const uint8_t parameters[256][CHIP_SH1106 + 1] = {
	[0x20] = { 1, 1, 1, 1, 0 },	/* addressing mode */
	[0x21] = { 2, 2, 2, 2, 0 },	/* columns */
	[0x22] = { 2, 2, 2, 2, 0 },	/* pages */
	[0x23] = { 1, 1, 0, 0, 0 },	/* fade */
	[0x26] = { 6, 6, 7, 4, 0 },	/* marquees */
	[0x27] = { 6, 6, 7, 4, 0 },
	[0x29] = { 5, 7, 7, 5, 0 },
	[0x2a] = { 5, 7, 7, 5, 0 },
	[0x2c] = { 6, 6, 7, 0, 0 },	/* one step of one */
	[0x2d] = { 6, 6, 7, 0, 0 },
	[0x81] = { 1, 1, 1, 1, 1 },	/* contrast */
	[0x82] = { 0, 0, 0, 1, 0 },	/* brightness of area colours */
	[0x8d] = { 1, 1, 0, 0, 0 },	/* charge pump */
	[0x91] = { 0, 0, 0, 4, 0 },	/* look-up table */
	[0xa3] = { 2, 2, 2, 2, 0 },	/* a marquee's area */
	[0xa8] = { 1, 1, 1, 1, 1 },	/* multiplex ratio */
	[0xad] = { 1, 1, 0, 1, 1 },	/* reference current, or supply */
	[0xd3] = { 1, 1, 1, 1, 1 },	/* display offset */
	[0xd5] = { 1, 1, 1, 1, 1 },	/* clock */
	[0xd6] = { 1, 1, 0, 0, 0 },	/* zoom */
	[0xd8] = { 0, 0, 0, 1, 0 },	/* area colour */
	[0xd9] = { 1, 1, 1, 1, 1 },	/* precharge */
	[0xda] = { 1, 1, 1, 1, 1 },	/* COM pins */
	[0xdb] = { 1, 1, 1, 1, 1 },	/* deselect level */
	[0xfd] = { 0, 0, 1, 0, 0 },	/* lock */
}; /* clang-format on */

unsigned int chip_columns(const struct chip *chip)
{
	return chip->kind >= CHIP_SSD1305 ? 132 : 128;
}

void chip_reset(struct chip *chip, enum chip_kind kind)
{
	*chip = (struct chip){
		.kind = kind,
		.view.scan = { .rows = 64, .alternate = true },
		.mode = MODE_PAGE,
	};
	chip->last = (struct cell){ CHIP_PAGES - 1, chip_columns(chip) - 1 };
}

static void run_addressing(struct chip *chip, const uint8_t *command)
{
	uint8_t column_bits = chip_columns(chip) > 128 ? 0xff : 0x7f;

	switch (command[0]) {
	case 0x00 ... 0x0f:
		chip->at.column = (chip->at.column & 0xf0) | command[0];
		break;
	case 0x10 ... 0x1f:
		chip->at.column = (command[0] << 4 | (chip->at.column & 0x0f)) & column_bits;
		break;
	case 0x20:
		chip->mode = command[1] & 3;
		break;
	case 0x21:
		chip->first.column = command[1] & column_bits;
		chip->last.column = command[2] & column_bits;
		chip->at.column = chip->first.column;
		break;
	case 0x22:
		chip->first.page = command[1] & 7;
		chip->last.page = command[2] & 7;
		chip->at.page = chip->first.page;
		break;
	case 0xb0 ... 0xb7:
		chip->at.page = command[0] & 7;
		break;
	case 0xe0:
		chip->modifying = chip->kind == CHIP_SH1106;
		chip->modify_from = chip->at.column;
		break;
	case 0xee:
		if (chip->modifying)
			chip->at.column = chip->modify_from;
		chip->modifying = false;
		break;
	}
}

static void run_view(struct view *view, const uint8_t *command)
{
	bool odd = command[0] & 1;

	switch (command[0]) {
	case 0x40 ... 0x7f:
		view->scan.start_line = command[0] & 63;
		break;
	case 0xa0 ... 0xa1:
		view->scan.remap = odd;
		break;
	case 0xa4 ... 0xa5:
		view->all_on = odd;
		break;
	case 0xa6 ... 0xa7:
		view->invert = odd;
		break;
	case 0xa8:
		view->scan.rows = (command[1] & 63) + 1;
		break;
	case 0xae ... 0xaf:
		view->on = odd;
		break;
	case 0xc0 ... 0xcf:
		view->scan.reverse = command[0] & 8;
		break;
	case 0xd3:
		view->scan.offset = command[1] & 63;
		break;
	case 0xda:
		view->scan.alternate = command[1] & 0x10;
		view->scan.halves_swapped = command[1] & 0x20;
		break;
	}
}

/* The other commands are the driver's business, or effects that are left out. */
void chip_command(struct chip *chip, uint8_t byte)
{
	const uint8_t *command = chip->command;
	unsigned int count;

	chip->primed = false;
	chip->command[chip->received++] = byte;
	count = parameters[command[0]][chip->kind];
	if (chip->received <= count)
		return;

	chip->received = 0;
	if (command[0] >= 0x20 && command[0] <= 0x22 && !count)
		return;

	run_addressing(chip, command);
	run_view(&chip->view, command);
	if (command[0] == 0x81) {
		chip->contrast = command[1];
		chip->contrast_set = true;
	}
}

/* Solomon's chips mirror as they write, and the SH1106 as it shows. */
struct cell chip_next_cell(const struct chip *chip)
{
	struct cell cell = { chip->at.page, chip->at.column % chip_columns(chip) };

	if (chip->view.scan.remap && chip->kind != CHIP_SH1106)
		cell.column = chip_columns(chip) - 1 - cell.column;
	return cell;
}

/* Returns whether it went back to the window's start. */
static bool next_column(struct chip *chip)
{
	bool ends = chip->at.column == chip->last.column;

	chip->at.column = ends ? chip->first.column : (chip->at.column + 1) % chip_columns(chip);
	return ends;
}

static bool next_page(struct chip *chip)
{
	bool ends = chip->at.page == chip->last.page;

	chip->at.page = ends ? chip->first.page : (chip->at.page + 1) % CHIP_PAGES;
	return ends;
}

void chip_data(struct chip *chip, uint8_t byte)
{
	struct cell cell = chip_next_cell(chip);

	chip->primed = false;
	chip->at.column %= chip_columns(chip);
	chip->ram[cell.page][cell.column] = byte;

	if (chip->mode == MODE_HORIZONTAL) {
		if (next_column(chip))
			next_page(chip);
	} else if (chip->mode == MODE_VERTICAL) {
		if (next_page(chip))
			next_column(chip);
	} else {
		chip->at.column = (chip->at.column + 1) % chip_columns(chip);
	}
}

/* Libraries tell the chips apart by the status byte's low bits, or by reading RAM. */
uint8_t chip_read(struct chip *chip, bool data)
{
	struct cell cell = chip_next_cell(chip);

	if (!data || chip->kind != CHIP_SH1106)
		return (chip->view.on ? 0 : 0x40) | (chip->kind == CHIP_SH1106 ? 0x08 : 0x06);

	if (chip->primed && !chip->modifying)
		chip->at.column = (cell.column + 1) % CHIP_COLUMNS;
	chip->primed = true;
	return chip->ram[cell.page][cell.column];
}
