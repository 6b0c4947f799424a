// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carries out a program's I2C messages to a panel, and keeps the program from running much
 * faster than the panel can follow.
 *
 * A finished frame is shown at once. If a program has written only part of the RAM, the
 * frame gets a deadline, at which timer.c shows what there is.
 */

#include <stdatomic.h>

#include "../common/clock.h"
#include "../common/options.h"
#include "timer.h"
#include "transfer.h"

/*
 * How long to wait for more data after a small update, and after the start of a whole
 * frame. The second is long, because a slow program may draw each page between two writes.
 */
#define PATCH_NS	 (20 * MS)
#define PARTIAL_FRAME_NS (250 * MS)

/* A frame that comes this soon after the last waits for it, as it would on a 100 kHz bus. */
#define BACK_TO_BACK_NS (95 * MS)

/*
 * Without --pace, only messages that draw nothing take as long as on a bus, so that a polling
 * loop does not spin. The first BURST_NS of them are free.
 */
#define DEFAULT_KHZ 100
#define BURST_NS    (20 * MS)

/* A sleep ends a little late. That adds up over short messages, so the next one makes up for it. */
static atomic_int overslept_ns;

/* Each byte takes nine clocks, as does the address. The start and the stop take one each. */
static int64_t time_on_the_bus(const struct i2c_msg *message)
{
	return (9 * (1 + message->len) + 2) * MS / (options.pace_khz ?: DEFAULT_KHZ);
}

static void show_finished(void *context)
{
	struct panel *panel = context;

	panel_show(panel, !options.pace_khz && now() - panel->shared->shown_at < BACK_TO_BACK_NS);
}

/* Passes on what the program has set apart from its picture. */
static void update_settings(struct panel *panel, const struct layout *layout)
{
	struct panel_state *state = &panel->shared->state;
	struct marquee marquee =
		marquee_for(layout, &interpreter_stream(&state->interpreter)->chip);
	int contrast = interpreter_take_contrast(&state->interpreter);

	if (contrast >= 0 && !options.keep_brightness)
		driver_set_contrast(&panel->driver, contrast);
	scroll_update(&state->scroll, &panel->driver, &marquee);
}

/* Returns whether the message drew something. */
static bool handle_write(struct panel *panel, const struct i2c_msg *message)
{
	struct shared *shared = panel->shared;
	struct interpreter *interpreter = &shared->state.interpreter;
	struct layout layout = panel_layout(panel);
	enum pending pending;
	bool has_data;

	pending = interpreter_write(interpreter, &layout, message->buf, message->len, show_finished,
				    panel);
	update_settings(panel, &layout);

	/* Only more data postpones the deadline. A loop of commands must not do so for ever. */
	has_data = interpreter->data && message->len > 1;
	if (pending != PENDING_NOTHING && (has_data || !shared->deadline))
		shared->deadline = now() + (options.pace_khz ? time_on_the_bus(message) : 0) +
				   (pending == PENDING_PATCH ? PATCH_NS : PARTIAL_FRAME_NS);
	return has_data && interpreter_stream(interpreter)->chip.display.on;
}

void transfer_to_panel(struct panel *panel, struct i2c_msg *messages, unsigned int count)
{
	struct shared *shared = panel->shared;
	struct thread_state saved;
	bool had_deadline;
	int64_t until;

	shared_lock(&saved, shared);
	if (!panel->is_attached)
		panel_attach(panel);
	had_deadline = shared->deadline;
	shared->state.used_at = now();
	if (shared->bus_free_at < shared->state.used_at - overslept_ns)
		shared->bus_free_at = shared->state.used_at - overslept_ns;

	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		bool has_drawn = false;

		if (message->flags & I2C_M_RD)
			for (unsigned int i = 0; i < message->len; i++)
				message->buf[i] = interpreter_read(&shared->state.interpreter);
		else
			has_drawn = handle_write(panel, message);
		if (options.pace_khz || !has_drawn)
			shared->bus_free_at += time_on_the_bus(message);
	}

	if (shared->deadline)
		timer_start(panel, !had_deadline);
	until = shared->bus_free_at - (options.pace_khz ? 0 : BURST_NS);
	shared_unlock(&saved, shared);

	sleep_until(until);
	if (options.pace_khz)
		overslept_ns = now() - until < MS ? now() - until : MS;
}
