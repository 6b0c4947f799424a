// SPDX-License-Identifier: GPL-2.0-only
/* Counters, for measuring on real hardware. */

#include <linux/debugfs.h>
#include <linux/seq_file.h>

#include <drm/drm_drv.h>
#include <drm/drm_file.h>

#include "tinyoled.h"

static int counters_show(struct seq_file *file, void *unused)
{
	struct tinyoled *oled = file->private;
	struct tinyoled_panel *panel = &oled->panel;

	seq_printf(file, "frames %lu\ndropped %lu\nbytes %lu\ntransfers %lu\nerrors %lu\n",
		   READ_ONCE(panel->frames), READ_ONCE(panel->dropped),
		   READ_ONCE(panel->chip.bus->bytes), READ_ONCE(panel->chip.bus->transfers),
		   READ_ONCE(panel->errors));
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(counters);

void tinyoled_debugfs_init(struct drm_minor *minor)
{
	debugfs_create_file("counters", 0444, minor->debugfs_root, to_tinyoled(minor->dev),
			    &counters_fops);
}
