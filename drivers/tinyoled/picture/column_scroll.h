/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PICTURE_COLUMN_SCROLL_H
#define TINYOLED_PICTURE_COLUMN_SCROLL_H

#include "ram.h"

/**
 * struct tinyoled_column_scroll - a move of some RAM by one column
 * @block: what moves; the column that it leaves is exposed, and holds anything
 * @step: 1 towards higher columns, -1 towards lower
 */
struct tinyoled_column_scroll {
	struct tinyoled_window block;
	int step;
};

bool tinyoled_column_scroll_find(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
				 unsigned int columns, struct tinyoled_column_scroll *scroll,
				 u8 *dirty);
void tinyoled_column_scroll_apply(struct tinyoled_ram *ram, struct tinyoled_column_scroll scroll);

#endif
