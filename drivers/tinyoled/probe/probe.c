// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: probe overview
 *
 * This folder binds the driver to a device. i2c.c, spi.c and parallel.c each register a
 * driver with their bus. Their probe functions read the configuration (match.c), create the
 * transport (bus/), and call tinyoled_probe(). That starts the panel, and registers the
 * backlight, the DRM device and the framebuffer. card.c keeps the DRM device from being taken
 * for the main screen.
 *
 * Everything is a managed resource, so an unbind undoes it in reverse order and no remove
 * callback is needed.
 *
 * The only lock here is private to card.c. The driver core serialises probe, unbind,
 * suspend and shutdown.
 */

#include <linux/dma-mapping.h>
#include <linux/module.h>

#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_gem_shmem_helper.h>

#include "../compat.h"
#include "../fbdev/fbdev.h"
#include "../kms/kms.h"
#include "../scanout/scanout.h"
#include "../sysfs/sysfs.h"
#include "card.h"
#include "probe.h"

/* The driver core adds these files after probe, and removes them first at unbind. */
const struct attribute_group *tinyoled_dev_groups[] = {
	&tinyoled_settings_group,
	&tinyoled_sysfs_group,
	&tinyoled_layout_group,
	NULL,
};

static void tinyoled_master_set(struct drm_device *drm, struct drm_file *file, bool from_open)
{
	tinyoled_scanout_set_master(to_tinyoled(drm), true);
}

/* The KMS client's picture stays, unless the framebuffer was drawn on while it was master. */
static void tinyoled_master_drop(struct drm_device *drm, struct drm_file *file)
{
	tinyoled_scanout_set_master(to_tinyoled(drm), false);
	tinyoled_fbdev_flush_damage(to_tinyoled(drm)->fbdev);
}

/* Gives the panel back to the framebuffer, unless a KMS client is still master and using it. */
static void tinyoled_postclose(struct drm_device *drm, struct drm_file *file)
{
	if (tinyoled_scanout_owner(to_tinyoled(drm)) == TINYOLED_KMS)
		tinyoled_fbdev_redraw(to_tinyoled(drm)->fbdev);
}

DEFINE_DRM_GEM_FOPS(tinyoled_fops);

/* clang-format off */
static const struct drm_driver tinyoled_drm_driver = {
	DRM_GEM_SHMEM_DRIVER_OPS,
	COMPAT_DRIVER_DATE
	.name = "tinyoled",
	.desc = "SSD1306 and related OLED panels",
	.major = 1,
	.driver_features = DRIVER_ATOMIC | DRIVER_GEM | DRIVER_MODESET,
	.fops = &tinyoled_fops,
	.open = tinyoled_card_open,
	.master_set = tinyoled_master_set,
	.master_drop = tinyoled_master_drop,
	.postclose = tinyoled_postclose,
	.debugfs_init = tinyoled_debugfs_init,
}; /* clang-format on */

/* Ends the clients' access to the panel: drm_dev_enter() fails from here on. */
static void unplug(void *drm)
{
	drm_dev_unplug(drm);
	drm_atomic_helper_shutdown(drm);
}

/* Registers the DRM device and the framebuffer. Both are managed resources of @dev. */
static int register_interfaces(struct device *dev, struct tinyoled_panel *panel)
{
	struct tinyoled_device *tdev;
	int ret;

	tdev = tinyoled_card_alloc(dev, &tinyoled_drm_driver,
				   tinyoled_panel_config(panel)->desktop);
	if (IS_ERR(tdev))
		return dev_err_probe(dev, PTR_ERR(tdev), "cannot allocate the DRM device\n");

	tdev->panel = panel;

	/* Importing a dma-buf maps it for DMA. The driver does no DMA, so any address will do. */
	ret = dma_coerce_mask_and_coherent(dev, DMA_BIT_MASK(64));
	if (ret)
		return dev_err_probe(dev, ret, "cannot set a DMA mask\n");

	ret = tinyoled_kms_init(tdev);
	if (ret)
		return ret;

	ret = tinyoled_scanout_init(tdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot allocate the conversion buffers\n");

	ret = tinyoled_fbdev_init(tdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot allocate the framebuffer\n");

	ret = drm_dev_register(&tdev->drm, 0);
	if (!ret)
		ret = devm_add_action_or_reset(dev, unplug, &tdev->drm);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the DRM device\n");

	ret = tinyoled_fbdev_register(tdev);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the framebuffer\n");

	dev_set_drvdata(dev, tdev);
	return 0;
}

static void stop_panel(void *panel)
{
	tinyoled_worker_stop(panel, false);
}

/**
 * tinyoled_probe() - start a panel, and offer it to user space
 * @candidates: the configuration, from tinyoled_match_and_read()
 * @bus: the transport to the chip, which is a managed resource of the device
 *
 * At unbind, clients lose access to the panel first, and then it is switched off.
 *
 * Return: 0, or an error after logging the step that failed.
 */
int tinyoled_probe(const struct tinyoled_candidates *candidates, struct tinyoled_bus *bus)
{
	struct device *dev = candidates->dev;
	struct tinyoled_panel *panel;
	int ret;

	panel = tinyoled_panel_create(candidates, bus);
	if (IS_ERR(panel))
		return PTR_ERR(panel);

	/*
	 * The first commit detects the chip. Wait for it before registering anything, so
	 * that clients are told the scan rate and the settings of the chip that is really
	 * there.
	 */
	tinyoled_panel_set_enabled(panel, IS_ENABLED(CONFIG_DRM_FBDEV_EMULATION));
	tinyoled_worker_start(panel);
	ret = devm_add_action_or_reset(dev, stop_panel, panel);
	if (ret)
		return ret;
	tinyoled_worker_wait(panel);
	if (tinyoled_panel_get_stats(panel).state == TINYOLED_CHIP_REFUSED)
		return -EINVAL;

	ret = tinyoled_backlight_register(dev, panel);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the backlight\n");

	return register_interfaces(dev, panel);
}

/* Stops the worker. Clients and the console may go on drawing, but nothing reaches the bus. */
void tinyoled_shutdown(struct device *dev)
{
	struct tinyoled_panel *panel = dev_to_panel(dev);

	tinyoled_worker_stop(panel, tinyoled_panel_config(panel)->keep_lit);
}

/*
 * Only the worker stops. Clients keep drawing into memory, so there is no KMS or fbdev
 * state to save.
 */
static int tinyoled_suspend(struct device *dev)
{
	stop_panel(dev_to_panel(dev));
	return 0;
}

static int tinyoled_resume(struct device *dev)
{
	tinyoled_worker_start(dev_to_panel(dev));
	return 0;
}

/* clang-format off */
const struct dev_pm_ops tinyoled_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(tinyoled_suspend, tinyoled_resume)
}; /* clang-format on */
