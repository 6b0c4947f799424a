/* SPDX-License-Identifier: GPL-2.0-only */
/* An emulated chip at an I2C address, together with the real panel that shows its picture. */
#pragma once

#include "../shared/shared.h"

#define PANEL_FIRST_ADDRESS 0x3c

static inline bool panel_may_have_address(unsigned int address)
{
	return address == PANEL_FIRST_ADDRESS || address == PANEL_FIRST_ADDRESS + 1;
}

/* One process's view of a panel. The process's lock protects it. */
struct panel {
	unsigned int bus, address;
	struct driver driver;
	struct shared *shared;
	bool is_attached; /* the program has taken over what the panel was showing */
	pid_t timer_thread_pid; /* the process that has a timer thread, or 0 */
	bool needs_timer_thread; /* a timer process could not be started */
};

struct panel *panel_find(unsigned int bus, unsigned int address);
void panel_for_each(void (*action)(struct panel *panel));

/* These need both locks. */
struct layout panel_layout(const struct panel *panel);
void panel_attach(struct panel *panel);
void panel_show(struct panel *panel, bool wait_for_previous);
void panel_show_unfinished(struct panel *panel);
