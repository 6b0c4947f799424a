/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the part of a picture that has moved sideways by one column. */
#ifndef TINYOLED_PICTURE_COLUMN_SCROLL_H
#define TINYOLED_PICTURE_COLUMN_SCROLL_H

#include "ram.h"

/**
 * struct tinyoled_column_scroll - a move of a block of RAM by one column
 * @block: the block. The column that it moves away from is "exposed", and its content is
 *	undefined.
 * @step: 1 towards higher columns, or -1 towards lower ones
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
