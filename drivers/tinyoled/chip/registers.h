/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_REGISTERS_H
#define TINYOLED_CHIP_REGISTERS_H

#include "chip.h"

void tinyoled_queue_resync(struct tinyoled_chip *chip);
void tinyoled_queue_look(struct tinyoled_chip *chip, struct tinyoled_look look, bool all);
void tinyoled_queue_registers(struct tinyoled_chip *chip, struct tinyoled_look look);
void tinyoled_queue_pump(struct tinyoled_chip *chip);

#endif
