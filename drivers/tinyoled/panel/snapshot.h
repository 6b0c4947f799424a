/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_SNAPSHOT_H
#define TINYOLED_PANEL_SNAPSHOT_H

#include <linux/limits.h>

#include "../chip/chip.h"
#include "state.h"

#define TINYOLED_NEVER U64_MAX

/**
 * struct tinyoled_snapshot - a snapshot of what is wanted, with the timers applied
 * @display_on: the display is to be on; if not, the next three mean nothing
 * @frame: the picture, in its place in RAM
 * @regs: contrast and the like
 * @marquee: continuous scrolling
 * @picture_number: of the picture, among all that were wanted, or 0 until a client has drawn
 * @next_frame_at: as in &struct tinyoled_requested_state
 * @expires: when a timer will change the target, in jiffies, or TINYOLED_NEVER
 */
struct tinyoled_snapshot {
	bool display_on;
	struct tinyoled_frame frame;
	struct tinyoled_display_regs regs;
	struct tinyoled_marquee marquee;
	unsigned long picture_number;
	ktime_t next_frame_at;
	u64 expires;
};

void tinyoled_snapshot_take(struct tinyoled_snapshot *snapshot,
			    struct tinyoled_requested_state *requested,
			    const struct tinyoled_config *cfg);

#endif
