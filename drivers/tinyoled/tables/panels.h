/* SPDX-License-Identifier: GPL-2.0-only */
/* The default wiring and drive settings for each size of panel. */
#ifndef TINYOLED_TABLES_PANELS_H
#define TINYOLED_TABLES_PANELS_H

#include "chips.h"

/**
 * struct tinyoled_panel_type - how panels of one size are usually wired and driven
 * @type: the chip that this row is for, or NULL for any chip
 * @width: the width in pixels
 * @height: the height in pixels
 * @col_offset: the first RAM column on the panel, with the segments remapped
 * @com_offset: the display offset register
 * @com_seq: the rows use the COM pins in sequence, and not alternately
 * @precharge: both precharge phases, as command 0xd9 takes them
 * @brightness: the initial contrast
 * @iref_ua: the internal reference current, for a panel without the resistor
 * @pitch_um: the distance from one pixel to the next
 * @multiplex: the multiplex ratio, if that is not the height
 * @page_offset: the first RAM page on the panel
 * @no_remap: the picture is upright without segment remap and without reversed COM scan
 * @vcomh: the COM deselect level, if that is not the chip's default
 * @external_vcc: the panel's board makes the driving voltage, so the charge pump stays off
 */
struct tinyoled_panel_type {
	const struct tinyoled_chip_type *type;
	u8 width;
	u8 height;
	u8 col_offset;
	u8 com_offset;
	bool com_seq;
	u8 precharge;
	u8 brightness;
	u8 iref_ua;
	u16 pitch_um;

	u8 multiplex;
	u8 page_offset;
	bool no_remap;
	u8 vcomh;
	bool external_vcc;
};

struct tinyoled_panel_type tinyoled_find_panel_type(const struct tinyoled_chip_type *type,
						    u32 width, u32 height);
struct tinyoled_panel_type tinyoled_find_mislabelled_panel_type(u32 width, u32 height);

#endif
