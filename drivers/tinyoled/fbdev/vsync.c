// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes FBIO_WAITFORVSYNC and FBIOPAN_DISPLAY wait until the frame has reached the panel.
 *
 * The driver cannot simply sleep in those operations. fbdev calls them under the
 * framebuffer's lock and, to pan, under the console lock too. A frame can take 100 ms on
 * the bus, and seconds if the bus is stuck, and every console in the system would freeze
 * for that long.
 *
 * So the caller waits on its way back to user space, after fbdev has dropped its locks.
 * task_work_add() would do that, but it is not exported to modules. The last fput() of a
 * file has the same effect: it defers the file's release function to that point. So the
 * driver creates an anonymous file, drops it at once, and waits in its release function.
 */

#include <linux/anon_inodes.h>
#include <linux/delay.h>
#include <linux/file.h>
#include <linux/module.h>

#include <drm/drm_drv.h>

#include "../scanout/scanout.h"
#include "flush.h"
#include "internal.h"

/* The release function of the anonymous file. It runs as the system call returns. */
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

/*
 * Submits what has been drawn, and returns without waiting. The current system call then
 * ends at the first vblank after that frame has been sent.
 */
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
