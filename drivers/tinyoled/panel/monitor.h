/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_MONITOR_H
#define TINYOLED_PANEL_MONITOR_H

#include <linux/ktime.h>

#include "../chip/chip.h"

/**
 * struct tinyoled_monitor - the background watch over a lit chip
 * @status_works: the status byte was seen to follow the display
 * @poll_at: when to read it next, in jiffies
 * @refresh_position: position of the sweep that is under way, or 0
 * @next_refresh_at: when to begin the next
 * @refresh_due_at: when the one under way was to begin
 * @waits_for_gap: the sweep waits until a client that keeps pace leaves the bus free
 * @readdress_at: when to stop trusting the RAM pointer
 */
struct tinyoled_monitor {
	bool status_works;
	u64 poll_at;
	unsigned int refresh_position;
	u64 next_refresh_at;
	u64 refresh_due_at;
	bool waits_for_gap;
	u64 readdress_at;
};

void tinyoled_monitor_before_display_on(struct tinyoled_monitor *monitor,
					struct tinyoled_chip *chip);
void tinyoled_monitor_after_display_on(struct tinyoled_monitor *monitor,
				       struct tinyoled_chip *chip);
void tinyoled_monitor_before_frame(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip);
bool tinyoled_monitor_chip_is_lost(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip);
void tinyoled_monitor_after_recovery(struct tinyoled_monitor *monitor);
int tinyoled_monitor_step(struct tinyoled_monitor *monitor, struct tinyoled_chip *chip,
			  ktime_t next_frame_at, u64 *next);

#endif
