/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_TABLES_PANELS_H
#define TINYOLED_TABLES_PANELS_H

#include "chips.h"

/**
 * struct tinyoled_panel_type - how modules of one size are usually wired and driven
 * @type: the chip that this row is for, or NULL for any
 * @width: in pixels
 * @height: in pixels
 * @col_offset: first RAM column, with the segments remapped
 * @com_offset: display offset
 * @com_seq: rows use the COM pins in sequence, not alternately
 * @precharge: both phases, as the chip takes them
 * @brightness: initial contrast
 * @iref_ua: internal reference current, if the module has no resistor
 * @pitch_um: from one pixel to the next
 * @multiplex: the ratio, if that is not its height
 * @page_offset: first RAM page
 * @no_remap: it is upright without segment remap and reversed scan
 * @vcomh: deselect level, if that is not the chip's default
 * @external_vcc: the module makes the panel voltage, and not the chip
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
