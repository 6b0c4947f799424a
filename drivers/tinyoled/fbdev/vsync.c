// SPDX-License-Identifier: GPL-2.0-only
/*
 * The wait in FBIO_WAITFORVSYNC and FBIOPAN_DISPLAY.
 *
 * fbdev calls the driver under the framebuffer's lock and, to pan, under the
 * console's. A frame can take 100 ms on the bus, and seconds if that is stuck,
 * which is too long to hold up every console in the system. So the caller waits
 * on its way back to user space. task_work_add() is not for modules, but the
 * last fput() of a file has the same effect.
 */

#include <linux/anon_inodes.h>
#include <linux/delay.h>
#include <linux/file.h>
#include <linux/module.h>

#include <drm/drm_drv.h>

#include "../scanout/scanout.h"
#include "flush.h"
#include "internal.h"

static int wait_for_frame(struct inode *inode, struct file *file)
{
	struct tinyoled_device *tdev = file->private_data;
	s64 us;

	tinyoled_scanout_wait(tdev);

	/* This works while the CRTC is off. TASK_IDLE keeps the sleep out of the load average. */
	us = ktime_us_delta(tinyoled_next_vblank(tdev), ktime_get());
	if (us >= 0)
		usleep_range_state(us + 1, us + 50, TASK_IDLE);
	drm_dev_put(&tdev->drm);
	return 0;
}

static const struct file_operations tinyoled_vsync_fops = {
	.owner = THIS_MODULE,
	.release = wait_for_frame,
};

/* Shows what was drawn. The current system call ends at the first vblank after it is sent. */
int tinyoled_fb_wait_on_return(struct tinyoled_fbdev *fbdev)
{
	struct tinyoled_device *tdev = fbdev->tdev;
	struct file *file;

	tinyoled_fbdev_flush_damage(fbdev);

	file = anon_inode_getfile("[tinyoled-vsync]", &tinyoled_vsync_fops, tdev, O_RDONLY);
	if (IS_ERR(file))
		return PTR_ERR(file);

	drm_dev_get(&tdev->drm);
	fput(file);
	return 0;
}
