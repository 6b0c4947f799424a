// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: config overview
 *
 * This folder reads and checks a device's properties, which the device tree binding
 * describes. It sends nothing to the chip.
 *
 * This file fills &struct tinyoled_config, which never changes after probe. Its defaults
 * come from the tables in tables/. candidates.c reads it once for each chip that the panel
 * may turn out to have. settings.c handles the values that sysfs can change later, and
 * property.c reads and checks a single value.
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

#define DEFAULT_REFRESH_MS 30000
#define MAX_REFRESH_MS	   3600000
#define MAX_FB_NUMBER	   31

static void set_defaults(struct tinyoled_config *cfg, struct tinyoled_reader *reader,
			 const struct tinyoled_variant *variant)
{
	const struct tinyoled_chip_type *type = cfg->type;
	struct tinyoled_panel_type panel = tinyoled_find_panel_type(type, cfg->width, cfg->height);
	bool no_remap = device_property_present(reader->dev, "solomon,segment-no-remap");

	if (variant->mislabelled)
		panel = tinyoled_find_mislabelled_panel_type(cfg->width, cfg->height);

	cfg->width_mm = max(1U, DIV_ROUND_CLOSEST(cfg->width * panel.pitch_um, 1000U));
	cfg->height_mm = max(1U, DIV_ROUND_CLOSEST(cfg->height * panel.pitch_um, 1000U));
	cfg->segment_remap = !panel.no_remap && !no_remap;
	cfg->external_vcc = !type->pump_on[0].len || panel.external_vcc ||
			    device_property_present(reader->dev, "tinyoled,external-vcc");

	/* A node with an in-tree compatible must give the picture that the in-tree driver gives. */
	if (cfg->mainline)
		panel = (struct tinyoled_panel_type){ .precharge = 0x22, .brightness = 127 };
	else if (no_remap)
		panel.col_offset = type->columns - cfg->width - panel.col_offset;

	/* The table's long precharge makes up for the weak charge pump, which is not in use. */
	if (cfg->external_vcc && type->pump_mv.count)
		panel.precharge = 0x22;

	cfg->col_offset = panel.col_offset;
	cfg->page_offset = cfg->mainline ? 1 : panel.page_offset;
	cfg->multiplex = panel.multiplex ?: max_t(u32, cfg->height, type->min_rows);
	cfg->com_offset = panel.com_offset;
	cfg->com_seq = panel.com_seq;
	cfg->com_reverse = !cfg->mainline && !panel.no_remap;
	cfg->dclk_div = 1;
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
	cfg->fb_depth = 32;
	cfg->fb_number = TINYOLED_ANY_FB;
	cfg->refresh_ms = DEFAULT_REFRESH_MS;
}

static int read_millimetres(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	struct tinyoled_limits limits = TINYOLED_RANGE(1, 1000);
	const struct tinyoled_property numbers[] = {
		{ "width-mm", limits, cfg->size_swapped ? &cfg->height_mm : &cfg->width_mm },
		{ "height-mm", limits, cfg->size_swapped ? &cfg->width_mm : &cfg->height_mm },
	};

	return tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
}

/* Reads the wiring of an SH1107, which scans its RAM by columns and has no COM pin options. */
static int read_column_scan_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	/* clang-format off */
	static const char *const unsupported[] = {
		"solomon,com-seq", "tinyoled,com-alt", "solomon,com-lrremap", "solomon,com-invdir",
		"solomon,segment-no-remap",
	}; /* clang-format on */
	u32 spare_pages = min(2 * TINYOLED_ROWS - cfg->height, TINYOLED_ROWS - 1U) / 8;
	u32 columns = cfg->type->columns, first_column = 0;
	const struct tinyoled_property numbers[] = {
		{ "solomon,col-offset", TINYOLED_RANGE(0, columns - 1), &first_column },
		{ "solomon,page-offset", TINYOLED_RANGE(0, spare_pages), &cfg->page_offset },
		{ "solomon,com-offset", TINYOLED_RANGE(0, columns - 1), &cfg->com_offset },
	};
	int ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(unsupported); i++) {
		if (!device_property_present(reader->dev, unsupported[i]))
			continue;

		dev_err(reader->dev, "%s is set; allowed: not on %s\n", unsupported[i],
			cfg->type->name);
		return -EINVAL;
	}

	/* The display offset wraps round the RAM's columns, so it can apply the column offset. */
	ret = tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
	cfg->com_offset = (cfg->com_offset + columns - first_column) % columns;
	return ret;
}

