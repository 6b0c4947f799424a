/* SPDX-License-Identifier: GPL-2.0-only */
/* The state that clients request, and the states that a chip can be in. */
#ifndef TINYOLED_PANEL_STATE_H
#define TINYOLED_PANEL_STATE_H

#include <linux/ktime.h>
#include <linux/mutex.h>

#include "../config/settings.h"

/* What the driver knows about the chip. An unknown chip is initialised from scratch. */
enum tinyoled_chip_state {
	TINYOLED_CHIP_UNKNOWN,
	TINYOLED_CHIP_OFF,
	TINYOLED_CHIP_ON,
	TINYOLED_CHIP_REFUSED, /* its properties do not suit the detected chip, so it stays off */
};

/**
 * struct tinyoled_requested_state - what clients have asked for
 * @lock: protects the other fields. It is never held during a transfer.
 * @picture: the picture, in the format that picture/geometry.h describes
 * @console: the text console drew @picture
 * @drawn_at: when @picture was requested
 * @interval_us: the time between @picture and the one before it
 * @next_frame_at: the vblank that a client last waited for, before which it will not draw
 * @settings: the settings from sysfs
 * @brightness: the backlight's level, where 0 switches the display off
 * @enabled: no client has switched the display off
 * @frames: how many different pictures clients have drawn
 * @last_activity: when any of this last changed, apart from a cursor blink, in jiffies
 */
struct tinyoled_requested_state {
	struct mutex lock; /* Protects the fields below. */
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
