/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_TABLES_CHIPS_H
#define TINYOLED_TABLES_CHIPS_H

#include <linux/types.h>

/* A short run of command bytes. It is counted, because 0 is a valid byte. */
struct tinyoled_sequence {
	u8 len;
	u8 bytes[7];
};

/* clang-format off */
#define TINYOLED_SEQUENCE(...) { sizeof((u8[]){ __VA_ARGS__ }), { __VA_ARGS__ } }
/* clang-format on */

/* The values that a datasheet lists for something. */
struct tinyoled_list {
	u16 count;
	u16 values[9];
};

/* clang-format off */
#define TINYOLED_LIST(...) { sizeof((u16[]){ __VA_ARGS__ }) / sizeof(u16), { __VA_ARGS__ } }
/* clang-format on */

/**
 * struct tinyoled_marquee_format - a chip's dialect of continuous scrolling
 * @intervals: frames between steps, in the order of their codes; none if it cannot scroll
 * @horizontal_first: first parameter of 26 and 27
 * @horizontal_tail: their parameters after the last page
 * @vertical_only: the first parameter of 29 and 2A can turn sideways motion off
 */
struct tinyoled_marquee_format {
	struct tinyoled_list intervals;
	u8 horizontal_first;
	struct tinyoled_sequence horizontal_tail;
	bool vertical_only;
};

/**
 * struct tinyoled_chip_type - a kind of chip, from its datasheet
 * @name: in lower case
 * @columns: width of the RAM
 * @two_banks: it has a second bank
 * @scans_columns: and not rows, so the multiplex ratio and the offset count columns
 * @min_rows: lowest multiplex ratio
 * @page_mode_only: has page addressing only
 * @three_wire: has 9-bit SPI
 * @area_colour: has the area colour, low power and look-up table commands
 * @max_spi_hz: fastest SPI clock
 * @cycle_ns: shortest cycle of the parallel buses, at the lowest supply
 * @osc_khz: typical oscillator frequency at its reset setting
 * @row_clocks: clocks a row, without the two precharge phases, unless a look-up table sets it
 * @phase_clocks: clocks for each unit of a precharge phase
 * @precharge_first: the low nibble of D9 is the precharge, and the high one the discharge
 * @dclk_frq: default oscillator setting
 * @vcomh: default deselect level
 * @mainline_dclk_frq: what the in-tree driver uses instead
 * @mainline_vcomh: likewise
 * @vcomh_levels: valid deselect levels; none if every byte is valid
 * @iref_ua: valid reference currents, 0 for the external resistor
 * @iref_always: takes the reference command even for the external resistor
 * @pump_mv: charge pump voltages, the default first; none if there is no choice
 * @pump_on: the commands for each of @pump_mv, or the only ones; none if it has no pump
 * @pump_off: the commands to stop the pump
 * @pump_follows_display: the pump stops with the display, and only then takes commands
 * @unlock: makes it accept commands, whatever mode it was left in
 * @extra_init: turns off the effects that only this chip has
 * @marquee: continuous scrolling
 * @column_scroll: some dies of this name can move a block of RAM by one column
 * @column_scroll_pad: what that command takes between its pages and its columns
 */
struct tinyoled_chip_type {
	const char *name;
	u8 columns;
	bool two_banks;
	bool scans_columns;
	u8 min_rows;
	bool page_mode_only;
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

extern const struct tinyoled_chip_type tinyoled_ssd1305, tinyoled_ssd1306, tinyoled_ssd1309,
	tinyoled_ssd1315, tinyoled_sh1106, tinyoled_sh1107;

int tinyoled_list_index(const struct tinyoled_list *list, u32 value);

#endif
