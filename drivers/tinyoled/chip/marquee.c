// SPDX-License-Identifier: GPL-2.0-only
/* The chips' continuous scrolling. */

#include <linux/kernel.h>

#include "../tables/opcodes.h"
#include "marquee.h"

struct tinyoled_marquee tinyoled_marquee_from_motion(const struct tinyoled_config *cfg,
					     struct tinyoled_motion m)
{
	const struct tinyoled_list *intervals = &cfg->type->marquee.intervals;
	unsigned int top = 8 * m.first_page, end = min(8 * m.last_page + 8, cfg->height);
	struct tinyoled_marquee marquee = { };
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

void tinyoled_queue_marquee_start(struct tinyoled_queue *queue, const struct tinyoled_chip_type *type,
			    const struct tinyoled_marquee *m)
{
	const struct tinyoled_marquee_format *format = &type->marquee;

	if (m->rows_up) {
		queue_add(queue, OLED_SCROLL_DIAGONAL + (m->dx < 0), format->vertical_only && m->dx,
			  m->first_page, m->interval_code, m->last_page, m->rows_up);
		/*
		 * Chips sold under one name differ in whether the range of columns follows.
		 * As commands it moves the pointer and the start line, which is put back.
		 */
		queue_add(queue, 0, 127, OLED_START_LINE);
		queue_add(queue, OLED_SCROLL_AREA, m->area_top, m->area_rows);
	} else {
		queue_add(queue, OLED_SCROLL_HORIZONTAL + (m->dx < 0), format->horizontal_first,
			  m->first_page, m->interval_code, m->last_page);
		queue_sequence(queue, &format->horizontal_tail);
	}
	queue_add(queue, OLED_SCROLL_START);
}

/* The start line has to lie within the scroll area, so that goes back to its reset size. */
void tinyoled_queue_marquee_stop(struct tinyoled_queue *queue)
{
	queue_add(queue, OLED_SCROLL_STOP, OLED_SCROLL_AREA, 0, TINYOLED_ROWS);
}
