/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OLEDEMU_PINS_H
#define OLEDEMU_PINS_H

#include "model.h"

/* Bits of the levels at a chip's pins. D0 to D7 come first. */
enum pin { PIN_DC = 8, PIN_CS, PIN_RD_E, PIN_WR_RW, PINS };

/* A chip's parallel interface. Times are in ns. */
struct pins {
	long is_6800;
	long levels;
	long host_drives; /* any of D0 to D7 is an output of the host */
	long now;
	long changed[PINS];
	long began, ended; /* the last access */
	long access; /* under way: 'W', 'R' or 0 */
	long was_read; /* the last one */
	long answer;
};

void pins_init(struct pins *p, long is_6800, long levels);
int pins_change(struct pins *p, struct model *m, long ns, long levels, long host_drives);
int pins_sample(struct pins *p, struct model *m, long ns);

#endif
