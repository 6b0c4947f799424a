/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds a panel of the kernel driver, and reads and writes its sysfs files. */
#pragma once

#include "../interpreter/layout.h"

/* This is enough for the text of any of the files. */
#define DRIVER_TEXT_SIZE 16

/* A panel of the kernel driver. No file is kept open, because the program may close any. */
struct driver {
	char folder[48], node[24];
	int kind;
	struct layout layout;
	unsigned int fb, depth;
};

void driver_set_folder(struct driver *driver, unsigned int bus, unsigned int address);
bool driver_find(struct driver *driver, unsigned int bus, unsigned int address);
bool driver_has_panel_on_bus(unsigned int bus);
bool driver_still_has_framebuffer(const struct driver *driver);

bool driver_read_text(const struct driver *driver, const char *file, char text[DRIVER_TEXT_SIZE]);
bool driver_read_number(const struct driver *driver, const char *file, unsigned int *value);
bool driver_write_text(const struct driver *driver, const char *file, const char *text);
bool driver_write_number(const struct driver *driver, const char *file, unsigned int value);

bool driver_is_on(const struct driver *driver);
void driver_set_contrast(const struct driver *driver, unsigned int contrast);