/* Reads which RAM columns, pages and COM pins the panel is wired to. */
static int read_row_scan_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	/* Nodes for the in-tree driver rely on pages that wrap, and on columns beyond the RAM. */
	u32 spare_pages = (TINYOLED_ROWS - (cfg->mainline ? 1 : cfg->height)) / 8;
	u32 spare_columns = cfg->type->columns - (cfg->mainline ? 1 : cfg->width);
	const struct tinyoled_property numbers[] = {
		{ "solomon,col-offset", TINYOLED_RANGE(0, spare_columns), &cfg->col_offset },
		{ "solomon,page-offset", TINYOLED_FIELD(0, spare_pages, 8), &cfg->page_offset },
		{ "solomon,com-offset", TINYOLED_FIELD(0, 63, 64), &cfg->com_offset },
	};
	int ret;

	if (device_property_present(reader->dev, "solomon,com-seq")) {
		if (device_property_present(reader->dev, "tinyoled,com-alt")) {
			if (!reader->quiet)
				dev_err(reader->dev,
					"solomon,com-seq and tinyoled,com-alt are both set; allowed: one\n");
			return -EINVAL;
		}
		cfg->com_seq = true;
	} else if (device_property_present(reader->dev, "tinyoled,com-alt")) {
		cfg->com_seq = false;
	}
	cfg->com_reverse |= device_property_present(reader->dev, "solomon,com-invdir");
	cfg->com_lrremap = device_property_present(reader->dev, "solomon,com-lrremap");

	ret = tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
	if (!ret && tinyoled_visible_columns(cfg) < cfg->width)
		dev_warn(reader->dev, "solomon,col-offset is %u; using %u of the %u columns\n",
			 cfg->col_offset, tinyoled_visible_columns(cfg), cfg->width);
	return ret;
}

static int read_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	if (cfg->type->scans_columns)
		return read_column_scan_wiring(cfg, reader);

	return read_row_scan_wiring(cfg, reader);
}

/* Reads the clock, voltages and currents with which the chip drives the pixels. */
static int read_drive_settings(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	const struct tinyoled_chip_type *type = cfg->type;
	struct tinyoled_limits vcomh = {
		.max = 255,
		.list = type->vcomh_levels.count ? &type->vcomh_levels : NULL,
	};
	const struct tinyoled_property numbers[] = {
		{ "solomon,dclk-div", TINYOLED_FIELD(1, 16, 16), &cfg->dclk_div },
		{ "solomon,dclk-frq", TINYOLED_FIELD(0, 15, 16), &cfg->dclk_frq },
		{ "solomon,prechargep1", TINYOLED_FIELD(1, 15, 16), &cfg->precharge1 },
		{ "solomon,prechargep2", TINYOLED_FIELD(1, 15, 16), &cfg->precharge2 },
		{ "tinyoled,vcomh", vcomh, &cfg->vcomh },
		{ "tinyoled,iref-microamp", TINYOLED_ONE_OF(&type->iref_ua), &cfg->iref_ua },
		{ "tinyoled,pump-millivolt", TINYOLED_ONE_OF(&type->pump_mv), &cfg->pump_mv },
		{ "default-brightness", TINYOLED_RANGE(0, 255), &cfg->brightness },
	};

	cfg->fixed_precharge = device_property_present(reader->dev, "solomon,prechargep1") ||
			       device_property_present(reader->dev, "solomon,prechargep2");

	return tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
}

