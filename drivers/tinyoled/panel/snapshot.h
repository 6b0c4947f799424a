/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_SNAPSHOT_H
#define TINYOLED_PANEL_SNAPSHOT_H

#include <linux/limits.h>

#include "../chip/chip.h"
#include "state.h"

#define TINYOLED_NEVER	U64_MAX

/**
 * struct tinyoled_target - a snapshot of what is wanted, with the timers applied
 * @lit: the display is to be on; if not, the next three mean nothing
 * @frame: the picture, in its place in RAM
 * @look: contrast and the like
 * @marquee: continuous scrolling
 * @number: of the picture, among all that were wanted, or 0 until a client has drawn
 * @next_frame_at: as in &struct tinyoled_wanted
 * @expires: when a timer will change the target, in jiffies, or TINYOLED_NEVER
 */
struct tinyoled_target {
	bool lit;
	struct tinyoled_frame frame;
	struct tinyoled_look look;
	struct tinyoled_marquee marquee;
	unsigned long number;
	ktime_t next_frame_at;
	u64 expires;
};

void tinyoled_target_take(struct tinyoled_target *target, struct tinyoled_wanted *wanted,
			  const struct tinyoled_config *cfg);

#endif
