/* SPDX-License-Identifier: GPL-2.0-only */
/* The worker's private copy of the requested state. */
#ifndef TINYOLED_PANEL_SNAPSHOT_H
#define TINYOLED_PANEL_SNAPSHOT_H

#include <linux/limits.h>

#include "../chip/chip.h"
#include "state.h"

/* A time in jiffies that never comes. */
#define TINYOLED_NEVER U64_MAX

/**
 * struct tinyoled_snapshot - a copy of the requested state, with the burn-in timers applied
 * @display_on: the display is to be on. If not, @frames, @regs and @marquee are not valid.
 * @frames: the picture at its place in the chip's RAM, with one part for each bank
 * @regs: the contrast and the other display registers
 * @marquee: the continuous scrolling
 * @picture_number: how many different pictures clients had drawn, so 0 until the first
 * @next_frame_at: the time before which a client that waits for vblank will not draw again
 * @expires: when a timer will make this snapshot out of date, in jiffies, or TINYOLED_NEVER
 */
struct tinyoled_snapshot {
	bool display_on;
	struct tinyoled_frame *frames;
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
