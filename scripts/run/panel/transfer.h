/* SPDX-License-Identifier: GPL-2.0-only */
/* Carries out a program's I2C messages to a panel. */
#pragma once

#include <linux/i2c.h>

#include "panel.h"

void transfer_to_panel(struct panel *panel, struct i2c_msg *messages, unsigned int count);
