/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_HEALTH_H
#define TINYOLED_PANEL_HEALTH_H

#include "../bus/cost.h"

enum tinyoled_chip_state {
	TINYOLED_CHIP_UNKNOWN,
	TINYOLED_CHIP_OFF,
	TINYOLED_CHIP_ON,
	TINYOLED_CHIP_REFUSED,	/* its node does not fit it, so it is left dark */
};

/**
 * struct tinyoled_panel_stats - how a panel is doing
 * @state: of the chip
 * @frames: pictures that reached it
 * @dropped: pictures that a newer one overtook
 * @column_scrolls: column scrolls
 * @bytes: sent, without addresses and control bytes
 * @transfers: made, reads included
 * @errors: failed attempts and detected resets
 * @wakeups: runs of the worker
 * @busy_us: time spent in writing; it wraps
 * @byte_ns: the measured time of a byte, or 0
 * @transfer_ns: and of a transfer beside its bytes
 * @cost: what the planner makes of those
 */
struct tinyoled_panel_stats {
	enum tinyoled_chip_state state;
	unsigned long frames;
	unsigned long dropped;
	unsigned long column_scrolls;
	unsigned long bytes;
	unsigned long transfers;
	unsigned long errors;
	unsigned long wakeups;
	u32 busy_us;

	u32 byte_ns;
	u32 transfer_ns;
	struct tinyoled_cost cost;
};

#endif