static int read_area_colour(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	u8 *table = cfg->lookup_table;
	bool valid;

	if (!cfg->type->area_colour)
		return 0;

	cfg->area_colour = device_property_present(reader->dev, "solomon,area-color-enable");
	cfg->low_power = device_property_present(reader->dev, "solomon,low-power");
	if (!device_property_present(reader->dev, "solomon,lookup-table"))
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

static int read_orientation(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	static const struct tinyoled_list angles = TINYOLED_LIST(0, 90, 180, 270);
	bool mirror_x = device_property_present(reader->dev, "tinyoled,mirror-x");
	bool mirror_y = device_property_present(reader->dev, "tinyoled,mirror-y");
	u32 angle = 0;
	int ret;

	ret = tinyoled_read_property(reader, "rotation", TINYOLED_ONE_OF(&angles), &angle);
	if (ret)
		return ret;

	if (cfg->size_swapped)
		angle = (angle + 270) % 360;

	/* The mirror properties refer to the picture as the client sees it, before the rotation. */
	cfg->orientation.swap_xy = angle % 180;
	if (cfg->orientation.swap_xy)
		swap(mirror_x, mirror_y);
	cfg->orientation.flip_x = mirror_x != (angle == 180 || angle == 270);
	cfg->orientation.flip_y = mirror_y != (angle == 180 || angle == 90);
	return 0;
}

static int read_driver_options(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	static const struct tinyoled_list depths = TINYOLED_LIST(1, 16, 32);
	const struct tinyoled_property numbers[] = {
		{ "tinyoled,fb-depth", TINYOLED_ONE_OF(&depths), &cfg->fb_depth },
		{ "tinyoled,fb-number", TINYOLED_RANGE(0, MAX_FB_NUMBER), &cfg->fb_number },
		{ "tinyoled,refresh-ms", TINYOLED_RANGE(0, MAX_REFRESH_MS), &cfg->refresh_ms },
		{ "tinyoled,max-transfer", TINYOLED_RANGE(1, TINYOLED_COLUMNS * TINYOLED_PAGES),
		  &cfg->max_transfer },
	};

	cfg->move_start_line = !cfg->type->scans_columns &&
			       !device_property_present(reader->dev, "tinyoled,no-hw-scroll");
	cfg->page_mode = !cfg->type->page_mode_only &&
			 device_property_present(reader->dev, "tinyoled,page-mode");
	cfg->desktop = device_property_present(reader->dev, "tinyoled,desktop");
	cfg->keep_lit = device_property_present(reader->dev, "tinyoled,keep-lit");

	return tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
}

/* A bad size is always an error, because the other defaults and limits depend on it. */
static int read_size(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	struct tinyoled_limits width = TINYOLED_RANGE(1, cfg->type->columns);
	struct tinyoled_limits height = TINYOLED_RANGE(1, cfg->type->banks * TINYOLED_ROWS);
	const struct tinyoled_property numbers[] = {
		{ "solomon,width", width, &cfg->width },
		{ "solomon,height", height, &cfg->height },
	}, fbtft_numbers[] = {
		{ "sinowealth,width", width, &cfg->width },
		{ "sinowealth,height", height, &cfg->height },
		{ "width", width, &cfg->width },
		{ "height", height, &cfg->height },
	};
	int ret;

	cfg->width = cfg->mainline ? cfg->type->columns : 128;
	cfg->height = TINYOLED_ROWS;
	ret = tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
	if (ret || !cfg->fbtft || cfg->mainline)
		return ret;

	return tinyoled_read_properties(reader, fbtft_numbers, ARRAY_SIZE(fbtft_numbers));
}

/*
 * fbtft has the same compatibles as the in-tree ssd130x, and Raspberry Pi's overlays have
 * properties for both. fbtft shows common panels upright, whereas ssd130x mirrors them
 * unless it is told their wiring. So such a node is meant for ssd130x only if it says
 * more about the panel than its size.
 */
static bool describes_wiring(const struct tinyoled_reader *reader)
{
	/* clang-format off */
	static const char *const wiring[] = {
		"solomon,col-offset", "solomon,com-offset", "solomon,com-invdir", "solomon,com-seq",
		"solomon,com-lrremap", "solomon,segment-no-remap",
	}; /* clang-format on */
	u32 page_offset = 0;

	for (unsigned int i = 0; i < ARRAY_SIZE(wiring); i++)
		if (device_property_present(reader->dev, wiring[i]))
			return true;

	device_property_read_u32(reader->dev, "solomon,page-offset", &page_offset);
	return page_offset;
}

/* These run in order, after the size has been read and the defaults have been set. */
static int (*const steps[])(struct tinyoled_config *cfg, struct tinyoled_reader *reader) = {
	read_wiring,	  read_millimetres, read_drive_settings,
	read_area_colour, read_orientation, read_driver_options,
};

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
	int ret;

	*cfg = (struct tinyoled_config){ .type = variant->type };
	cfg->fbtft = variant->mainline && device_property_present(reader->dev, "buswidth");
	cfg->mainline = variant->mainline && (!cfg->fbtft || describes_wiring(reader));

	ret = read_size(cfg, reader);
	if (ret)
		return ret;

	/* An SH1107 panel has its short side along the RAM's columns, however it is mounted. */
	cfg->size_swapped = cfg->type->scans_columns && cfg->width > cfg->height;
	if (cfg->size_swapped)
		swap(cfg->width, cfg->height);
	set_defaults(cfg, reader, variant);

	/* The in-tree drivers check nothing, and nodes that work with them rely on that. */
	if (variant->mainline)
		reader->leniency = TINYOLED_LENIENT_IF_INHERITED;

	for (unsigned int i = 0; i < ARRAY_SIZE(steps); i++) {
		ret = steps[i](cfg, reader);
		if (ret)
			return ret;
	}
	return 0;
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
