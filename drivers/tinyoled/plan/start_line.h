/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds out whether a picture has scrolled vertically, and by how many rows. */
#ifndef TINYOLED_PICTURE_START_LINE_H
#define TINYOLED_PICTURE_START_LINE_H

#include "ram.h"

/**
 * struct tinyoled_fit - how well the RAM fits a frame at one start line
 * @start_line: the start line
 * @bytes: how many bytes of RAM would be wrong there
 * @early_rows: a mask of the RAM rows to write before moving there
 */
struct tinyoled_fit {
	unsigned int start_line;
	unsigned int bytes;
	u64 early_rows;
};

struct tinyoled_fit tinyoled_current_fit(const struct tinyoled_ram *ram,
					 const struct tinyoled_frame *frame);
struct tinyoled_fit tinyoled_find_best_fit(const struct tinyoled_ram *ram,
					   const struct tinyoled_frame *frame,
					   struct tinyoled_fit here);

#endif
