/* SPDX-License-Identifier: GPL-2.0-only */
/* Decides who gets a program's I2C messages. */
#pragma once

#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "bus_file.h"

bool route_has_panel(unsigned int bus);
bool route_is_emulated(unsigned int bus, unsigned int address);
bool route_must_see(unsigned int bus, unsigned int address);

/* On failure, these return a negative error code. The first returns 0 otherwise. */
int route_messages(const struct bus_file *bus, struct i2c_msg *messages, unsigned int count);
int route_to_kernel(const struct bus_file *bus, unsigned int address, unsigned long request,
		    void *argument);
