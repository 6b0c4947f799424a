/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds a panel of the kernel driver, and writes frames and settings to it. */
#ifndef RUN_DRIVER_H
#define RUN_DRIVER_H

#include "../interpreter/layout.h"

/* A panel of the kernel driver. No file is kept open, because the program may close any. */
struct driver {
	char folder[48];
	enum chip_kind kind;
	struct layout layout;
	unsigned int fb, depth;
};

bool driver_find(struct driver *driver, unsigned int bus, unsigned int address);
bool driver_has_panel_on_bus(unsigned int bus);
bool driver_write_frame(const struct driver *driver, const struct chip *chip,
			bool wait_for_previous);
bool driver_write_attribute(const struct driver *driver, const char *file, unsigned int value);
void driver_set_brightness(const struct driver *driver, unsigned int level);

#endif
