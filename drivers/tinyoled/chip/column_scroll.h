/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_COLUMN_SCROLL_H
#define TINYOLED_CHIP_COLUMN_SCROLL_H

#include "state.h"

void tinyoled_chip_wait_for_column_scroll(struct tinyoled_chip *chip);
int tinyoled_chip_try_column_scroll(struct tinyoled_chip *chip, const struct tinyoled_frame *frame,
			       struct tinyoled_plan *plan);

#endif
