/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_H
#define TINYOLED_CHIP_H

#include "../bus/bus.h"
#include "../config/config.h"
#include "../picture/plan.h"
#include "marquee.h"
#include "queue.h"

/* The registers that change while the display is on. */
struct tinyoled_look {
	u8 contrast;
	u8 precharge;
	bool invert;
	bool all_on;
};

/**
 * struct tinyoled_chip - a chip, and what it was sent
 * @bus: the way to it
 * @cfg: the module around it; detection may point this at another description
 * @ram: what it holds; only a chip of one bank ever moves its start line or slides
 * @look: as it was last sent
 * @marquee: likewise
 * @sliding: a column scroll may be yet to act
 * @slides: how many there have been
 * @queue: commands that are yet to be sent
 * @data: scratch, one window's bytes
 * @planner: scratch
 * @room: scratch
 *
 * Once a function has failed, the next must be tinyoled_chip_mend() or
 * tinyoled_chip_resync().
 */
struct tinyoled_chip {
	struct tinyoled_bus *bus;
	const struct tinyoled_config *cfg;

	struct tinyoled_ram ram;
	struct tinyoled_look look;
	struct tinyoled_marquee marquee;
	bool sliding;
	unsigned long slides;

	struct tinyoled_queue queue;
	u8 data[TINYOLED_MAX_WRITE];
	struct tinyoled_planner planner;
	struct tinyoled_plan_room room;
};

/* The next window will be addressed in full. */
static inline void tinyoled_chip_forget_pointer(struct tinyoled_chip *chip)
{
	for (struct tinyoled_ram *ram = &chip->ram; ram; ram = ram->below)
		ram->last = TINYOLED_NO_WINDOW;
}

int tinyoled_chip_send_commands(struct tinyoled_chip *chip);
int tinyoled_chip_resync(struct tinyoled_chip *chip);
int tinyoled_chip_setup(struct tinyoled_chip *chip, struct tinyoled_look look);
int tinyoled_chip_mend(struct tinyoled_chip *chip, bool intact);
int tinyoled_chip_show(struct tinyoled_chip *chip, const struct tinyoled_frame *frame,
		       struct tinyoled_look look, const struct tinyoled_marquee *marquee);
int tinyoled_chip_on(struct tinyoled_chip *chip);
int tinyoled_chip_stay_on(struct tinyoled_chip *chip);
int tinyoled_chip_off(struct tinyoled_chip *chip);
int tinyoled_chip_leave(struct tinyoled_chip *chip);
int tinyoled_chip_sweep(struct tinyoled_chip *chip, unsigned int *position, unsigned int max_len);
int tinyoled_chip_is_lit(struct tinyoled_chip *chip);

#endif
