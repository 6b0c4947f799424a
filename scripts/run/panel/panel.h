/* SPDX-License-Identifier: GPL-2.0-only */
/* An emulated chip at an I2C address, together with the real panel that shows its picture. */
#ifndef RUN_PANEL_H
#define RUN_PANEL_H

#include <linux/i2c.h>

struct panel;

struct panel *panel_find(unsigned int bus, unsigned int address);
int panel_transfer(struct panel *panel, struct i2c_msg *messages, unsigned int count);

#endif
