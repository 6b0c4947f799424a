// SPDX-License-Identifier: GPL-2.0-only
/*
 * The read-only files in layout/, which say how the panel is wired to its chip. The library
 * of `tinyoled run` needs them to work out what a program's own commands would show.
 */

#include <linux/device.h>
#include <linux/sysfs.h>

#include "sysfs.h"

#define LAYOUT(name, value) \
	static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf) \
	{ \
		const struct tinyoled_config *cfg = tinyoled_panel_config(dev_to_panel(dev)); \
\
		return sysfs_emit(buf, "%u\n", value); \
	} \
	static DEVICE_ATTR_RO(name)

LAYOUT(width, cfg->width);
LAYOUT(height, cfg->height);
LAYOUT(rows, cfg->multiplex);
LAYOUT(col_offset, cfg->col_offset);
LAYOUT(page_offset, cfg->page_offset);
LAYOUT(com_offset, cfg->com_offset);
LAYOUT(segment_remap, cfg->segment_remap);
LAYOUT(com_reverse, cfg->com_reverse);
LAYOUT(com_seq, cfg->com_seq);
LAYOUT(com_lrremap, cfg->com_lrremap);
LAYOUT(swap_xy, cfg->orientation.swap_xy);
LAYOUT(flip_x, cfg->orientation.flip_x);
LAYOUT(flip_y, cfg->orientation.flip_y);

/* clang-format off */
static struct attribute *tinyoled_layout_attrs[] = {
	&dev_attr_width.attr,
	&dev_attr_height.attr,
	&dev_attr_rows.attr,
	&dev_attr_col_offset.attr,
	&dev_attr_page_offset.attr,
	&dev_attr_com_offset.attr,
	&dev_attr_segment_remap.attr,
	&dev_attr_com_reverse.attr,
	&dev_attr_com_seq.attr,
	&dev_attr_com_lrremap.attr,
	&dev_attr_swap_xy.attr,
	&dev_attr_flip_x.attr,
	&dev_attr_flip_y.attr,
	NULL
}; /* clang-format on */

const struct attribute_group tinyoled_layout_group = {
	.name = "layout",
	.attrs = tinyoled_layout_attrs,
};
