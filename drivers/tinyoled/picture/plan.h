/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PICTURE_PLAN_H
#define TINYOLED_PICTURE_PLAN_H

#include "ram.h"
#include "windows.h"

/**
 * struct tinyoled_plan - one way to bring the RAM up to a picture
 * @start_line: where in RAM the picture is to begin
 * @early_rows: the RAM rows that are written before the start line moves there
 * @early: the windows for those, if there are any such rows
 * @list: the windows for the rest
 */
struct tinyoled_plan {
	u8 start_line;
	u64 early_rows;
	const struct tinyoled_window_list *early;
	const struct tinyoled_window_list *list;
};

struct tinyoled_plan tinyoled_plan_in_place(struct tinyoled_planner *pl,
					    const struct tinyoled_ram *ram,
					    const struct tinyoled_frame *frame);
struct tinyoled_plan tinyoled_plan_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
					const struct tinyoled_frame *frame);
void tinyoled_plan_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int start_line, u64 rows);

#endif
