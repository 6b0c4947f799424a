/* SPDX-License-Identifier: GPL-2.0-only */
/* How clients change a panel's requested state, and read its settings and counters. */
#ifndef TINYOLED_PANEL_H
#define TINYOLED_PANEL_H

#include "../bus/bus.h"
#include "../config/candidates.h"
#include "state.h"
#include "worker.h"

/* What made a picture differ from the last one. */
enum tinyoled_origin {
	TINYOLED_FROM_PROGRAM,
	TINYOLED_FROM_CONSOLE,
	TINYOLED_FROM_CURSOR_BLINK, /* this does not restart the idle timers */
	TINYOLED_FROM_REDRAW, /* the driver has converted the same frame again */
};

/**
 * struct tinyoled_panel_stats - a panel's state and counters, for sysfs and debugfs
 * @state: the state of the chip
 * @frames: pictures that were sent
 * @dropped: pictures that were replaced by a newer one before they could be sent
 * @column_scrolls: column scroll commands that were sent
 * @chains: updates of a bank that were sent as a chain
 * @bytes: bytes that were sent, without I2C addresses and control bytes
 * @transfers: transfers that were made, including reads
 * @errors: failed attempts and detected resets
 * @wakeups: runs of the worker
 * @busy_us: the time spent writing to the bus; it wraps round
 * @byte_ns: the measured time of one byte, or 0 if it is not known yet
 * @transfer_ns: the measured overhead of one transfer
 * @cost: the cost that the planner is using
 */
struct tinyoled_panel_stats {
	enum tinyoled_chip_state state;
	unsigned long frames;
	unsigned long dropped;
	unsigned long column_scrolls;
	unsigned long chains;
	unsigned long bytes;
	unsigned long transfers;
	unsigned long errors;
	unsigned long wakeups;
	u32 busy_us;

	u32 byte_ns;
	u32 transfer_ns;
	struct tinyoled_cost cost;
};

/* None of these functions waits for the bus. */
struct tinyoled_panel *tinyoled_panel_create(const struct tinyoled_candidates *candidates,
					     struct tinyoled_bus *bus);
void tinyoled_panel_expect_frame(struct tinyoled_panel *panel, ktime_t when);

bool tinyoled_panel_set_picture(struct tinyoled_panel *panel, const u64 *picture,
				enum tinyoled_origin origin);
void tinyoled_panel_set_enabled(struct tinyoled_panel *panel, bool enabled);
void tinyoled_panel_set_brightness(struct tinyoled_panel *panel, u8 brightness);
int tinyoled_panel_store_setting(struct tinyoled_panel *panel, enum tinyoled_setting id,
				 const char *text);

const u64 *tinyoled_panel_picture(struct tinyoled_panel *panel);
bool tinyoled_panel_is_enabled(struct tinyoled_panel *panel);
struct tinyoled_settings tinyoled_panel_settings(struct tinyoled_panel *panel);
const struct tinyoled_config *tinyoled_panel_config(struct tinyoled_panel *panel);
struct tinyoled_panel_stats tinyoled_panel_get_stats(struct tinyoled_panel *panel);

#endif
