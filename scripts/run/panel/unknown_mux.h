/* SPDX-License-Identifier: GPL-2.0-only */
/* Notices a program that switches between displays with a multiplexer that was not set up. */
#ifndef RUN_UNKNOWN_MUX_H
#define RUN_UNKNOWN_MUX_H

#include "shared.h"

void unknown_mux_notice_write(unsigned int bus, unsigned int address, unsigned char last_byte);
void unknown_mux_notice_display_on(struct shared *shared);

#endif
