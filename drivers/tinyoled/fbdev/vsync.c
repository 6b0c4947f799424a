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
#include <linux/file.h>
#include <linux/module.h>

#include <drm/drm_drv.h>

#include "../scanout/scanout.h"
#include "internal.h"

static int wait_for_frame(struct inode *inode, struct file *file)
{
	struct tinyoled_device *tdev = file->private_data;

	tinyoled_scanout_wait(tdev);
	tinyoled_vblank_sleep(tdev);
	drm_dev_put(&tdev->drm);
	return 0;
}

static const struct file_operations tinyoled_vsync_fops = {
	.owner = THIS_MODULE,
	.release = wait_for_frame,
};

/* Shows what was drawn. The current system call ends at the first vblank after it is sent. */
int tinyoled_fb_wait_on_return(struct tinyoled_buffer *buffer)
{
	struct tinyoled_device *tdev = buffer->tdev;
	struct file *file;

	tinyoled_buffer_catch_up(buffer);

	file = anon_inode_getfile("[tinyoled-vsync]", &tinyoled_vsync_fops, tdev, O_RDONLY);
	if (IS_ERR(file))
		return PTR_ERR(file);

	drm_dev_get(&tdev->drm);
	fput(file);
	return 0;
}
