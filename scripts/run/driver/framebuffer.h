/* SPDX-License-Identifier: GPL-2.0-only */
/* Reads and writes the picture in the driver's framebuffer. */
#pragma once

#include "driver.h"

/* These need the process's lock. They return false if the panel has gone, or may not be used. */
bool framebuffer_read(const struct driver *driver, struct picture *picture);
bool framebuffer_write(const struct driver *driver, const struct picture *picture);
bool framebuffer_redraw(const struct driver *driver);
void framebuffer_wait(const struct driver *driver);
