// SPDX-License-Identifier: GPL-2.0-only
/* Counters and the bus's timing, for measuring on real hardware. */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include <drm/drm_drv.h>
#include <drm/drm_file.h>

#include "../device.h"

static int get_health(struct tinyoled_card *card, struct tinyoled_health *health)
{
	int idx;

	if (!drm_dev_enter(&card->drm, &idx))
		return -ENODEV;

	*health = tinyoled_panel_health(card->panel);
	drm_dev_exit(idx);
	return 0;
}

static int counters_show(struct seq_file *file, void *unused)
{
	struct tinyoled_health health;
	int ret;

	ret = get_health(file->private, &health);
	if (ret)
		return ret;

	seq_printf(file, "frames %lu\n", health.frames);
	seq_printf(file, "dropped %lu\n", health.dropped);
	seq_printf(file, "bytes %lu\n", health.bytes);
	seq_printf(file, "transfers %lu\n", health.transfers);
	seq_printf(file, "errors %lu\n", health.errors);
	seq_printf(file, "wakeups %lu\n", health.wakeups);
	seq_printf(file, "slides %lu\n", health.slides);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(counters);

static int bus_show(struct seq_file *file, void *unused)
{
	struct tinyoled_health health;
	int ret;

	ret = get_health(file->private, &health);
	if (ret)
		return ret;

	seq_printf(file, "byte_ns %u\n", health.byte_ns);
	seq_printf(file, "transfer_ns %u\n", health.transfer_ns);
	seq_printf(file, "transfer_clocks %u\n", health.cost.transfer);
	seq_printf(file, "max_transfer %u\n", health.cost.max_len);
	seq_printf(file, "joins %d\n", health.cost.can_join);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(bus);

void tinyoled_debugfs_init(struct drm_minor *minor)
{
	struct tinyoled_card *card = to_card(minor->dev);

	debugfs_create_file("counters", 0444, minor->debugfs_root, card, &counters_fops);
	debugfs_create_file("bus", 0444, minor->debugfs_root, card, &bus_fops);
}
