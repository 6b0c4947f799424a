// SPDX-License-Identifier: GPL-2.0-only
/* The DRM device, and with it everything that clients can open. */

#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/string.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_gem_shmem_helper.h>

#include "../compat.h"
#include "../device.h"
#include "../scanout/scanout.h"

/*
 * Whether the current task may open the card or its framebuffer.
 *
 * Plymouth, the boot splash, draws on every screen that it can open. It would hide
 * the owner's picture at boot, and stay lit after power-off with keep_lit. User
 * space has no way to exempt one screen: Plymouth ignores seats, starts in an
 * initramfs that lacks our udev rules, and since version 24 answers the connector's
 * non-desktop property by taking the framebuffer instead. So it is known by name.
 */
bool tinyoled_may_open(const struct tinyoled_device *tdev)
{
	return tdev->desktop || strcmp(current->comm, "plymouthd");
}

static int tinyoled_open(struct drm_device *drm, struct drm_file *file)
{
	return tinyoled_may_open(to_tinyoled(drm)) ? 0 : -EPERM;
}

static void tinyoled_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	tinyoled_scanout_set_master(to_tinyoled(drm), true);
}

/* The client's picture stays, unless the framebuffer has one that it could not show. */
static void tinyoled_master_drop(struct drm_device *drm, struct drm_file *file)
{
	tinyoled_scanout_set_master(to_tinyoled(drm), false);
	tinyoled_fbdev_flush_damage(to_tinyoled(drm));
}

static void tinyoled_postclose(struct drm_device *drm, struct drm_file *file)
{
	if (tinyoled_scanout_owner(to_tinyoled(drm)) == TINYOLED_KMS)
		tinyoled_fbdev_redraw(to_tinyoled(drm));
}

DEFINE_DRM_GEM_FOPS(tinyoled_fops);

static const struct drm_driver tinyoled_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	COMPAT_DRIVER_DATE
	.name = "tinyoled",
	.desc = "SSD1306 and related OLED panels",
	.major = 1,
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &tinyoled_fops,
	.open = tinyoled_open,
	.master_set = tinyoled_master_set,
	.master_drop = tinyoled_master_drop,
	.postclose = tinyoled_postclose,
	.debugfs_init = tinyoled_debugfs_init,
};

/* Converts the current picture again, after the rule for that has changed. */
void redraw(struct tinyoled_device *tdev)
{
	/* That would light a sleeping panel, and its next picture is converted anyway. */
	if (!tinyoled_scanout_is_enabled(tdev))
		return;

	if (tinyoled_scanout_owner(tdev) == TINYOLED_KMS)
		tinyoled_kms_redraw(tdev);
	else
		tinyoled_fbdev_redraw(tdev);
}

static void unplug(void *drm)
{
	drm_dev_unplug(drm);
	drm_atomic_helper_shutdown(drm);
}

static int init_interfaces(struct tinyoled_device *tdev)
{
	struct device *dev = tdev->drm.dev;
	int ret;

	/* Importing a buffer maps it for DMA. None is done, so any address will do. */
	ret = dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));
	if (ret)
		return dev_err_probe(dev, ret, "cannot set a DMA mask\n");

	ret = tinyoled_kms_init(tdev);
	if (ret)
		return ret;

	ret = tinyoled_scanout_init(tdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot allocate the canvas\n");

	ret = tinyoled_fbdev_init(tdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot allocate the framebuffer\n");

	return 0;
}

/**
 * create_drm_device - offer a panel to KMS and fbdev clients
 * @dev: the device; all of this is withdrawn with its managed resources
 * @panel: the panel, which must be withdrawn later
 *
 * Return: the card, or an error pointer after logging the step that failed.
 */
struct tinyoled_device *create_drm_device(struct device *dev, struct tinyoled_panel *panel)
{
	struct tinyoled_device *tdev;
	int ret;

	tdev = devm_drm_dev_alloc(dev, &tinyoled_drm_driver, struct tinyoled_device, drm);
	if (IS_ERR(tdev))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(tdev), "cannot allocate the card\n"));

	tdev->panel = panel;
	tdev->desktop = tinyoled_panel_config(panel)->desktop;
	ret = init_interfaces(tdev);
	if (ret)
		return ERR_PTR(ret);

	ret = drm_dev_register(&tdev->drm, 0);
	if (!ret)
		ret = devm_add_action_or_reset(dev, unplug, &tdev->drm);
	if (ret)
		return ERR_PTR(dev_err_probe(dev, ret, "cannot register the card\n"));

	ret = tinyoled_fbdev_register(tdev);
	if (ret)
		return ERR_PTR(dev_err_probe(dev, ret, "cannot register the framebuffer\n"));

	return tdev;
}
