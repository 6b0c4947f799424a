// SPDX-License-Identifier: GPL-2.0-only
/*
 * The panels that are commonly sold. With this table, the chip and the size are enough for
 * an upright picture.
 */

#include <linux/kernel.h>

#include "../picture/geometry.h"
#include "panels.h"

/* clang-format off */
/*
 * The first row that matches the chip and the size is used. A row without a chip is for any
 * chip, and its column offset counts from the middle 128 columns of the RAM.
 */
static const struct tinyoled_panel_type panel_types[] = {
	/* chip, width, height, column, COM offset, COM seq, precharge, brightness, iref, pitch */
	{ &tinyoled_ch1115,  128, 64,  0,  0, false, 0x22, 0x80,   0, 190 },
	{ &tinyoled_ch1116,  128, 64,  2,  0, false, 0x22, 0x80,   0, 230 },
	{ &tinyoled_sh1106,  128, 64,  2,  0, false, 0x22, 0x80,   0, 230 },
	{ &tinyoled_sh1106,   72, 40, 30, 12, false, 0x22, 0x80,   0, 128 },
	{ &tinyoled_sh1106,   64, 32, 32,  0, false, 0x22, 0x80,   0, 175 },
	{ &tinyoled_sh1107, 128, 128,  0,  0, false, 0x22, 0x2f,   0, 210,
	  .multiplex = 128, .no_remap = true },
	{ &tinyoled_sh1107,  96,  96,  0,  0, false, 0x1f, 0x80,   0, 210,
	  .multiplex = 128, .vcomh = 0x27, .external_vcc = true },
	{ &tinyoled_sh1107,  80, 128,  0, 104, false, 0x22, 0x6f,  0, 130,
	  .multiplex = 80, .no_remap = true, .vcomh = 0x3f, .external_vcc = true },
	{ &tinyoled_sh1107,  64, 128,  0, 96, false, 0x22, 0x2f,   0, 230,
	  .multiplex = 128, .no_remap = true },
	{ &tinyoled_ssd1305, 128, 64,  2,  0, false, 0xf1, 0x80,   0, 430 },
	{ &tinyoled_ssd1305, 128, 32,  4,  0, false, 0xf1, 0x80,   0, 430 },
	{ &tinyoled_ssd1309, 128, 64,  0,  0, false, 0xd3, 0x6f,   0, 430 },
	{ &tinyoled_ssd1312, 128, 32,  0, 48, false, 0xf1, 0xcf,   0, 175, .multiplex = 64 },
	{ &tinyoled_ssd1315, 128, 64,  0,  0, false, 0xf1, 0xcf, 240, 170 },
	{ NULL,              128, 64,  0,  0, false, 0xf1, 0xcf,   0, 170 },
	{ NULL,              128, 32,  0,  0, true,  0xf1, 0x8f,   0, 175 },
	{ NULL,               96, 16,  0,  0, true,  0xf1, 0xaf,   0, 180 },
	{ NULL,               72, 40, 28,  0, false, 0x22, 0xaf, 240, 128 },
	{ NULL,               64, 48, 32,  0, false, 0x22, 0xcf,   0, 210 },
	{ NULL,               64, 32, 32,  0, false, 0x22, 0xcf,   0, 175 },
}; /* clang-format on */

/* A panel of an unknown size is assumed to be centred, and gets the chip's reset values. */
static struct tinyoled_panel_type guess_panel_type(const struct tinyoled_chip_type *type, u32 width,
						   u32 height)
{
	struct tinyoled_panel_type panel = { .precharge = 0x22,
					     .brightness = 0x7f,
					     .pitch_um = 170 };
	unsigned int margin = (type->columns - width) / 2;

	if (type->scans_columns) {
		panel.com_offset = (type->columns - margin) % type->columns;
		panel.page_offset = (2 * TINYOLED_ROWS - height) / 16;
		panel.multiplex = type->columns;
		panel.no_remap = true;
	} else {
		panel.col_offset = margin;
	}
	return panel;
}

struct tinyoled_panel_type tinyoled_find_panel_type(const struct tinyoled_chip_type *type,
						    u32 width, u32 height)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(panel_types); i++) {
		struct tinyoled_panel_type panel = panel_types[i];

		if ((panel.type && panel.type != type) || panel.width != width ||
		    panel.height != height)
			continue;

		if (!panel.type)
			panel.col_offset += (type->columns - 128) / 2;
		if (!type->iref_ua.count)
			panel.iref_ua = 0;
		return panel;
	}
	return guess_panel_type(type, width, height);
}

/*
 * Returns the type of a panel that is sold as an SSD1306 but has an SH1106. It keeps the
 * SSD1306's brightness, because the backlight's initial level is set before detection.
 */
struct tinyoled_panel_type tinyoled_find_mislabelled_panel_type(u32 width, u32 height)
{
	struct tinyoled_panel_type panel =
		tinyoled_find_panel_type(&tinyoled_sh1106, width, height);

	panel.brightness = tinyoled_find_panel_type(&tinyoled_ssd1306, width, height).brightness;
	if (width == 128 && height == 32)
		panel.col_offset = 0;
	return panel;
}
