/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_H
#define TINYOLED_CONFIG_H

#include <linux/minmax.h>
#include <linux/types.h>

#include "../picture/convert.h"
#include "../tables/chips.h"
#include "property.h"

/* As fb_number: the driver chooses the N of /dev/fbN. */
#define TINYOLED_ANY_FB (~0U)

/**
 * struct tinyoled_variant - what a node is taken to describe
 * @type: the chip
 * @mainline: it has a compatible of the in-tree drivers, and gets their defaults
 * @mislabelled: it names an SSD1306, and the chip is an SH1106
 */
struct tinyoled_variant {
	const struct tinyoled_chip_type *type;
	bool mainline;
	bool mislabelled;
};

/*
 * The module, as the binding describes it. Sizes are the glass's, along the RAM's
 * columns and rows. If it lies on its side, the node has them the other way round.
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
	bool segment_remap, com_reverse, com_seq, com_lrremap;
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
	bool move_start_line;
	bool desktop;
	bool keep_lit;
};

static inline unsigned int tinyoled_bank_count(const struct tinyoled_config *cfg)
{
	return 1 + cfg->type->two_banks;
}

/* The length of a picture for its glass. */
static inline unsigned int tinyoled_picture_words(const struct tinyoled_config *cfg)
{
	return tinyoled_bank_count(cfg) * cfg->width;
}

/* How many of the picture's columns lie within the RAM. */
static inline unsigned int tinyoled_visible_columns(const struct tinyoled_config *cfg)
{
	return min(cfg->width, cfg->type->columns - cfg->col_offset);
}

/* Whether it has page addressing only. */
static inline bool tinyoled_uses_page_mode(const struct tinyoled_config *cfg)
{
	return cfg->type->page_mode_only || cfg->page_mode;
}

/* Clones that lack the windows lack the scrolling too, and some give its opcodes other uses. */
static inline bool tinyoled_has_marquee(const struct tinyoled_config *cfg)
{
	return !tinyoled_uses_page_mode(cfg);
}

/* Which way it goes without segment remap is not known. */
static inline bool tinyoled_has_column_scroll(const struct tinyoled_config *cfg)
{
	return cfg->type->column_scroll && !cfg->page_mode && cfg->segment_remap;
}

int tinyoled_config_read(struct tinyoled_config *cfg, struct tinyoled_reader *reader,
			 const struct tinyoled_variant *variant);
u8 tinyoled_precharge(const struct tinyoled_config *cfg, u8 brightness);
unsigned int tinyoled_scan_hz(const struct tinyoled_config *cfg);

#endif
