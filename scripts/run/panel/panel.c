// SPDX-License-Identifier: GPL-2.0-only
/* Carries pictures between an emulated chip and the real panel, in both directions. */

#include <string.h>

#include "../common/clock.h"
#include "../common/options.h"
#include "../driver/framebuffer.h"
#include "panel.h"

/* Each needs a framebuffer, of which the kernel allows this many. */
#define MAX_PANELS 32

static struct panel panels[MAX_PANELS];
static unsigned int panel_count;

/* Scratch space, which the process's lock protects. A program's thread may have little stack. */
static struct picture picture;

/* Returns the panel at a bus and address, or NULL if the driver has none there. */
struct panel *panel_find(unsigned int bus, unsigned int address)
{
	struct panel *panel = panels;
	struct thread_state saved;

	if (!panel_may_have_address(address))
		return NULL;

	shared_lock(&saved, NULL);
	while (panel < panels + panel_count && (panel->bus != bus || panel->address != address))
		panel++;
	if (panel == panels + panel_count && panel_count < MAX_PANELS) {
		*panel = (struct panel){ bus, address };
		if (driver_find(&panel->driver, bus, address))
			panel->shared = shared_map(&panel->driver, sizeof(*panel->shared));
		panel_count += !!panel->shared;
	}
	if (panel == panels + panel_count)
		panel = NULL;
	shared_unlock(&saved, NULL);
	return panel;
}

/* Calls @action for each panel that this process has found, with both locks held. */
void panel_for_each(void (*action)(struct panel *panel))
{
	struct thread_state saved;

	for (struct panel *panel = panels; panel < panels + panel_count; panel++) {
		shared_lock(&saved, panel->shared);
		action(panel);
		shared_unlock(&saved, panel->shared);
	}
}

/* Returns the driver's layout, turned by 180 degrees if the program needs that. */
struct layout panel_layout(const struct panel *panel)
{
	struct layout layout = panel->driver.layout;

	layout.flip_x ^= panel->shared->state.is_turned;
	layout.flip_y ^= panel->shared->state.is_turned;
	return layout;
}

/*
 * Call before a program's first message. If anything else has used the panel since the last
 * program, the emulated chip takes over what the panel shows. Otherwise it stays as it is,
 * because its RAM may hold more than is visible.
 */
void panel_attach(struct panel *panel)
{
	struct panel_state *state = &panel->shared->state;
	bool is_on, was_on, has_changed;
	struct layout layout;

	panel->is_attached = true;
	shared_inherit_from_root(panel->shared, &panel->driver);
	if (!framebuffer_read(&panel->driver, &picture))
		return;

	has_changed = memcmp(&picture, &state->in_framebuffer, sizeof(picture));
	state->is_blacked_out &= !has_changed;
	is_on = driver_is_on(&panel->driver) && !state->is_blacked_out;
	was_on = interpreter_stream(&state->interpreter)->shown.on;
	has_changed |= (is_on && !was_on) || state->is_turned != options.turn;

	state->is_turned = options.turn;
	interpreter_set_on(&state->interpreter, is_on);
	if (has_changed) {
		layout = panel_layout(panel);
		interpreter_adopt(&state->interpreter, &layout, &picture);
		state->in_framebuffer = picture;
		panel->shared->deadline = 0;
	}
}

static bool write_picture(struct panel *panel, bool wait_for_previous)
{
	struct panel_state *state = &panel->shared->state;
	struct layout layout = panel_layout(panel);

	interpreter_render(&state->interpreter, &layout, &picture);
	if (state->interpreter.keeps_picture &&
	    !memcmp(&picture, &state->in_framebuffer, sizeof(picture)))
		return framebuffer_redraw(&panel->driver);

	if (wait_for_previous)
		framebuffer_wait(&panel->driver);
	state->in_framebuffer = picture;
	return framebuffer_write(&panel->driver, &picture);
}

/*
 * Shows the emulated chip's picture. If its display is off, the real one is put to sleep,
 * or gets a black picture if this user may not do that. A picture that cannot be shown is dropped,
 * because an error would end most programs, and their other work with them.
 */
void panel_show(struct panel *panel, bool wait_for_previous)
{
	struct shared *shared = panel->shared;
	const struct stream *stream = interpreter_stream(&shared->state.interpreter);
	bool on = stream->chip.display.on, was_on = stream->shown.on;
	struct driver again;

	shared->deadline = 0;
	if (!on && (!was_on || driver_write_number(&panel->driver, "sleep", 1)))
		return;

	shared->state.is_blacked_out = !on;
	/* The driver may have been unbound and bound again, and have another framebuffer. */
	if (!write_picture(panel, wait_for_previous && was_on) &&
	    driver_find(&again, panel->bus, panel->address)) {
		panel->driver = again;
		write_picture(panel, false);
	}
	/* With gather_ms the driver wakes late, and the next program would find the display off. */
	if (on && !was_on && !driver_is_on(&panel->driver))
		framebuffer_wait(&panel->driver);
	shared->shown_at = now();
}

/* Shows the part of a frame that a program has sent, if there is one. */
void panel_show_unfinished(struct panel *panel)
{
	if (!panel->shared->deadline)
		return;

	panel_show(panel, false);
	interpreter_end_frame(&panel->shared->state.interpreter);
}
