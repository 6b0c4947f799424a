/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_COLUMN_SCROLL_H
#define TINYOLED_CHIP_COLUMN_SCROLL_H

#include "chip.h"

void tinyoled_column_scroll_wait(struct tinyoled_chip *chip);
int tinyoled_column_scroll_try(struct tinyoled_chip *chip, const struct tinyoled_frame *frame,
			       struct tinyoled_plan *plan);

#endif
