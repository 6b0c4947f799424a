/* SPDX-License-Identifier: GPL-2.0-only */
/* What the panel's worker can ask of a chip. A function that sends commands may sleep. */
#ifndef TINYOLED_CHIP_H
#define TINYOLED_CHIP_H

#include "state.h"

int tinyoled_chip_resync(struct tinyoled_chip *chip, const struct tinyoled_chip_type *type);
int tinyoled_chip_init(struct tinyoled_chip *chip, struct tinyoled_display_regs regs);
int tinyoled_chip_recover(struct tinyoled_chip *chip, bool ram_is_intact);
unsigned int tinyoled_chip_count_invalid_pages(const struct tinyoled_chip *chip);
int tinyoled_chip_resend_all(struct tinyoled_chip *chip);
bool tinyoled_chip_needs_init(const struct tinyoled_chip *chip,
			      const struct tinyoled_marquee *marquee);
int tinyoled_chip_update(struct tinyoled_chip *chip, const struct tinyoled_frame *frames,
			 struct tinyoled_display_regs regs, const struct tinyoled_marquee *marquee);
int tinyoled_chip_display_on(struct tinyoled_chip *chip);
int tinyoled_chip_repeat_pump(struct tinyoled_chip *chip, bool and_display_on);
int tinyoled_chip_display_off(struct tinyoled_chip *chip);
int tinyoled_chip_restore_addressing(struct tinyoled_chip *chip);
int tinyoled_chip_refresh_step(struct tinyoled_chip *chip, unsigned int *position,
			       unsigned int max_len);
int tinyoled_chip_read_display_on(struct tinyoled_chip *chip);

#endif
