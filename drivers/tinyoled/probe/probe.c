// SPDX-License-Identifier: GPL-2.0-only
/* Matching, and a device's life from probe to shutdown. */

#include <linux/module.h>
#include <linux/property.h>

#include "../device.h"
#include "probe.h"

#define OWN(chip)	(&(const struct tinyoled_variant){ &tinyoled_##chip, false })
#define MAINLINE(chip)	(&(const struct tinyoled_variant){ &tinyoled_##chip, true })

const struct of_device_id tinyoled_of_match[] = {
	{ .compatible = "solomon,ssd1305fb-i2c", .data = MAINLINE(ssd1305) },
	{ .compatible = "solomon,ssd1306fb-i2c", .data = MAINLINE(ssd1306) },
	{ .compatible = "solomon,ssd1309fb-i2c", .data = MAINLINE(ssd1309) },

	{ .compatible = "sinowealth,sh1106", .data = MAINLINE(sh1106) },
	{ .compatible = "solomon,ssd1305", .data = MAINLINE(ssd1305) },
	{ .compatible = "solomon,ssd1306", .data = MAINLINE(ssd1306) },
	{ .compatible = "solomon,ssd1309", .data = MAINLINE(ssd1309) },

	{ .compatible = "sinowealth,sh1106-tinyoled", .data = OWN(sh1106) },
	{ .compatible = "sinowealth,sh1107-tinyoled", .data = OWN(sh1107) },
	{ .compatible = "solomon,ssd1305-tinyoled", .data = OWN(ssd1305) },
	{ .compatible = "solomon,ssd1306-tinyoled", .data = OWN(ssd1306) },
	{ .compatible = "solomon,ssd1309-tinyoled", .data = OWN(ssd1309) },
	{ .compatible = "solomon,ssd1315-tinyoled", .data = OWN(ssd1315) },
	{ }
};
MODULE_DEVICE_TABLE(of, tinyoled_of_match);

/* The driver core adds these after probe, and removes them before anything else. */
const struct attribute_group *tinyoled_dev_groups[] = {
	&tinyoled_sysfs_group, &tinyoled_layout_group, NULL
};

/**
 * tinyoled_match_and_read - find out what a device is
 * @candidates: the result
 * @dev: the device
 * @name: what its bus calls it, which is a compatible without the vendor
 * @detectable: on that bus an SH1106 reads its RAM back, and an SSD1306 does not
 *
 * Return: 0, -ENODEV for an unknown name, or -EINVAL for a bad property.
 */
int tinyoled_match_and_read(struct tinyoled_candidates *candidates, struct device *dev, const char *name,
		      bool detectable)
{
	const struct tinyoled_variant *variant = device_get_match_data(dev);
	struct tinyoled_variant named;

	for (const struct of_device_id *id = tinyoled_of_match; !variant; id++) {
		if (!id->data)
			return dev_err_probe(dev, -ENODEV, "cannot tell which chip %s is\n", name);
		if (strcmp(strchr(id->compatible, ',') + 1, name))
			continue;

		/* With no node to correct them, the in-tree defaults would be of no use. */
		named = *(const struct tinyoled_variant *)id->data;
		named.mainline = false;
		variant = &named;
	}

	return tinyoled_candidates_read(candidates, dev, variant, detectable);
}

static void stop_panel(void *panel)
{
	tinyoled_worker_stop(panel, false);
}

/**
 * tinyoled_probe - drive a module
 * @candidates: from tinyoled_match_and_read()
 * @bus: the way to the chip, a managed resource of the device
 *
 * Everything here is managed, so an unbind undoes it in reverse: clients lose
 * the panel first, then it is switched off.
 *
 * Return: 0, or an error after logging the step that failed.
 */
int tinyoled_probe(const struct tinyoled_candidates *candidates, struct tinyoled_bus *bus)
{
	struct device *dev = candidates->dev;
	struct tinyoled_panel *panel;
	struct tinyoled_device *tdev;
	int ret;

	panel = tinyoled_panel_create(candidates, bus);
	if (IS_ERR(panel))
		return PTR_ERR(panel);

	/* Before any client, so that they are told of the chip that is really there. */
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

	tdev = create_drm_device(dev, panel);
	if (IS_ERR(tdev))
		return PTR_ERR(tdev);

	dev_set_drvdata(dev, tdev);
	return 0;
}

static struct tinyoled_panel *to_panel(struct device *dev)
{
	struct tinyoled_device *tdev = dev_get_drvdata(dev);

	return tdev->panel;
}

/* Clients and the console may go on drawing. Nothing of that reaches the bus. */
void tinyoled_shutdown(struct device *dev)
{
	struct tinyoled_panel *panel = to_panel(dev);

	tinyoled_worker_stop(panel, tinyoled_panel_config(panel)->keep_lit);
}

/* Likewise, so KMS and fbdev have no state to save. */
static int tinyoled_suspend(struct device *dev)
{
	stop_panel(to_panel(dev));
	return 0;
}

static int tinyoled_resume(struct device *dev)
{
	tinyoled_worker_start(to_panel(dev));
	return 0;
}

const struct dev_pm_ops tinyoled_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(tinyoled_suspend, tinyoled_resume)
};
