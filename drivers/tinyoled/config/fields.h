/* SPDX-License-Identifier: GPL-2.0-only */
/* The fields of a panel's configuration. */
#ifndef TINYOLED_CONFIG_FIELDS_H
#define TINYOLED_CONFIG_FIELDS_H

#include "../picture/convert.h"
#include "../tables/chips.h"

/* A value of fb_number that lets the driver choose the N of /dev/fbN. */
#define TINYOLED_ANY_FB (~0U)

/**
 * struct tinyoled_config - a panel's configuration, which does not change after probe
 * @type: the type of the chip
 * @mainline: the node was written for the in-tree ssd130x, and gets its defaults
 * @fbtft: the node has fbtft's properties. It may be for ssd130x as well.
 * @page_mode: use page addressing, for clones that lack the other addressing modes
 * @width: the panel's size along the RAM's columns, in pixels
 * @height: the panel's size along the RAM's rows, in pixels
 * @width_mm: @width in millimetres
 * @height_mm: @height in millimetres
 * @size_swapped: the properties give the width and the height the other way round
 * @multiplex: the multiplex ratio, which is the number of lines that the chip scans
 * @col_offset: the first RAM column that is on the panel
 * @page_offset: the RAM page at which the picture begins
 * @com_offset: the display offset register
 * @no_remap: a property says that the columns run the other way
 * @segment_remap: the chip mirrors its columns
 * @com_reverse: the chip scans its COM pins in reverse
 * @com_seq: the rows use the COM pins in sequence, and not alternately
 * @com_alt: a property says that they use them alternately, whatever the default
 * @com_lrremap: the left and right halves of the COM pins are swapped
 * @rotation: the angle that a property gives
 * @mirror_x: a property swaps left and right
 * @mirror_y: a property swaps top and bottom
 * @orientation: what the driver does in software for those three and @size_swapped
 * @dclk_div: the divider of the display clock
 * @dclk_frq: the oscillator's setting
 * @precharge1: the length of precharge phase 1, in clocks
 * @precharge2: the length of precharge phase 2, in clocks
 * @fixed_precharge: a property sets the precharge, so it does not follow the brightness
 * @vcomh: the COM deselect level, as its command takes it
 * @iref_ua: the internal reference current, or 0 to use the external resistor
 * @pump_mv: the charge pump's voltage
 * @external_vcc: the voltage that drives the pixels does not come from the charge pump
 * @area_colour: switch on the SSD1305's area colour mode
 * @low_power: switch on the SSD1305's low power mode
 * @lookup_table: the SSD1305's pulse widths
 * @brightness: the initial brightness
 * @fb_depth: the framebuffer's bits a pixel
 * @fb_number: the N of /dev/fbN, or TINYOLED_ANY_FB
 * @refresh_ms: the period of the background refresh, or 0 for no background traffic
 * @max_transfer: the most bytes in one transfer, or 0 to let the bus choose
 * @three_wire: on SPI, send 9-bit words and use no D/C line
 * @no_hw_scroll: do not scroll vertically by moving the start line
 * @desktop: compositors and the boot splash may use the panel
 * @keep_lit: leave the display on at shutdown
 */
struct tinyoled_config {
	const struct tinyoled_chip_type *type;
	bool mainline;
	bool fbtft;
	bool page_mode;

	u32 width, height;
	u32 width_mm, height_mm;
	bool size_swapped;
	u32 multiplex;
	u32 col_offset, page_offset, com_offset;
	bool no_remap, segment_remap, com_reverse, com_seq, com_alt, com_lrremap;
	u32 rotation;
	bool mirror_x, mirror_y;
	struct tinyoled_orientation orientation;

	u32 dclk_div, dclk_frq;
	u32 precharge1, precharge2;
	bool fixed_precharge;
	u32 vcomh;
	u32 iref_ua;
	u32 pump_mv;
	bool external_vcc;
	bool area_colour, low_power;
	u8 lookup_table[4];
	u32 brightness;

	u32 fb_depth;
	u32 fb_number;
	u32 refresh_ms;
	u32 max_transfer;
	bool three_wire;
	bool no_hw_scroll;
	bool desktop;
	bool keep_lit;
};

#endif
