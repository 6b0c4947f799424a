// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: tables overview
 *
 * This folder holds the facts about the hardware. This file has one entry for each type of
 * chip, taken from its datasheet. panels.c has the wiring and drive settings of the common
 * panels, and opcodes.h names the commands.
 *
 * config/ takes its defaults and limits from here, and chip/ the commands that differ
 * between chips. Everything is constant, so there are no locks.
 *
 * After a change here, `make generate` renews the ID tables, the overlays, the binding, and the
 * tables of the tools and the manual. Only the tests' emulator has a list of its own.
 */

#include <linux/errno.h>
#include <linux/kernel.h>

#include "chips.h"
#include "opcodes.h"

/* clang-format off */
/* What the SSD1306 has in common with the chips that libraries drive in the same way. */
#define LIKE_SSD1306 \
	.columns = 128, \
	.banks = 1, \
	.min_rows = 16, \
	.three_wire = true, \
	.max_spi_hz = 10000000, \
	.cycle_ns = 300, \
	.osc_khz = 370, \
	.row_clocks = 50, \
	.phase_clocks = 1, \
	.dclk_frq = 8, \
	.vcomh = 0x20, \
	.vcomh_levels = TINYOLED_LIST(0x00, 0x20, 0x30), \
	.pump_mv = TINYOLED_LIST(7500), \
	.pump_on = { TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x14) }, \
	.pump_off = TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x10)
/* clang-format on */

const struct tinyoled_chip_type tinyoled_ssd1306 = {
	.name = "ssd1306",
	.vendor = "solomon",
	LIKE_SSD1306,
	.may_be_sh1106 = true,
	.mainline_dclk_frq = 8,
	.mainline_vcomh = 0x20,
	/* Panels without the reference resistor have an SSD1306B, which is sold as an SSD1306. */
	.iref_ua = TINYOLED_LIST(0, 150, 240),
	.extra_init = TINYOLED_SEQUENCE(OLED_FADE, 0, OLED_ZOOM, 0),
	.marquee = {
		.intervals = TINYOLED_LIST(5, 64, 128, 256, 3, 4, 25, 2),
		.horizontal_tail = TINYOLED_SEQUENCE(0x00, 0xff),
	},
	.column_scroll = true,
};

const struct tinyoled_chip_type tinyoled_ssd1315 = {
	.name = "ssd1315",
	.vendor = "solomon",
	.columns = 128,
	.banks = 1,
	.min_rows = 16,
	.three_wire = true,
	.max_spi_hz = 10000000,
	.cycle_ns = 300,
	.osc_khz = 688,
	.row_clocks = 95,
	.phase_clocks = 2,
	.dclk_frq = 8,
	.vcomh = 0x20,
	.vcomh_levels = TINYOLED_LIST(0x00, 0x10, 0x20, 0x30),
	.iref_ua = TINYOLED_LIST(0, 150, 240),
	.iref_always = true,
	.pump_mv = TINYOLED_LIST(7500, 8500, 9000),
	.pump_on = {
		TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x14),
		TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x94),
		TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x95),
	},
	.pump_off = TINYOLED_SEQUENCE(OLED_CHARGE_PUMP, 0x10),
	.extra_init = TINYOLED_SEQUENCE(OLED_FADE, 0, OLED_ZOOM, 0),
	.marquee = {
		.intervals = TINYOLED_LIST(6, 32, 64, 128, 3, 4, 5, 2),
		.horizontal_tail = TINYOLED_SEQUENCE(0, 127),
		.diagonal_has_columns = true,
		.vertical_only = true,
	},
	.column_scroll = true,
};

const struct tinyoled_chip_type tinyoled_ssd1309 = {
	.name = "ssd1309",
	.vendor = "solomon",
	.columns = 128,
	.banks = 1,
	.min_rows = 16,
	.three_wire = true,
	.max_spi_hz = 10000000,
	.cycle_ns = 300,
	.osc_khz = 450,
	.row_clocks = 65,
	.phase_clocks = 1,
	.dclk_frq = 7,
	.vcomh = 0x34,
	.mainline_dclk_frq = 10,
	.mainline_vcomh = 0x34,
	.vcomh_levels = TINYOLED_LIST(0x00, 0x34, 0x3c),
	.unlock = TINYOLED_SEQUENCE(OLED_LOCK, 0x12),
	.marquee = {
		.intervals = TINYOLED_LIST(5, 64, 128, 256, 2, 3, 4, 1),
		.horizontal_tail = TINYOLED_SEQUENCE(0, 0, 127),
		.diagonal_has_columns = true,
		.vertical_only = true,
	},
	.column_scroll = true,
	.column_scroll_pad = TINYOLED_SEQUENCE(0),
};

