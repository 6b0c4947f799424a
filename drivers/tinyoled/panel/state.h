/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_STATE_H
#define TINYOLED_PANEL_STATE_H

#include <linux/ktime.h>
#include <linux/mutex.h>

#include "../config/settings.h"

enum tinyoled_chip_state {
	TINYOLED_CHIP_UNKNOWN,
	TINYOLED_CHIP_OFF,
	TINYOLED_CHIP_ON,
	TINYOLED_CHIP_REFUSED, /* its node does not fit it, so it is left dark */
};

/**
 * struct tinyoled_requested_state - what clients have asked for
 * @lock: protects the rest. It is never held across a transfer, so no client waits for the bus.
 * @picture: the glass's columns, bank by bank
 * @console: a text console drew that
 * @drawn_at: when it came
 * @interval_us: how long after the one before
 * @next_frame_at: the vblank that a client waited for last, before which it does not draw
 * @settings: from sysfs
 * @brightness: from the backlight; 0 is off
 * @enabled: the screen is not blanked
 * @frames: how many different pictures clients have drawn
 * @last_activity: when any of this but the cursor last changed, in jiffies
 */
struct tinyoled_requested_state {
	struct mutex lock; /* see above */
	u64 *picture;
	bool console;
	ktime_t drawn_at;
	u32 interval_us;
	ktime_t next_frame_at;
	struct tinyoled_settings settings;
	u8 brightness;
	bool enabled;

	unsigned long frames;
	u64 last_activity;
};

#endif
