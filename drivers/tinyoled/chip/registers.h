/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_REGISTERS_H
#define TINYOLED_CHIP_REGISTERS_H

#include "state.h"

void tinyoled_queue_resync(struct tinyoled_chip *chip);
void tinyoled_queue_display_regs(struct tinyoled_chip *chip, struct tinyoled_display_regs regs, bool all);
void tinyoled_queue_all_registers(struct tinyoled_chip *chip, struct tinyoled_display_regs regs);
void tinyoled_queue_pump(struct tinyoled_chip *chip);

#endif
