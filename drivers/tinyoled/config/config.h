/* SPDX-License-Identifier: GPL-2.0-only */
/* Reading a panel's configuration, and the facts that follow from it. */
#ifndef TINYOLED_CONFIG_H
#define TINYOLED_CONFIG_H

#include <linux/minmax.h>
#include <linux/types.h>

#include "parameters.h"

/**
 * struct tinyoled_variant - the chip that a device's properties are read for
 * @type: the type of the chip
 * @mainline: the device has a compatible of the in-tree drivers, and gets their defaults
 * @mislabelled: the compatible names an SSD1306, but the chip is an SH1106
 */
struct tinyoled_variant {
	const struct tinyoled_chip_type *type;
	bool mainline;
	bool mislabelled;
};

/* Returns the length of a picture for this panel, which has one u64 for each column of a bank. */
static inline unsigned int tinyoled_picture_words(const struct tinyoled_config *cfg)
{
	return cfg->type->banks * cfg->width;
}

/* Returns how many of the picture's columns lie within the RAM. */
static inline unsigned int tinyoled_visible_columns(const struct tinyoled_config *cfg)
{
	return min(cfg->width, cfg->type->columns - cfg->col_offset);
}

/* Returns how many rows of a bank can show the picture. The chip may scan more than that. */
static inline unsigned int tinyoled_rows_in_use(const struct tinyoled_config *cfg)
{
	if (cfg->type->scans_columns)
		return TINYOLED_ROWS;

	return clamp_t(u32, cfg->height + 8 * cfg->page_offset, cfg->type->min_rows,
		       cfg->multiplex);
}

/* In page addressing mode, a window can be only one page high. */
static inline bool tinyoled_uses_page_mode(const struct tinyoled_config *cfg)
{
	return cfg->type->page_mode_only || cfg->page_mode;
}

static inline bool tinyoled_can_move_start_line(const struct tinyoled_config *cfg)
{
	return !cfg->type->scans_columns && !cfg->no_hw_scroll;
}

/* Clones that need page mode lack continuous scrolling, and some use its opcodes otherwise. */
static inline bool tinyoled_has_marquee(const struct tinyoled_config *cfg)
{
	return tinyoled_setting_exists(cfg, TINYOLED_SCROLL_DIRECTION);
}

int tinyoled_config_read(struct tinyoled_config *cfg, struct tinyoled_reader *reader,
			 const struct tinyoled_variant *variant);
u8 tinyoled_precharge(const struct tinyoled_config *cfg, u8 brightness);
unsigned int tinyoled_scan_hz(const struct tinyoled_config *cfg);

#endif
