/* SPDX-License-Identifier: GPL-2.0-only */
/* Plans the update from what a chip's RAM holds to a new frame. */
#ifndef TINYOLED_PICTURE_PLAN_H
#define TINYOLED_PICTURE_PLAN_H

#include "ram.h"
#include "windows.h"

/**
 * struct tinyoled_plan - one way to update the RAM to a new frame
 * @start_line: the RAM row at which the picture is to begin
 * @early_rows: a mask of the RAM rows that are written before the start line moves
 * @early: the windows for @early_rows, valid only if there are any such rows
 * @list: the windows for the other rows
 */
struct tinyoled_plan {
	u8 start_line;
	u64 early_rows;
	const struct tinyoled_window_list *early;
	const struct tinyoled_window_list *list;
};

struct tinyoled_plan tinyoled_plan_in_place(struct tinyoled_planner *pl,
					    const struct tinyoled_ram *ram,
					    const struct tinyoled_frame *frame, bool in_page_mode);
struct tinyoled_plan tinyoled_plan_best(struct tinyoled_planner *pl, const struct tinyoled_ram *ram,
					const struct tinyoled_frame *frame, bool in_page_mode);
void tinyoled_plan_apply(struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
			 unsigned int start_line, u64 rows);

#endif
