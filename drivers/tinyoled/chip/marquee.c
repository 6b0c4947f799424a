// SPDX-License-Identifier: GPL-2.0-only
/* The chips' continuous scrolling. */

#include <linux/kernel.h>

#include "marquee.h"

struct tinyoled_marquee tinyoled_marquee_from_motion(const struct tinyoled_config *cfg,
						     struct tinyoled_motion m)
{
	const struct tinyoled_list *intervals = &cfg->type->marquee.intervals;
	unsigned int top = 8 * m.first_page, end = min(8 * m.last_page + 8, cfg->height);
	struct tinyoled_marquee marquee = {};
	bool flip = cfg->orientation.flip_y;

	if ((!m.dx && !m.dy) || !tinyoled_has_marquee(cfg))
		return marquee;

	marquee.dx = cfg->segment_remap ? m.dx : -m.dx;
	marquee.first_page = (flip ? cfg->height - end : top) / 8;
	marquee.last_page = ((flip ? cfg->height - top : end) - 1) / 8;
	marquee.interval_code = tinyoled_list_index(intervals, m.interval);
	if (!m.dy && !top && end == cfg->height)
		marquee.last_page = TINYOLED_PAGES - 1;
	if (m.dy) {
		marquee.area_top = flip ? 0 : m.fixed_rows;
		marquee.area_rows = cfg->multiplex - m.fixed_rows;
		marquee.rows_up = m.dy < 0 ? m.step : marquee.area_rows - m.step;
	}
	return marquee;
}
