// SPDX-License-Identifier: GPL-2.0-only
/* The debugfs files with the counters and the bus's timing, for measuring on real hardware. */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include <drm/drm_drv.h>
#include <drm/drm_file.h>

#include "sysfs.h"

static int get_stats(struct tinyoled_device *tdev, struct tinyoled_panel_stats *stats)
{
	int idx;

	if (!drm_dev_enter(&tdev->drm, &idx))
		return -ENODEV;

	*stats = tinyoled_panel_get_stats(tdev->panel);
	drm_dev_exit(idx);
	return 0;
}

static int counters_show(struct seq_file *file, void *unused)
{
	struct tinyoled_panel_stats stats;
	int ret;

	ret = get_stats(file->private, &stats);
	if (ret)
		return ret;

	seq_printf(file, "frames %lu\n", stats.frames);
	seq_printf(file, "dropped %lu\n", stats.dropped);
	seq_printf(file, "bytes %lu\n", stats.bytes);
	seq_printf(file, "transfers %lu\n", stats.transfers);
	seq_printf(file, "errors %lu\n", stats.errors);
	seq_printf(file, "wakeups %lu\n", stats.wakeups);
	/* Programs read this name, which stands for column scrolls. */
	seq_printf(file, "slides %lu\n", stats.column_scrolls);
	seq_printf(file, "chains %lu\n", stats.chains);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(counters);

static int bus_show(struct seq_file *file, void *unused)
{
	struct tinyoled_panel_stats stats;
	int ret;

	ret = get_stats(file->private, &stats);
	if (ret)
		return ret;

	seq_printf(file, "byte_ns %u\n", stats.byte_ns);
	seq_printf(file, "transfer_ns %u\n", stats.transfer_ns);
	seq_printf(file, "transfer_clocks %u\n", stats.cost.transfer);
	seq_printf(file, "max_transfer %u\n", stats.cost.max_len);
	seq_printf(file, "joins %d\n", stats.cost.can_join);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(bus);

void tinyoled_debugfs_init(struct drm_minor *minor)
{
	struct tinyoled_device *tdev = to_tinyoled(minor->dev);

	debugfs_create_file("counters", 0444, minor->debugfs_root, tdev, &counters_fops);
	debugfs_create_file("bus", 0444, minor->debugfs_root, tdev, &bus_fops);
}
