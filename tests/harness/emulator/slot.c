// SPDX-License-Identifier: GPL-2.0-only
/* What the buses have in common: wires, wire time, faults and the event log. */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/jhash.h>
#include <linux/math64.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>

#include "emulator.h"

#define LOG_SIZE     SZ_2M
#define LOGGED_BYTES 64

DEFINE_MUTEX(emu_lock); /* Protects the slots and the GPIO lines. */
struct slot emu_slots[EMU_SLOTS];
bool emu_lines[EMU_LINES];
unsigned long emu_inputs = ~0UL;

void slot_init(struct slot *slot)
{
	char *log = slot->log ?: vmalloc(LOG_SIZE);

	memset(slot, 0, sizeof(*slot));
	slot->log = log;
	slot->bus = -1;
	slot->mux = -1;
	slot->dc_line = -1;
	slot->reset_line = -1;
	slot->vcc_line = -1;
	slot->vbat_line = -1;
	slot->reset_after = -1;
	slot->cut_after = -1;
	slot->lose_after = -1;
	slot->lose_command_after = -1;
	memset(slot->pin_line, -1, sizeof(slot->pin_line));
	model_init(&slot->model);
}

static bool is_low(long line)
{
	return line >= 0 && !emu_lines[line];
}

bool slot_listens(const struct slot *slot)
{
	return !slot->unplugged && !is_low(slot->reset_line) &&
	       (slot->model.external_vcc || !is_low(slot->vcc_line));
}

/* The sum of each lit pixel's own odd multiplier. */
static u32 pixels_hash(struct slot *slot)
{
	u32 hash = 0;

	model_render(&slot->model, slot->pixels);
	for (u32 i = 0; i < slot->model.width * slot->model.height; i++) {
		if (slot->pixels[i])
			hash += (i * i * 40503 + i) * 2654435761U | 1;
		slot->seen[i] |= 1 + slot->pixels[i];
	}
	return hash;
}

static void log_event(struct slot *slot, ktime_t start, ktime_t end, char kind, const u8 *bytes,
		      unsigned int len)
{
	if (!slot->logging || !slot->log)
		return;

	slot->log_len += scnprintf(slot->log + slot->log_len, LOG_SIZE - slot->log_len,
				   "%lld %lld %c %u %u %*phN\n", start, end, kind, len,
				   slot->logging > 1 ? pixels_hash(slot) : 0,
				   kind == 'D' || !bytes ? 0 : min_t(int, len, LOGGED_BYTES),
				   bytes);
}

static void set_line(int line, bool high)
{
	const u8 change[] = { line, high };
	bool changed = emu_lines[line] != high;

	emu_lines[line] = high;

	for (struct slot *slot = emu_slots; slot < emu_slots + EMU_SLOTS && changed; slot++) {
		struct model *m = &slot->model;

		/* The model gets a transfer's bytes at once, but a chip would over time. */
		if (line == slot->dc_line && ktime_get() < slot->active_at)
			model_report(m, "D/C changed during a transfer, to", high);
		if (line != slot->reset_line && line != slot->vcc_line && line != slot->vbat_line)
			continue;

		if (!high && line == slot->reset_line)
			model_reset(m);
		if (!high && line == slot->vcc_line && !m->external_vcc)
			model_set(m, "brown_out", 1);
		m->no_panel_power = is_low(slot->vcc_line) || is_low(slot->vbat_line);
		log_event(slot, ktime_get(), ktime_get(), 'L', change, sizeof(change));
	}
}

/* Sets the lines in @mask, all at the same instant. The caller holds emu_lock. */
void emu_set_lines(u64 mask, u64 levels)
{
	for (; mask; mask &= mask - 1)
		set_line(__ffs64(mask), levels >> __ffs64(mask) & 1);
	parallel_lines_changed();
}

bool emu_line_fails(int line)
{
	return READ_ONCE(emu_slots[0].lines_fail) & BIT(line);
}

/* Takes emu_lock. @wire->slot is NULL if nothing is wired to that address. */
void wire_begin(struct wire *wire, const struct bus_state *state, int bus, int address, u32 hz)
{
	might_sleep();
	WARN(state->is_down, "oledemu: transfer after suspend or shutdown\n");

	mutex_lock(&emu_lock);
	*wire = (struct wire){ .start = ktime_get(), .hz = hz, .kind = 'X' };
	for (struct slot *slot = emu_slots; slot < emu_slots + EMU_SLOTS; slot++) {
		if (slot->bus != bus || slot->address != address || !mux_connects(slot))
			continue;

		if (wire->slot)
			model_report(&slot->model, "two panels answer at address", address);
		wire->slot = slot;
	}
	if (wire->slot && wire->start > wire->slot->active_at)
		model_wait(&wire->slot->model, wire->start - wire->slot->active_at);
}

