// SPDX-License-Identifier: GPL-2.0-only
/* The settings that sysfs can change at run time: their first values, and the marquee. */

#include <linux/device.h>
#include <linux/kernel.h>

#include "settings.h"

/* The value of chain_writes until somebody sets it. */
#define DEPENDS_ON_CHIP U32_MAX

/* Each is -1, 0 or 1, where 1 is to the right or down. */
struct motion {
	int dx, dy;
};

/* clang-format off */
static const struct motion motions[] = {
	[TINYOLED_MOVE_UP_LEFT] = { -1, -1 },  [TINYOLED_MOVE_UP] = { 0, -1 },
	[TINYOLED_MOVE_UP_RIGHT] = { 1, -1 },  [TINYOLED_MOVE_RIGHT] = { 1, 0 },
	[TINYOLED_MOVE_DOWN_RIGHT] = { 1, 1 }, [TINYOLED_MOVE_DOWN] = { 0, 1 },
	[TINYOLED_MOVE_DOWN_LEFT] = { -1, 1 }, [TINYOLED_MOVE_LEFT] = { -1, 0 },
}; /* clang-format on */

/* Turns a direction, which is the viewer's, into motion along the panel's own axes. */
static struct motion direction_to_motion(const struct tinyoled_config *cfg,
					 enum tinyoled_direction direction)
{
	struct motion motion = motions[direction];

	if (cfg->orientation.swap_xy)
		swap(motion.dx, motion.dy);
	if (cfg->orientation.flip_x)
		motion.dx = -motion.dx;
	if (cfg->orientation.flip_y)
		motion.dy = -motion.dy;
	return motion;
}

/* Returns a setting's value for the chip of @cfg, which detection may change at any time. */
u32 tinyoled_setting_value(const struct tinyoled_config *cfg,
			   const struct tinyoled_settings *settings, enum tinyoled_setting id)
{
	if (id == TINYOLED_CHAIN_WRITES && settings->value[id] == DEPENDS_ON_CHIP)
		return cfg->type->chains_proved;

	return settings->value[id];
}

static void read_column_scroll(struct tinyoled_settings *settings,
			       const struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{
	const char *name = TINYOLED_PROP_COLUMN_SCROLL;

	if (!cfg->type->column_scroll)
		tinyoled_refuse_flag(reader, name, cfg->type);
	if (reader->error || !tinyoled_has_property(reader->dev, name))
		return;

	settings->value[TINYOLED_COLUMN_SCROLL] = true;
	if (tinyoled_setting_exists(cfg, TINYOLED_COLUMN_SCROLL))
		return;

	dev_err(reader->dev, "%s is set; allowed: not with page mode, or without segment remap\n",
		name);
	reader->error = -EINVAL;
}

/* Sets the initial values. Returns 0, or -EINVAL after logging the first bad property. */
int tinyoled_settings_read(struct tinyoled_settings *settings, const struct tinyoled_config *cfg,
			   struct device *dev)
{
	struct tinyoled_reader reader = { dev };
	u32 *value = settings->value;

	*settings = (struct tinyoled_settings){};
	tinyoled_set_default_settings(cfg, value);
	value[TINYOLED_CHAIN_WRITES] = DEPENDS_ON_CHIP;
	if (cfg->mainline)
		value[TINYOLED_CONVERSION] = TINYOLED_LUMINANCE;

	for (enum tinyoled_setting id = 0; id < TINYOLED_SETTING_COUNT; id++)
		if (tinyoled_setting_names[id].property)
			tinyoled_read_property(&reader, tinyoled_setting_names[id].property,
					       tinyoled_setting_limits(cfg, value, id), &value[id]);
	read_column_scroll(settings, cfg, &reader);
	return reader.error;
}

/* Translates the scroll settings, which are as the viewer sees them, into the chip's terms. */
struct tinyoled_marquee tinyoled_settings_to_marquee(const struct tinyoled_config *cfg,
						     const struct tinyoled_settings *settings)
{
	const u32 *value = settings->value;
	struct motion motion = direction_to_motion(cfg, value[TINYOLED_SCROLL_DIRECTION]);
	u32 end = min(8 * value[TINYOLED_SCROLL_LAST_PAGE] + 8, cfg->height);
	u32 top = 8 * value[TINYOLED_SCROLL_FIRST_PAGE];
	bool flip = cfg->orientation.flip_y;
	struct tinyoled_marquee marquee = {};

	if ((!motion.dx && !motion.dy) || !tinyoled_has_marquee(cfg))
		return marquee;

	marquee.dx = cfg->segment_remap ? motion.dx : -motion.dx;
	marquee.first_page = (flip ? cfg->height - end : top) / 8;
	marquee.last_page = ((flip ? cfg->height - top : end) - 1) / 8;
	marquee.interval_code =
		tinyoled_list_index(&cfg->type->marquee.intervals, value[TINYOLED_SCROLL_INTERVAL]);
	/* If the whole picture moves, scroll all pages, which works at any start line. */
	if (!motion.dy && !top && end == cfg->height)
		marquee.last_page = TINYOLED_PAGES - 1;
	if (motion.dy) {
		u32 step = value[TINYOLED_SCROLL_STEP];

		marquee.area_top = flip ? 0 : value[TINYOLED_SCROLL_FIXED_ROWS];
		marquee.area_rows = cfg->multiplex - value[TINYOLED_SCROLL_FIXED_ROWS];
		marquee.rows_up = motion.dy < 0 ? step : marquee.area_rows - step;
	}
	return marquee;
}
