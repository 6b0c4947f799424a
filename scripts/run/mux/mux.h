/* SPDX-License-Identifier: GPL-2.0-only */
/* I2C multiplexers, such as the TCA9548A, that have one of the driver's panels behind them. */
#pragma once

#include <linux/i2c.h>
#include <stdbool.h>

#define MUX_FIRST_ADDRESS 0x70
#define MUX_ADDRESSES	  8
#define MUX_CHANNELS	  8

/* The kernel's bus numbers for some of the channels of all multiplexers on a bus. */
struct channels {
	unsigned int count;
	unsigned short bus[MUX_ADDRESSES * MUX_CHANNELS];
};

struct mux;

struct mux *mux_find(unsigned int bus, unsigned int address);
void mux_transfer(struct mux *mux, struct i2c_msg *messages, unsigned int count);
struct channels mux_all_channels(unsigned int bus);
struct channels mux_selected_channels(unsigned int bus);