/* Returns whether an injected fault refuses the next byte. */
bool wire_refuses(struct wire *wire)
{
	static u32 rng = 1;
	struct slot *slot = wire->slot;
	bool refuse = slot->cut_after >= 0 && !slot->cut_after--;

	if (refuse && slot->cuts_in_a_row) {
		slot->cuts_in_a_row--;
		slot->cut_after = 0;
	}
	if (slot->cut_one_in) {
		rng = rng * 1103515245 + 12345;
		refuse |= !((rng >> 8) % slot->cut_one_in);
	}
	if (refuse) {
		wire->kind = 'X';
		slot->cuts++;
		model_cut(&slot->model);
	} else {
		slot->bytes++;
	}
	return refuse;
}

void wire_deliver(struct wire *wire, bool data, u8 byte)
{
	struct slot *slot = wire->slot;
	long *lose_after = data ? &slot->lose_after : &slot->lose_command_after;

	if (*lose_after < 0 || (*lose_after)--)
		model_write(&slot->model, data, byte);
}

static s64 host_ns(const struct slot *slot, const struct wire *wire)
{
	bool stalls = slot->stall_every && slot->transfers % slot->stall_every == 0;

	return slot->call_ns + wire->messages * slot->message_ns + stalls * slot->stall_ns +
	       (slot->unplugged ? slot->hang_ms * NSEC_PER_MSEC : 0);
}

/* Returns whether an injected brown-out follows this transfer. */
static bool supply_fails(struct slot *slot)
{
	if (slot->resets_when_lit && slot->model.on) {
		slot->resets_when_lit--;
		return true;
	}
	return slot->reset_after >= 0 && !slot->reset_after--;
}

/* Returns how long the wire's clocks take. The first slot has the governor for all buses. */
static s64 clocks_ns(const struct wire *wire)
{
	u64 left = div_u64((u64)wire->clocks * NSEC_PER_SEC, wire->hz), now = wire->start;
	const struct slot *host = emu_slots;
	u32 step_ns = host->governor_ms * NSEC_PER_MSEC;

	if (!step_ns)
		return left;

	for (u64 step = div_u64(now, step_ns);; step++) {
		bool busy = jhash_1word(step, 0) % 100 < host->busy_percent;
		u32 percent = busy ? 100 : host->idle_clock_percent;
		u64 step_end = (step + 1) * step_ns;
		u64 done = div_u64((step_end - now) * percent, 100);

		if (done >= left)
			return now - wire->start + div_u64(left * 100, percent);

		left -= done;
		now = step_end;
	}
}

/* Drops emu_lock, and returns when the last clock would have been sent. */
void wire_end(struct wire *wire)
{
	s64 ns = wire->setup_ns + clocks_ns(wire);
	struct slot *slot = wire->slot;
	ktime_t end;

	if (slot)
		ns += host_ns(slot, wire);
	end = wire->start + (slot && slot->instant ? 0 : ns);

	if (slot) {
		slot->transfers++;
		slot->clocks += wire->clocks;
		slot->wire_ns += ns;
		slot->longest_ns = max_t(long, slot->longest_ns, ns);
		slot->longest_len = max_t(long, slot->longest_len, wire->len);
		slot->active_at = end;
		if (supply_fails(slot)) {
			model_set(&slot->model, "brown_out", 1);
			slot->reset_at = end;
		}
		log_event(slot, wire->start, end, wire->kind, wire->bytes, wire->len);
		slot->model_ns += ktime_get() - wire->start;
	}
	mutex_unlock(&emu_lock);

	while (ktime_get() < end) {
		set_current_state(TASK_UNINTERRUPTIBLE);
		schedule_hrtimeout(&end, HRTIMER_MODE_ABS);
	}
}

static void set_down(struct device *dev, bool is_down)
{
	struct bus_state *state = dev_get_drvdata(dev);

	state->is_down = is_down;
}

static int emu_suspend(struct device *dev)
{
	set_down(dev, true);
	if (emu_slots->loses_power)
		model_set(&emu_slots->model, "brown_out", 1);
	emu_slots->loses_power = 0;
	msleep(5000); /* the time asleep */
	return 0;
}

static int emu_resume(struct device *dev)
{
	set_down(dev, false);
	return 0;
}

const struct dev_pm_ops emu_pm_ops = { SYSTEM_SLEEP_PM_OPS(emu_suspend, emu_resume) };

/* A bus goes down after its devices. The console then gets time to provoke a transfer. */
void emu_shutdown(struct platform_device *pdev)
{
	struct slot *slot = emu_slots;

	set_down(&pdev->dev, true);
	for (int i = 0; i < 30; i++) {
		pr_emerg("oledemu: going down, %d\n", i);
		msleep(100);
	}

	mutex_lock(&emu_lock);
	pr_emerg("oledemu: finally on=%ld pump=%ld pixels=%u reports=%zu\n", slot->model.on,
		 slot->model.pump, pixels_hash(slot), strlen(slot->model.reports));
	mutex_unlock(&emu_lock);
}
