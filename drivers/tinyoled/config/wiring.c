// SPDX-License-Identifier: GPL-2.0-only
/* Reads and checks the properties that say where the glass lies on the chip's pins. */

#include <linux/device.h>
#include <linux/kernel.h>

#include "wiring.h"

static int read_millimetres(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	struct tinyoled_limits limits = TINYOLED_RANGE(1, 1000);
	const struct tinyoled_property numbers[] = {
		{ "width-mm", limits, cfg->size_swapped ? &cfg->height_mm : &cfg->width_mm },
		{ "height-mm", limits, cfg->size_swapped ? &cfg->width_mm : &cfg->height_mm },
	};

	return tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
}

static int read_column_scan_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	static const char *const unsupported[] = {
		"solomon,com-seq", "tinyoled,com-alt", "solomon,com-lrremap", "solomon,com-invdir",
		"solomon,segment-no-remap",
	};
	u32 spare_pages = min(2 * TINYOLED_ROWS - cfg->height, TINYOLED_ROWS - 1U) / 8;
	u32 columns = cfg->type->columns, first_column = 0;
	const struct tinyoled_property numbers[] = {
		{ "solomon,col-offset", TINYOLED_RANGE(0, columns - 1), &first_column },
		{ "solomon,page-offset", TINYOLED_RANGE(0, spare_pages), &cfg->page_offset },
		{ "solomon,com-offset", TINYOLED_RANGE(0, columns - 1), &cfg->com_offset },
	};
	int ret;

	for (unsigned int i = 0; i < ARRAY_SIZE(unsupported); i++) {
		if (!tinyoled_node_has(reader, unsupported[i]))
			continue;

		dev_err(reader->dev, "%s is set; allowed: not on %s\n", unsupported[i], cfg->type->name);
		return -EINVAL;
	}

	/* The scanned columns are a ring, so the offset can bring column 0 to the first. */
	ret = tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
	cfg->com_offset = (cfg->com_offset + columns - first_column) % columns;
	return ret;
}

static int read_row_scan_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	/* Existing nodes rely on pages that wrap round, and on columns that fall off the end. */
	u32 spare_pages = (TINYOLED_ROWS - (cfg->mainline ? 1 : cfg->height)) / 8;
	u32 spare_columns = cfg->type->columns - (cfg->mainline ? 1 : cfg->width);
	const struct tinyoled_property numbers[] = {
		{ "solomon,col-offset", TINYOLED_RANGE(0, spare_columns), &cfg->col_offset },
		{ "solomon,page-offset", TINYOLED_FIELD(0, spare_pages, 8), &cfg->page_offset },
		{ "solomon,com-offset", TINYOLED_FIELD(0, 63, 64), &cfg->com_offset },
	};
	int ret;

	if (tinyoled_node_has(reader, "solomon,com-seq")) {
		if (tinyoled_node_has(reader, "tinyoled,com-alt")) {
			if (!reader->quiet)
				dev_err(reader->dev, "solomon,com-seq and tinyoled,com-alt are both set; allowed: one\n");
			return -EINVAL;
		}
		cfg->com_seq = true;
	} else if (tinyoled_node_has(reader, "tinyoled,com-alt")) {
		cfg->com_seq = false;
	}
	cfg->com_reverse |= tinyoled_node_has(reader, "solomon,com-invdir");
	cfg->com_lrremap = tinyoled_node_has(reader, "solomon,com-lrremap");

	ret = tinyoled_read_properties(reader, numbers, ARRAY_SIZE(numbers));
	if (!ret && tinyoled_visible_columns(cfg) < cfg->width)
		dev_warn(reader->dev, "solomon,col-offset is %u; using %u of the %u columns\n",
			 cfg->col_offset, tinyoled_visible_columns(cfg), cfg->width);
	return ret;
}

/* Return: 0, or -EINVAL after logging one line about the first bad property. */
int tinyoled_read_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	int ret;

	ret = cfg->type->scans_columns ? read_column_scan_wiring(cfg, reader) : read_row_scan_wiring(cfg, reader);
	if (ret)
		return ret;

	return read_millimetres(cfg, reader);
}
