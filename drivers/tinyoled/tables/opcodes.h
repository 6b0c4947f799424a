/* SPDX-License-Identifier: GPL-2.0-only */
/* The chips' command set. Names that begin with OLED_ are common to several types of chip. */
#ifndef TINYOLED_TABLES_OPCODES_H
#define TINYOLED_TABLES_OPCODES_H

/* The commands. Where a comment says "+", that operand is added to the opcode. */
#define OLED_COLUMN_LOW	       0x00 /* + nibble */
#define OLED_COLUMN_HIGH       0x10 /* + nibble */
#define OLED_ADDRESS_MODE      0x20
#define OLED_COLUMN_RANGE      0x21
#define OLED_PAGE_RANGE	       0x22
#define OLED_FADE	       0x23
#define OLED_SCROLL_HORIZONTAL 0x26 /* + 1 for left */
#define OLED_SCROLL_DIAGONAL   0x29 /* + 1 for left */
#define OLED_COLUMN_SCROLL     0x2c /* + 1 for left */
#define OLED_SCROLL_STOP       0x2e
#define OLED_SCROLL_START      0x2f
#define OLED_START_LINE	       0x40 /* + row */
#define OLED_CONTRAST	       0x81
#define OLED_CHARGE_PUMP       0x8d
#define OLED_LOOKUP_TABLE      0x91
#define OLED_SEGMENT_REMAP     0xa0 /* + 1 for on */
#define OLED_SCROLL_AREA       0xa3
#define OLED_ALL_ON	       0xa4 /* + 1 for on */
#define OLED_INVERT	       0xa6 /* + 1 for on */
#define OLED_MULTIPLEX	       0xa8
#define OLED_IREF	       0xad
#define OLED_DISPLAY_OFF       0xae
#define OLED_DISPLAY_ON	       0xaf
#define OLED_PAGE	       0xb0 /* + page */
#define OLED_COM_FORWARD       0xc0
#define OLED_COM_REVERSE       0xc8
#define OLED_DISPLAY_OFFSET    0xd3
#define OLED_CLOCK	       0xd5
#define OLED_ZOOM	       0xd6
#define OLED_AREA_COLOUR       0xd8
#define OLED_PRECHARGE	       0xd9
#define OLED_COM_PINS	       0xda
#define OLED_VCOMH	       0xdb
#define OLED_NOP	       0xe3
#define OLED_END_MODIFY	       0xee
#define OLED_LOCK	       0xfd

#define SSD1305_MASTER_CONFIG 0xad
#define SH1106_PUMP_VOLTAGE   0x30 /* + level */
#define SH1107_PAGE_MODE      0x20
#define SH1107_START_LINE     0xdc
#define SH110X_DC_DC	      0xad

/* The commands' parameters. */
#define OLED_HORIZONTAL_MODE 0x00
#define OLED_PAGE_MODE	     0x02
#define OLED_COM_PINS_BASE   0x02
#define OLED_COM_ALTERNATE   0x10
#define OLED_COM_LR_REMAP    0x20
#define OLED_IREF_INTERNAL   0x10
#define OLED_IREF_HIGH	     0x20
#define OLED_COLOUR_ON	     0x30
#define OLED_LOW_POWER	     0x05

/* The bits of the status byte. */
#define OLED_STATUS_OFF	 0x40
#define SH1107_STATUS_ID 0x07

#endif