const struct tinyoled_chip_type tinyoled_ssd1305 = {
	.name = "ssd1305",
	.vendor = "solomon",
	.columns = 132,
	.banks = 1,
	.min_rows = 16,
	.area_colour = true,
	.max_spi_hz = 4000000,
	.cycle_ns = 300,
	.osc_khz = 360,
	.phase_clocks = 1,
	.dclk_frq = 7,
	.vcomh = 0x34,
	.mainline_dclk_frq = 7,
	.mainline_vcomh = 0x34,
	.vcomh_levels = TINYOLED_LIST(0x00, 0x34, 0x3c),
	.unlock = TINYOLED_SEQUENCE(OLED_END_MODIFY),
	.extra_init = TINYOLED_SEQUENCE(SSD1305_MASTER_CONFIG, 0x8e),
	.marquee = {
		.intervals = TINYOLED_LIST(6, 32, 64, 128, 3, 4, 2),
		.horizontal_first = 1,
		.vertical_only = true,
	},
};

/* clang-format off */
/* What the SH1106 has in common with the chips that libraries drive in the same way. */
#define LIKE_SH1106 \
	.banks = 1, \
	.min_rows = 1, \
	.page_mode_only = true, \
	.three_wire = true, \
	.max_spi_hz = 4000000, \
	.cycle_ns = 600, \
	.osc_khz = 360, \
	.row_clocks = 50, \
	.phase_clocks = 1, \
	.precharge_first = true, \
	.pump_mv = TINYOLED_LIST(8000, 6400, 7400, 9000), \
	.pump_on = { \
		TINYOLED_SEQUENCE(SH1106_PUMP_VOLTAGE + 2, SH110X_DC_DC, 0x8b), \
		TINYOLED_SEQUENCE(SH1106_PUMP_VOLTAGE + 0, SH110X_DC_DC, 0x8b), \
		TINYOLED_SEQUENCE(SH1106_PUMP_VOLTAGE + 1, SH110X_DC_DC, 0x8b), \
		TINYOLED_SEQUENCE(SH1106_PUMP_VOLTAGE + 3, SH110X_DC_DC, 0x8b), \
	}, \
	.pump_off = TINYOLED_SEQUENCE(SH110X_DC_DC, 0x8a), \
	.pump_follows_display = true
/* clang-format on */

const struct tinyoled_chip_type tinyoled_sh1106 = {
	.name = "sh1106",
	.vendor = "sinowealth",
	LIKE_SH1106,
	.columns = 132,
	.chains_proved = true,
	.dclk_frq = 5,
	.vcomh = 0x35,
	.mainline_dclk_frq = 5,
	.mainline_vcomh = 0x40,
	.unlock = TINYOLED_SEQUENCE(OLED_END_MODIFY),
};

const struct tinyoled_chip_type tinyoled_sh1107 = {
	.name = "sh1107",
	.vendor = "sinowealth",
	.columns = 128,
	.banks = 2,
	.scans_columns = true,
	.page_mode_only = true,
	.chains_proved = true,
	.three_wire = true,
	.max_spi_hz = 4000000,
	.cycle_ns = 300,
	.osc_khz = 720,
	.row_clocks = 50,
	.phase_clocks = 1,
	.precharge_first = true,
	.dclk_frq = 5,
	.vcomh = 0x35,
	.pump_on = { TINYOLED_SEQUENCE(SH110X_DC_DC, 0x81) },
	.pump_off = TINYOLED_SEQUENCE(SH110X_DC_DC, 0x80),
	.pump_follows_display = true,
	.unlock = TINYOLED_SEQUENCE(OLED_END_MODIFY),
	.extra_init = TINYOLED_SEQUENCE(SH1107_PAGE_MODE, SH1107_START_LINE, 0),
};

/* No datasheet was found for the chips from here on. They get what libraries send them. */
const struct tinyoled_chip_type tinyoled_ch1116 = {
	.name = "ch1116",
	.vendor = "chipwealth",
	LIKE_SH1106,
	.columns = 132,
	.dclk_frq = 5,
	.vcomh = 0x35,
};

const struct tinyoled_chip_type tinyoled_ch1115 = {
	.name = "ch1115",
	.vendor = "chipwealth",
	LIKE_SH1106,
	.columns = 128,
	.dclk_frq = 8,
	.vcomh = 0x20,
};

const struct tinyoled_chip_type tinyoled_ssd1312 = {
	.name = "ssd1312",
	.vendor = "solomon",
	LIKE_SSD1306,
	.com_forward = true,
	.extra_init = TINYOLED_SEQUENCE(OLED_SCROLL_STOP),
};

/* Return: the position of @value in @list, or -EINVAL. */
int tinyoled_list_index(const struct tinyoled_list *list, u32 value)
{
	for (int i = 0; i < list->count; i++)
		if (list->values[i] == value)
			return i;

	return -EINVAL;
}
