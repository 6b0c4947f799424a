// SPDX-License-Identifier: GPL-2.0-only
/* Wires GPIO lines to a panel's parallel interface. All of this runs under emu_lock. */

#include "emulator.h"

static ktime_t entered, left;

/* A control pin is idle if it is tied, or the host has not claimed its line. */
static long levels(const struct slot *slot)
{
	unsigned long mask = slot->is_6800 ? 0 : BIT(PIN_RD_E) | BIT(PIN_WR_RW);

	for (int pin = 0; pin < PINS; pin++) {
		long line = slot->pin_line[pin];

		if (line >= 0 && (pin < PIN_DC || !(emu_inputs & BIT(line))))
			__assign_bit(pin, &mask, emu_lines[line]);
	}
	return mask;
}

static bool host_drives(const struct slot *slot)
{
	for (int pin = 0; pin < 8; pin++)
		if (!(emu_inputs & BIT(slot->pin_line[pin])))
			return true;

	return false;
}

/*
 * The emulator's own time does not count for the chip. Nor does @free_ns of each
 * call, which makes the host as fast as a test wants.
 */
static long elapsed(struct slot *slot)
{
	long ns = entered - left;

	if (!slot->quickest_ns || ns < slot->quickest_ns)
		slot->quickest_ns = ns;
	return max(ns - slot->free_ns, 0L);
}

static void take_byte(struct slot *slot, int byte)
{
	struct wire wire = { slot };

	model_wait(&slot->model, entered - slot->active_at);
	wire_deliver(&wire, byte & BIT(PIN_DC), byte);
	slot->bytes++;
	slot->active_at = entered;
}

static struct slot *listener(void)
{
	struct slot *slot = emu_slots;

	if (slot->bus != EMU_PARALLEL)
		return NULL;

	if (!slot->listening || !slot_listens(slot))
		pins_init(&slot->pins, slot->is_6800, levels(slot));
	slot->listening = slot_listens(slot);
	return slot->listening ? slot : NULL;
}

/* At the start of each call to the GPIO chip, and at its end. */
void parallel_enter(void)
{
	entered = ktime_get();
}

void parallel_leave(void)
{
	left = ktime_get();
}

void parallel_lines_changed(void)
{
	struct slot *slot = listener();
	int byte;

	if (!slot)
		return;

	byte = pins_change(&slot->pins, &slot->model, elapsed(slot), levels(slot),
			   host_drives(slot));
	if (byte >= 0)
		take_byte(slot, byte);
}

/* The levels of all lines. One that nobody drives is pulled low. */
unsigned long parallel_sample(void)
{
	struct slot *slot = listener();
	int byte = slot ? pins_sample(&slot->pins, &slot->model, elapsed(slot)) : -1;
	unsigned long lines = 0;

	if (byte < 0)
		return 0;

	slot->reads++;
	for (int pin = 0; pin < 8; pin++)
		__assign_bit(slot->pin_line[pin], &lines, byte & BIT(pin));
	return lines;
}
