// SPDX-License-Identifier: GPL-2.0-only
/* Decodes the edges of an 8080 or 6800 bus, and reports any timing that a datasheet forbids. */

#include <linux/bits.h>
#include <linux/string.h>

#include "pins.h"

#define DATA	 0xff
#define LONG_AGO -1000000

/* The shortest allowed times in ns, at the lowest supply and for the slower of the two buses. */
static const struct times {
	short cycle, write_pulse, read_pulse, rest, address_setup, data_setup, data_hold;
	short access, release;
} times[] = {
	[SSD1306] = { 300, 60, 120, 60, 10, 40, 7, 140, 70 },
	[SSD1306B] = { 300, 60, 120, 60, 10, 40, 7, 140, 70 },
	[SSD1315] = { 300, 60, 180, 60, 10, 40, 20, 180, 70 },
	[SSD1309] = { 300, 80, 120, 60, 20, 40, 20, 140, 70 },
	[SSD1305] = { 300, 60, 120, 60, 10, 40, 7, 140, 70 },
	[SH1106] = { 600, 200, 240, 200, 0, 80, 30, 280, 140 },
	[SH1107] = { 300, 100, 120, 100, 0, 40, 30, 280, 70 },
	[CH1116] = { 600, 200, 240, 200, 0, 80, 30, 280, 140 }, /* assumed to be as on the SH1106 */
	[CH1115] = { 600, 200, 240, 200, 0, 80, 30, 280, 140 }, /* assumed to be as on the SH1106 */
	[SSD1312] = { 300, 60, 120, 60, 10, 40, 7, 140, 70 }, /* assumed to be as on the SSD1306 */
};

/* Reports a broken rule, but only once for each kind. */
static void require(struct model *m, bool ok, const char *complaint)
{
	if (!ok && !strstr(m->reports, complaint))
		model_report(m, complaint, 0);
}

static long since_change(const struct pins *p, long mask)
{
	long latest = LONG_AGO;

	for (int pin = 0; pin < PINS; pin++)
		if (mask & BIT(pin) && p->changed[pin] > latest)
			latest = p->changed[pin];

	return p->now - latest;
}

static int access_at(const struct pins *p, long levels)
{
	bool rd_e = levels & BIT(PIN_RD_E), wr_rw = levels & BIT(PIN_WR_RW);

	if (levels & BIT(PIN_CS))
		return 0;
	if (p->is_6800)
		return !rd_e ? 0 : wr_rw ? 'R' : 'W';

	return !rd_e ? 'R' : !wr_rw ? 'W' : 0;
}

static long address_pins(const struct pins *p)
{
	return BIT(PIN_DC) | (p->is_6800 ? BIT(PIN_WR_RW) : 0);
}

static void begin_access(struct pins *p, struct model *m, int access)
{
	const struct times *t = &times[m->chip];

	require(m, p->now - p->began >= t->cycle, "cycle too short");
	require(m, p->now - p->ended >= t->rest, "pause too short");
	require(m, since_change(p, address_pins(p)) >= t->address_setup, "address set too late");
	p->began = p->now;
	p->access = access;
	if (access == 'R')
		p->answer = model_read_parallel(m, p->levels & BIT(PIN_DC));
}

/* Returns the byte that was written, with D/C above it, or -1. */
static int end_access(struct pins *p, struct model *m)
{
	const struct times *t = &times[m->chip];

	p->was_read = p->access == 'R';
	p->access = 0;
	p->ended = p->now;
	require(m, p->now - p->began >= (p->was_read ? t->read_pulse : t->write_pulse),
		"pulse too short");
	if (p->was_read)
		return -1;

	require(m, p->host_drives, "write from floating lines");
	require(m, since_change(p, DATA) >= t->data_setup, "data set too late");
	return p->levels & (BIT(PIN_DC) | DATA);
}

void pins_init(struct pins *p, long is_6800, long levels)
{
	*p = (struct pins){ is_6800, levels, .began = LONG_AGO, .ended = LONG_AGO };
	for (int pin = 0; pin < PINS; pin++)
		p->changed[pin] = LONG_AGO;
}

/* Call when the pins change, @ns after the last call. Returns a byte that was written, or -1. */
int pins_change(struct pins *p, struct model *m, long ns, long levels, long host_drives)
{
	const struct times *t = &times[m->chip];
	int access = access_at(p, levels), written = -1;
	long changes = levels ^ p->levels;

	p->now += ns;
	require(m, !p->access || !(changes & address_pins(p)), "address changed in an access");
	if (p->access && p->access != access)
		written = end_access(p, m);
	if (changes & DATA && !p->was_read)
		require(m, p->now - p->ended >= t->data_hold, "data not held");

	p->levels = levels;
	p->host_drives = host_drives;
	for (int pin = 0; pin < PINS; pin++)
		if (changes & BIT(pin))
			p->changed[pin] = p->now;

	if (access && !p->access)
		begin_access(p, m, access);
	if (access == 'R' || (p->was_read && p->now - p->ended < t->release))
		require(m, !host_drives, "both drive the data lines");
	return written;
}

/* The host reads D0 to D7. Returns -1 if the chip does not drive them. */
int pins_sample(struct pins *p, struct model *m, long ns)
{
	p->now += ns;
	if (p->access != 'R')
		return -1;

	require(m, p->now - p->began >= times[m->chip].access, "read too early");
	return p->answer;
}
