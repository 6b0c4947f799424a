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

struct setting_attribute {
	struct device_attribute attr;
	enum tinyoled_setting id;
};

static enum tinyoled_setting to_setting(struct device_attribute *attr)
{
	return container_of(attr, struct setting_attribute, attr)->id;
}

static ssize_t setting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct tinyoled_settings settings = tinyoled_panel_settings(dev_to_panel(dev));
	const struct tinyoled_config *cfg = tinyoled_panel_config(dev_to_panel(dev));
	enum tinyoled_setting id = to_setting(attr);
	const char *const *names = tinyoled_setting_limits(cfg, &settings, id).names;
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
#define SETTING(name, setting) \
	(&(&(struct setting_attribute){ \
		__ATTR(name, 0644, setting_show, setting_store), setting \
	})->attr.attr)
/* clang-format on */

/* The settings come first and in the order of their ids, which tinyoled_attr_mode() relies on. */
static struct attribute *tinyoled_attrs[] = {
	SETTING(invert, TINYOLED_INVERT),
	SETTING(all_on, TINYOLED_ALL_ON),
	SETTING(conversion, TINYOLED_CONVERSION),
	SETTING(threshold, TINYOLED_THRESHOLD),
	SETTING(gather_ms, TINYOLED_GATHER_MS),
	SETTING(chain_writes, TINYOLED_CHAIN_WRITES),
	SETTING(idle_dim, TINYOLED_IDLE_DIM),
	SETTING(idle_off, TINYOLED_IDLE_OFF),
	SETTING(shift_interval, TINYOLED_SHIFT_INTERVAL),
	SETTING(scroll_direction, TINYOLED_SCROLL_DIRECTION),
	SETTING(scroll_first_page, TINYOLED_SCROLL_FIRST_PAGE),
	SETTING(scroll_last_page, TINYOLED_SCROLL_LAST_PAGE),
	SETTING(scroll_interval, TINYOLED_SCROLL_INTERVAL),
	SETTING(scroll_step, TINYOLED_SCROLL_STEP),
	SETTING(scroll_fixed_rows, TINYOLED_SCROLL_FIXED_ROWS),
	SETTING(column_scroll, TINYOLED_COLUMN_SCROLL),
	&dev_attr_busy_us.attr,
	&dev_attr_chip.attr,
	&dev_attr_client.attr,
	&dev_attr_sleep.attr,
	&dev_attr_state.attr,
	NULL,
};

/*
 * Hides the settings that the chip lacks. sysfs asks only once, after probe. If an SH1106
 * is detected later than that, the files that it lacks stay, and return an error.
 */
static umode_t tinyoled_attr_mode(struct kobject *kobj, struct attribute *attr, int index)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(dev_to_panel(kobj_to_dev(kobj)));

	if (index < TINYOLED_SETTING_COUNT && !tinyoled_setting_exists(cfg, index))
		return 0;

	return attr->mode;
}

const struct attribute_group tinyoled_sysfs_group = {
	.attrs = tinyoled_attrs,
	.is_visible = tinyoled_attr_mode,
};
