/* SPDX-License-Identifier: GPL-2.0-only */
/* What differs between the types of chip. */
#ifndef TINYOLED_TABLES_CHIPS_H
#define TINYOLED_TABLES_CHIPS_H

#include <linux/types.h>

#include "chip_list.h"

/* A short sequence of command bytes. It has a length, because 0 is a valid byte. */
struct tinyoled_sequence {
	u8 len;
	u8 bytes[7];
};

/* clang-format off */
#define TINYOLED_SEQUENCE(...) { sizeof((u8[]){ __VA_ARGS__ }), { __VA_ARGS__ } }
/* clang-format on */

/* The values that a datasheet allows for a setting. */
struct tinyoled_list {
	u16 count;
	u16 values[9];
};

/* clang-format off */
#define TINYOLED_LIST(...) { sizeof((u16[]){ __VA_ARGS__ }) / sizeof(u16), { __VA_ARGS__ } }
/* clang-format on */

/**
 * struct tinyoled_marquee_format - one chip's variant of the continuous scrolling commands
 * @intervals: the scans between steps, in the order of their codes; empty if it cannot scroll
 * @horizontal_first: the first parameter of the horizontal scroll commands, 0x26 and 0x27
 * @horizontal_tail: the parameters of those commands that follow the last page
 * @diagonal_has_columns: the diagonal scroll commands, 0x29 and 0x2a, end with a column range
 * @vertical_only: those commands can turn horizontal motion off
 */
struct tinyoled_marquee_format {
	struct tinyoled_list intervals;
	u8 horizontal_first;
	struct tinyoled_sequence horizontal_tail;
	bool diagonal_has_columns;
	bool vertical_only;
};

/**
 * struct tinyoled_chip_type - a type of chip, as its datasheet describes it
 * @name: its name, in lower case
 * @vendor: its maker, as a compatible names that
 * @columns: the width of its RAM
 * @banks: the height of its RAM, in banks of 64 rows
 * @scans_columns: it scans its RAM by columns, so the multiplex ratio and the offset count those
 * @com_forward: its COM pins are in the opposite order, so a picture is upright without reversal
 * @min_rows: the lowest multiplex ratio
 * @page_mode_only: it has only the page addressing mode
 * @chains_proved: shipping programs send it data bytes with the Co bit, as a chain does
 * @may_be_sh1106: chips that are sold under this name are often an SH1106, so test for that
 * @three_wire: it supports 3-wire SPI, with 9-bit words
 * @area_colour: it has the area colour, low power and look-up table commands
 * @max_spi_hz: the fastest SPI clock
 * @cycle_ns: the shortest cycle on the parallel buses, at the lowest supply voltage
 * @osc_khz: the typical frequency of the oscillator, at its reset setting
 * @row_clocks: the clocks for each row without the precharge phases, unless a look-up table sets
 *	it
 * @phase_clocks: the clocks for each unit of a precharge phase
 * @precharge_first: the low nibble of command 0xd9 is the precharge, and the high one the
 *	discharge
 * @dclk_frq: the default setting of the oscillator
 * @vcomh: the default COM deselect level
 * @mainline_dclk_frq: the in-tree driver's default for @dclk_frq
 * @mainline_vcomh: the in-tree driver's default for @vcomh, or 0 if it lacks this chip
 * @vcomh_levels: the valid deselect levels; empty if every byte is valid
 * @iref_ua: the valid reference currents, where 0 selects the external resistor
 * @iref_always: it accepts the reference command for the external resistor too
 * @pump_mv: the charge pump's voltages, with the default first; empty if there is no choice
 * @pump_on: the commands that start the pump, for each of @pump_mv; empty if it has no pump
 * @pump_off: the commands that stop the pump
 * @pump_follows_display: the pump stops with the display, and may be set only while that is off
 * @unlock: the commands that leave any mode in which it ignores or misreads others
 * @extra_init: the commands that reset the registers which only this chip has
 * @marquee: the format of its continuous scrolling commands
 * @column_scroll: some chips of this name can move a block of RAM by one column
 * @column_scroll_pad: the bytes that this command takes between its pages and its columns
 */
struct tinyoled_chip_type {
	const char *name;
	const char *vendor;
	u8 columns;
	u8 banks;
	bool scans_columns;
	bool com_forward;
	u8 min_rows;
	bool page_mode_only;
	bool chains_proved;
	bool may_be_sh1106;
	bool three_wire;
	bool area_colour;
	u32 max_spi_hz;
	u16 cycle_ns;

	u16 osc_khz;
	u8 row_clocks;
	u8 phase_clocks;
	bool precharge_first;

	u8 dclk_frq;
	u8 vcomh;
	u8 mainline_dclk_frq;
	u8 mainline_vcomh;
	struct tinyoled_list vcomh_levels;
	struct tinyoled_list iref_ua;
	bool iref_always;

	struct tinyoled_list pump_mv;
	struct tinyoled_sequence pump_on[4];
	struct tinyoled_sequence pump_off;
	bool pump_follows_display;

	struct tinyoled_sequence unlock;
	struct tinyoled_sequence extra_init;
	struct tinyoled_marquee_format marquee;
	bool column_scroll;
	struct tinyoled_sequence column_scroll_pad;
};

int tinyoled_list_index(const struct tinyoled_list *list, u32 value);

#endif
