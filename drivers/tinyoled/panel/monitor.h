/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_MONITOR_H
#define TINYOLED_PANEL_MONITOR_H

#include <linux/ktime.h>

#include "../chip/chip.h"

/**
 * struct tinyoled_watch - the background watch over a lit chip
 * @status_works: the status byte was seen to follow the display
 * @poll_at: when to read it next, in jiffies
 * @sweep: position of the sweep that is under way, or 0
 * @sweep_at: when to begin the next
 * @due_at: when the one under way was to begin
 * @waits_for_gap: the sweep waits until a client that keeps pace leaves the bus free
 * @address_at: when to stop trusting the RAM pointer
 */
struct tinyoled_watch {
	bool status_works;
	u64 poll_at;
	unsigned int sweep;
	u64 sweep_at;
	u64 due_at;
	bool waits_for_gap;
	u64 address_at;
};

void tinyoled_watch_dark(struct tinyoled_watch *watch, struct tinyoled_chip *chip);
void tinyoled_watch_lit(struct tinyoled_watch *watch, struct tinyoled_chip *chip);
void tinyoled_watch_pointer(struct tinyoled_watch *watch, struct tinyoled_chip *chip);
bool tinyoled_watch_has_lost(struct tinyoled_watch *watch, struct tinyoled_chip *chip);
void tinyoled_watch_mended(struct tinyoled_watch *watch);
int tinyoled_watch_step(struct tinyoled_watch *watch, struct tinyoled_chip *chip,
			ktime_t next_frame_at, u64 *next);

#endif
