// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: sysfs overview
 *
 * This folder has the controls of a panel: the settings and status files here, the
 * description of the wiring in layout.c, the backlight in backlight.c, and the counters in
 * debugfs.c. docs/reference/sysfs.md describes the sysfs files.
 *
 * User space calls all of it. A write only changes the panel's requested state, and does
 * not wait for the bus.
 *
 * There are no locks here: the functions of panel/ take their own. The sysfs files are
 * removed before the panel is freed, so only debugfs.c needs drm_dev_enter().
 */

#include <linux/device.h>
#include <linux/sysfs.h>

#include "../fbdev/fbdev.h"
#include "../kms/kms.h"
#include "../scanout/scanout.h"
#include "sysfs.h"

/* tinyoled_sysfs_init() fills these, with one file for each setting. */
static struct device_attribute setting_files[TINYOLED_SETTING_COUNT];
static struct attribute *setting_attrs[TINYOLED_SETTING_COUNT + 1];

static enum tinyoled_setting to_setting(struct device_attribute *attr)
{
	return attr - setting_files;
}

static ssize_t setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct tinyoled_settings settings = tinyoled_panel_settings(dev_to_panel(dev));
	const struct tinyoled_config *cfg = tinyoled_panel_config(dev_to_panel(dev));
	enum tinyoled_setting id = to_setting(attr);
	const char *const *names = tinyoled_setting_limits(cfg, settings.value, id).names;
	u32 value = tinyoled_setting_value(cfg, &settings, id);

	if (!tinyoled_setting_exists(cfg, id))
		return -EOPNOTSUPP;
	if (names)
		return sysfs_emit(buf, "%s\n", names[value]);

	return sysfs_emit(buf, "%u\n", value);
}

/* Converts the current frame again, after the conversion or its threshold has changed. */
static void redraw(struct tinyoled_device *tdev)
{
	/* A redraw would switch a sleeping panel on, and its next frame is converted anyway. */
	if (!tinyoled_panel_is_enabled(tdev->panel))
		return;

	if (tinyoled_scanout_owner(tdev) == TINYOLED_KMS)
		tinyoled_kms_redraw(tdev);
	else
		tinyoled_fbdev_redraw(tdev->fbdev);
}

static ssize_t setting_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	enum tinyoled_setting id = to_setting(attr);
	struct tinyoled_device *tdev = dev_get_drvdata(dev);
	int ret = tinyoled_panel_store_setting(tdev->panel, id, buf);

	if (ret)
		return ret;

	if (id == TINYOLED_CONVERSION || id == TINYOLED_THRESHOLD)
		redraw(tdev);
	if (id == TINYOLED_GATHER_MS)
		tinyoled_fbdev_update_gather_delay(tdev->fbdev);
	return count;
}

static ssize_t chip_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", tinyoled_panel_config(dev_to_panel(dev))->type->name);
}
static DEVICE_ATTR_RO(chip);

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const names[] = {
		[TINYOLED_CHIP_UNKNOWN] = "unreachable",
		[TINYOLED_CHIP_OFF] = "dark",
		[TINYOLED_CHIP_ON] = "lit",
		[TINYOLED_CHIP_REFUSED] = "refused",
	};

	return sysfs_emit(buf, "%s\n", names[tinyoled_panel_get_stats(dev_to_panel(dev)).state]);
}
static DEVICE_ATTR_RO(state);

static ssize_t busy_us_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", tinyoled_panel_get_stats(dev_to_panel(dev)).busy_us);
}
static DEVICE_ATTR_RO(busy_us);

static ssize_t client_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const names[] = { [TINYOLED_FBDEV] = "fbdev", [TINYOLED_KMS] = "kms" };
	struct tinyoled_device *tdev = dev_get_drvdata(dev);

	if (!tinyoled_panel_is_enabled(tdev->panel))
		return sysfs_emit(buf, "none\n");

	return sysfs_emit(buf, "%s\n", names[tinyoled_scanout_owner(tdev)]);
}
static DEVICE_ATTR_RO(client);

/*
 * Switches the display off until the next frame is drawn. A blank would last until it is
 * undone, so one program could leave the panel dark for all the others.
 */
static ssize_t sleep_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	struct tinyoled_device *tdev = dev_get_drvdata(dev);
	int ret;

	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	/* Submit any pending damage first. It would otherwise wake the panel straight away. */
	tinyoled_fbdev_flush_damage(tdev->fbdev);
	ret = tinyoled_scanout_disable(tdev, TINYOLED_FBDEV);
	return ret ? ret : count;
}
static DEVICE_ATTR_WO(sleep);

/* clang-format off */
static struct attribute *tinyoled_attrs[] = {
	&dev_attr_busy_us.attr,
	&dev_attr_chip.attr,
	&dev_attr_client.attr,
	&dev_attr_sleep.attr,
	&dev_attr_state.attr,
	NULL
}; /* clang-format on */

const struct attribute_group tinyoled_sysfs_group = {
	.attrs = tinyoled_attrs,
};

/*
 * Hides the settings that the chip lacks. sysfs asks only once, after probe. If an SH1106
 * is detected later than that, the files that it lacks stay, and return an error.
 */
static umode_t setting_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(dev_to_panel(kobj_to_dev(kobj)));
	enum tinyoled_setting id = to_setting(container_of(attr, struct device_attribute, attr));

	return tinyoled_setting_exists(cfg, id) ? attr->mode : 0;
}

const struct attribute_group tinyoled_settings_group = {
	.attrs = setting_attrs,
	.is_visible = setting_mode,
};

/* Call once, before any device is bound. */
void tinyoled_sysfs_init(void)
{
	for (enum tinyoled_setting id = 0; id < TINYOLED_SETTING_COUNT; id++) {
		struct device_attribute *file = &setting_files[id];

		file->attr.name = tinyoled_setting_names[id].file;
		file->attr.mode = 0644;
		file->show = setting_show;
		file->store = setting_store;
		setting_attrs[id] = &file->attr;
	}
}
