// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: config overview
 *
 * This folder reads and checks a device's properties, which the device tree binding
 * describes. It sends nothing to the chip.
 *
 * This file fills &struct tinyoled_config, which never changes after probe. It takes defaults
 * from the tables in tables/, lets parameters.c read the properties over them, and works out
 * what follows from those. candidates.c does that once for each chip that the panel may turn
 * out to have. settings.c handles the values that sysfs can change later. property.c reads and
 * checks a single value, which comes from the device tree unless override.c has another.
 *
 * probe/ and panel/ call this code, and chip/detect.c does to report a property that does
 * not suit the detected chip. There are no locks here. The caller protects the settings.
 */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/property.h>
#include <linux/string.h>

#include "../tables/panels.h"
#include "config.h"

/* Sets the defaults that depend on the chip and the size. */
static void set_panel_defaults(struct tinyoled_config *cfg, const struct tinyoled_variant *variant)
{
	const struct tinyoled_chip_type *type = cfg->type;
	struct tinyoled_panel_type panel = tinyoled_find_panel_type(type, cfg->width, cfg->height);

	if (variant->mislabelled)
		panel = tinyoled_find_mislabelled_panel_type(cfg->width, cfg->height);

	cfg->width_mm = max(1U, DIV_ROUND_CLOSEST(cfg->width * panel.pitch_um, 1000U));
	cfg->height_mm = max(1U, DIV_ROUND_CLOSEST(cfg->height * panel.pitch_um, 1000U));
	cfg->segment_remap = !panel.no_remap && !cfg->no_remap;
	cfg->external_vcc |= !type->pump_on[0].len || panel.external_vcc;

	/* A node with an in-tree compatible must give the picture that the in-tree driver gives. */
	if (cfg->mainline)
		panel = (struct tinyoled_panel_type){ .precharge = 0x22, .brightness = 127 };
	else if (cfg->no_remap)
		panel.col_offset = type->columns - cfg->width - panel.col_offset;

	/* The table's long precharge makes up for the weak charge pump, which is not in use. */
	if (cfg->external_vcc && type->pump_mv.count)
		panel.precharge = 0x22;

	cfg->col_offset = panel.col_offset;
	cfg->page_offset = cfg->mainline ? 1 : panel.page_offset;
	cfg->multiplex = panel.multiplex ?: max_t(u32, cfg->height, type->min_rows);
	cfg->com_offset = panel.com_offset;
	cfg->com_seq = panel.com_seq;
	cfg->com_reverse = !cfg->mainline && !panel.no_remap && !type->com_forward;
	cfg->dclk_frq = cfg->mainline ? type->mainline_dclk_frq : type->dclk_frq;
	cfg->precharge1 = panel.precharge & 0xf;
	cfg->precharge2 = panel.precharge >> 4;
	cfg->vcomh = cfg->mainline ? type->mainline_vcomh : type->vcomh;
	if (panel.vcomh)
		cfg->vcomh = panel.vcomh;
	cfg->iref_ua = panel.iref_ua;
	cfg->pump_mv = type->pump_mv.values[0];
	cfg->brightness = panel.brightness;
	memset(cfg->lookup_table, 63, sizeof(cfg->lookup_table));
	cfg->fb_number = TINYOLED_ANY_FB;
}

/* The properties give the millimetres as the panel is mounted, like its size in pixels. */
static void read_parameters(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	if (cfg->size_swapped)
		swap(cfg->width_mm, cfg->height_mm);
	tinyoled_read_parameters(cfg, reader);
	if (cfg->size_swapped)
		swap(cfg->width_mm, cfg->height_mm);

	cfg->fixed_precharge = tinyoled_has_property(reader->dev, TINYOLED_PROP_PRECHARGE1) ||
			       tinyoled_has_property(reader->dev, TINYOLED_PROP_PRECHARGE2);
}

/* Turns the parameters for the wiring into what this type of chip can be told. */
static void apply_wiring(struct tinyoled_config *cfg, struct device *dev)
{
	u32 columns = cfg->type->columns;

	if (cfg->com_alt)
		cfg->com_seq = false;
	if (cfg->type->page_mode_only)
		cfg->page_mode = false;

	/* Its display offset wraps round the RAM's columns, so that can apply the column offset. */
	if (cfg->type->scans_columns) {
		cfg->com_offset = (cfg->com_offset + columns - cfg->col_offset) % columns;
		cfg->col_offset = 0;
	}
	if (tinyoled_visible_columns(cfg) < cfg->width)
		dev_warn(dev, "%s is %u; using %u of the %u columns\n", TINYOLED_PROP_COL_OFFSET,
			 cfg->col_offset, tinyoled_visible_columns(cfg), cfg->width);
}

static int read_lookup_table(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	u8 *table = cfg->lookup_table;
	bool valid;

	if (!cfg->type->area_colour || !tinyoled_has_property(reader->dev, "solomon,lookup-table"))
		return 0;

	valid = !device_property_read_u8_array(reader->dev, "solomon,lookup-table", table, 4);
	for (unsigned int i = 0; i < 4; i++)
		valid &= table[i] >= 31 && table[i] <= 63;
	if (valid)
		return 0;

	if (reader->leniency != TINYOLED_STRICT) {
		dev_warn(reader->dev,
			 "solomon,lookup-table is not four bytes of 31 to 63; using 63\n");
		memset(table, 63, sizeof(cfg->lookup_table));
		return 0;
	}
	dev_err(reader->dev,
		"solomon,lookup-table is %u %u %u %u; allowed: four bytes of 31 to 63\n", table[0],
		table[1], table[2], table[3]);
	return -EINVAL;
}

