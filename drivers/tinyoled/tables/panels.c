// SPDX-License-Identifier: GPL-2.0-only
/* The glass that the driver knows. */

#include <linux/kernel.h>

#include "../picture/geometry.h"
#include "panels.h"

/* The first match wins. Offsets in the rows for any chip count from 128 centred columns. */
static const struct tinyoled_glass known_glass[] = {
	/* chip              size     col com seq   D9    81    iref pitch */
	{ &tinyoled_sh1106,  128, 64,  2,  0, false, 0x22, 0x80,   0, 230 },
	{ &tinyoled_sh1106,   72, 40, 30, 12, false, 0x22, 0x80,   0, 128 },
	{ &tinyoled_sh1106,   64, 32, 32,  0, false, 0x22, 0x80,   0, 175 },
	{ &tinyoled_sh1107, 128, 128,  0,  0, false, 0x22, 0x2f,   0, 210,
	  .multiplex = 128, .unmapped = true },
	{ &tinyoled_sh1107,  96,  96,  0,  0, false, 0x1f, 0x80,   0, 210,
	  .multiplex = 128, .vcomh = 0x27, .external_vcc = true },
	{ &tinyoled_sh1107,  80, 128,  0, 104, false, 0x22, 0x6f,  0, 130,
	  .multiplex = 80, .unmapped = true, .vcomh = 0x3f, .external_vcc = true },
	{ &tinyoled_sh1107,  64, 128,  0, 96, false, 0x22, 0x2f,   0, 230,
	  .multiplex = 128, .unmapped = true },
	{ &tinyoled_ssd1305, 128, 64,  2,  0, false, 0xf1, 0x80,   0, 430 },
	{ &tinyoled_ssd1305, 128, 32,  4,  0, false, 0xf1, 0x80,   0, 430 },
	{ &tinyoled_ssd1309, 128, 64,  0,  0, false, 0xd3, 0x6f,   0, 430 },
	{ &tinyoled_ssd1315, 128, 64,  0,  0, false, 0xf1, 0xcf, 240, 170 },
	{ NULL,              128, 64,  0,  0, false, 0xf1, 0xcf,   0, 170 },
	{ NULL,              128, 32,  0,  0, true,  0xf1, 0x8f,   0, 175 },
	{ NULL,               96, 16,  0,  0, true,  0xf1, 0xaf,   0, 180 },
	{ NULL,               72, 40, 28,  0, false, 0x22, 0xaf, 240, 128 },
	{ NULL,               64, 48, 32,  0, false, 0x22, 0xcf,   0, 210 },
	{ NULL,               64, 32, 32,  0, false, 0x22, 0xcf,   0, 175 },
};

/* Glass of an unknown size is taken to be centred, and driven as after a reset. */
static struct tinyoled_glass guess_glass(const struct tinyoled_chip_type *type, u32 width,
					 u32 height)
{
	struct tinyoled_glass glass = { .precharge = 0x22, .brightness = 0x7f, .pitch_um = 170 };
	unsigned int margin = (type->columns - width) / 2;

	if (type->scans_columns) {
		glass.com_offset = (type->columns - margin) % type->columns;
		glass.page_offset = (2 * TINYOLED_ROWS - height) / 16;
		glass.multiplex = type->columns;
		glass.unmapped = true;
	} else {
		glass.col_offset = margin;
	}
	return glass;
}

struct tinyoled_glass tinyoled_find_glass(const struct tinyoled_chip_type *type, u32 width,
					  u32 height)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(known_glass); i++) {
		struct tinyoled_glass glass = known_glass[i];

		if ((glass.type && glass.type != type) ||
		    glass.width != width || glass.height != height)
			continue;

		if (!glass.type)
			glass.col_offset += (type->columns - 128) / 2;
		if (!type->iref_ua.count)
			glass.iref_ua = 0;
		return glass;
	}
	return guess_glass(type, width, height);
}

/* Around an SH1106 that is sold as an SSD1306. Its brightness is set before that is known. */
struct tinyoled_glass tinyoled_mislabelled_glass(u32 width, u32 height)
{
	struct tinyoled_glass glass = tinyoled_find_glass(&tinyoled_sh1106, width, height);

	glass.brightness = tinyoled_find_glass(&tinyoled_ssd1306, width, height).brightness;
	if (width == 128 && height == 32)
		glass.col_offset = 0;
	return glass;
}
