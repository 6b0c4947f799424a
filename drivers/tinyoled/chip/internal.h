/* SPDX-License-Identifier: GPL-2.0-only */
/* What the other files of this folder provide to chip.c and to each other. */
#ifndef TINYOLED_CHIP_INTERNAL_H
#define TINYOLED_CHIP_INTERNAL_H

#include "../tables/opcodes.h"
#include "state.h"

/* registers.c */
void tinyoled_queue_resync(struct tinyoled_chip *chip, const struct tinyoled_chip_type *type);
void tinyoled_queue_display_regs(struct tinyoled_chip *chip, struct tinyoled_display_regs regs,
				 bool all);
void tinyoled_queue_whole_window(struct tinyoled_chip *chip);
void tinyoled_queue_addressing_mode(struct tinyoled_chip *chip, bool for_chain);
void tinyoled_queue_all_registers(struct tinyoled_chip *chip, struct tinyoled_display_regs regs);
void tinyoled_queue_pump(struct tinyoled_chip *chip);
void tinyoled_queue_marquee_start(struct tinyoled_chip *chip, const struct tinyoled_marquee *m);
void tinyoled_queue_marquee_stop(struct tinyoled_chip *chip);

/* send.c */
int tinyoled_chip_send_plan(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			    const struct tinyoled_frame *frame, const struct tinyoled_plan *plan);
int tinyoled_chip_resend_window(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
				struct tinyoled_window w);

/* column_scroll.c */
void tinyoled_chip_wait_for_column_scroll(struct tinyoled_chip *chip);
int tinyoled_chip_try_column_scroll(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
				    const struct tinyoled_frame *frame, struct tinyoled_plan *plan);

#endif