static void set_orientation(struct tinyoled_config *cfg)
{
	bool mirror_x = cfg->mirror_x, mirror_y = cfg->mirror_y;
	u32 angle = cfg->rotation;

	if (cfg->size_swapped)
		angle = (angle + 270) % 360;

	/* The mirror properties refer to the picture as the client sees it, before the rotation. */
	cfg->orientation.swap_xy = angle % 180;
	if (cfg->orientation.swap_xy)
		swap(mirror_x, mirror_y);
	cfg->orientation.flip_x = mirror_x != (angle == 180 || angle == 270);
	cfg->orientation.flip_y = mirror_y != (angle == 180 || angle == 90);
}

/* fbtft has its own names for the size. */
static void read_fbtft_size(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	struct tinyoled_limits width = tinyoled_width_limits(cfg);
	struct tinyoled_limits height = tinyoled_height_limits(cfg);

	tinyoled_read_property(reader, "sinowealth,width", width, &cfg->width);
	tinyoled_read_property(reader, "sinowealth,height", height, &cfg->height);
	tinyoled_read_property(reader, "width", width, &cfg->width);
	tinyoled_read_property(reader, "height", height, &cfg->height);
}

/*
 * fbtft has the same compatibles as the in-tree ssd130x, and Raspberry Pi's overlays have
 * properties for both. fbtft shows common panels upright, whereas ssd130x mirrors them
 * unless it is told their wiring. So such a node is meant for ssd130x only if it says
 * more about the panel than its size.
 */
static bool describes_wiring(const struct tinyoled_reader *reader)
{
	static const char *const wiring[] = {
		TINYOLED_PROP_COL_OFFSET, TINYOLED_PROP_COM_OFFSET,  TINYOLED_PROP_COM_INVDIR,
		TINYOLED_PROP_COM_SEQ,	  TINYOLED_PROP_COM_LRREMAP, TINYOLED_PROP_NO_REMAP,
	};
	u32 page_offset = 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(wiring); i++)
		if (tinyoled_has_property(reader->dev, wiring[i]))
			return true;

	tinyoled_get_number(reader->dev, TINYOLED_PROP_PAGE_OFFSET, &page_offset);
	return page_offset;
}

/**
 * tinyoled_config_read() - read a panel's configuration from its properties
 * @cfg: the result
 * @reader: the device, and how to treat a bad value
 * @variant: the chip that the properties are read for
 *
 * Return: 0, or -EINVAL after logging one line about the first bad property.
 */
int tinyoled_config_read(struct tinyoled_config *cfg, struct tinyoled_reader *reader,
			 const struct tinyoled_variant *variant)
{
	*cfg = (struct tinyoled_config){ .type = variant->type };
	cfg->fbtft = tinyoled_has_property(reader->dev, "buswidth");
	cfg->mainline = variant->mainline && (!cfg->fbtft || describes_wiring(reader));

	tinyoled_set_fixed_defaults(cfg);
	if (cfg->mainline)
		cfg->width = cfg->type->columns;

	/* A bad size is always an error, because the other defaults and limits depend on it. */
	if (cfg->fbtft && !cfg->mainline)
		read_fbtft_size(cfg, reader);
	tinyoled_read_early_parameters(cfg, reader);
	if (reader->error)
		return reader->error;

	/* An SH1107 panel has its short side along the RAM's columns, however it is mounted. */
	cfg->size_swapped = cfg->type->scans_columns && cfg->width > cfg->height;
	if (cfg->size_swapped)
		swap(cfg->width, cfg->height);
	set_panel_defaults(cfg, variant);

	/* The in-tree drivers check nothing, and nodes that work with them rely on that. */
	if (variant->mainline)
		reader->leniency = TINYOLED_LENIENT_IF_INHERITED;

	read_parameters(cfg, reader);
	if (reader->error)
		return reader->error;

	apply_wiring(cfg, reader->dev);
	set_orientation(cfg);
	return read_lookup_table(cfg, reader);
}

/*
 * Returns the parameter of the precharge command, 0xd9. A long precharge lights a pixel
 * whatever the contrast, so low brightness levels would all look alike. Below a brightness
 * of 64, the precharge is therefore halved for each step of 16.
 */
u8 tinyoled_precharge(const struct tinyoled_config *cfg, u8 brightness)
{
	u32 limit = cfg->fixed_precharge || brightness >= 64 ? 15 : 1 << brightness / 16;

	if (cfg->type->precharge_first)
		return cfg->precharge2 << 4 | min(cfg->precharge1, limit);

	return min(cfg->precharge2, limit) << 4 | cfg->precharge1;
}

/*
 * Returns how many times a second the chip scans the panel. The datasheets give the
 * oscillator's frequency for its default setting only, so that setting is assumed.
 */
unsigned int tinyoled_scan_hz(const struct tinyoled_config *cfg)
{
	const struct tinyoled_chip_type *type = cfg->type;
	u32 pulse = type->area_colour ? cfg->lookup_table[0] + 1 : type->row_clocks;
	u32 row = pulse + type->phase_clocks * (cfg->precharge1 + cfg->precharge2);

	return DIV_ROUND_CLOSEST(type->osc_khz * 1000U, cfg->dclk_div * row * cfg->multiplex);
}
