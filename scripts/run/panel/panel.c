// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decides when the emulated chip's picture is shown, and slows the program down to the pace
 * that a real bus would have given it.
 *
 * A finished frame is shown at once. If a program has written only part of the RAM, a
 * thread waits a little for more, and then shows what there is.
 */

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "driver.h"
#include "panel.h"
#include "shared.h"

#define MS	   1000000LL
#define MAX_PANELS 8

/*
 * How long to wait for more data after a small update, and after the start of a whole
 * frame. The second is long, because a slow program may draw each page between two writes.
 */
#define PATCH_NS	 (20 * MS)
#define PARTIAL_FRAME_NS (250 * MS)

/* A frame that comes this soon after the last waits for it, as it would on a 100 kHz bus. */
#define BACK_TO_BACK_NS (95 * MS)

/*
 * Messages that draw nothing take as long as on a 100 kHz bus, so that a polling loop does
 * not spin. The first BURST_NS of them are free.
 */
#define BYTE_NS	 90000
#define BURST_NS (20 * MS)

struct panel {
	unsigned int bus, address;
	struct driver driver;
	struct shared *shared;
	pid_t timeout_pid; /* the process that has a timeout thread, or 0 */
	bool failed;
};

static struct panel panels[MAX_PANELS];
static unsigned int panel_count;

static int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000 * MS + time.tv_nsec;
}

static void sleep_until(int64_t when)
{
	struct timespec time = { when / (1000 * MS), when % (1000 * MS) };

	if (when > now())
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}

/* Returns the panel at a bus and address, or NULL if the driver has none there. */
struct panel *panel_find(unsigned int bus, unsigned int address)
{
	struct panel *panel = panels;
	struct thread_state saved;

	if (address != 0x3c && address != 0x3d)
		return NULL;

	shared_lock(&saved, NULL);
	while (panel < panels + panel_count && (panel->bus != bus || panel->address != address))
		panel++;
	if (panel == panels + panel_count && panel_count < MAX_PANELS) {
		*panel = (struct panel){ bus, address };
		if (driver_find(&panel->driver, bus, address))
			panel->shared = shared_map(bus, address, panel->driver.kind);
		panel_count += !!panel->shared;
	}
	if (panel == panels + panel_count)
		panel = NULL;
	shared_unlock(&saved, NULL);
	return panel;
}

/* Writes the picture. If that fails the driver may have been bound again, so look it up anew. */
static bool write_frame(struct panel *panel, bool wait_for_previous)
{
	const struct chip *chip = &panel->shared->stream.chip;
	struct driver again;

	if (driver_write_frame(&panel->driver, chip, wait_for_previous))
		return true;
	if (!driver_find(&again, panel->bus, panel->address))
		return false;

	panel->driver = again;
	return driver_write_frame(&panel->driver, chip, false);
}

/*
 * Shows the emulated chip's picture. If its display is off, the real one is put to sleep,
 * or gets a black picture if this user may not do that.
 */
static void show_frame(struct panel *panel, bool paced)
{
	struct shared *shared = panel->shared;
	bool on = shared->stream.chip.display.on, was_on = shared->stream.shown.on;

	shared->deadline = 0;
	if (!on && (!was_on || driver_write_attribute(&panel->driver, "sleep", 1)))
		return;

	panel->failed |=
		!write_frame(panel, paced && was_on && now() - shared->shown_at < BACK_TO_BACK_NS);
	shared->shown_at = now();
}

static void show_finished(void *panel)
{
	show_frame(panel, true);
}

static void show_unfinished(struct panel *panel)
{
	show_frame(panel, false);
	stream_end_frame(&panel->shared->stream);
}

/* Shows an unfinished frame when its deadline passes. It ends once no frame is unfinished. */
static void *run_timeout_thread(void *context)
{
	struct panel *panel = context;
	struct thread_state saved;
	int64_t deadline;

	do {
		shared_lock(&saved, panel->shared);
		if (panel->shared->deadline && panel->shared->deadline <= now())
			show_unfinished(panel);
		deadline = panel->shared->deadline;
		if (!deadline)
			panel->timeout_pid = 0;
		shared_unlock(&saved, panel->shared);

		/* Sleep in short steps, because another write may bring the deadline forward. */
		sleep_until(deadline < now() + PATCH_NS ? deadline : now() + PATCH_NS);
	} while (deadline);
	return NULL;
}

/*
 * Call with the locks held. All signals are blocked then, and the thread inherits that, so
 * it never receives the program's signals.
 */
static void start_timeout_thread(struct panel *panel)
{
	pthread_t thread;

	if (panel->timeout_pid == getpid())
		return;

	if (pthread_create(&thread, NULL, run_timeout_thread, panel)) {
		show_unfinished(panel);
		return;
	}
	pthread_detach(thread);
	panel->timeout_pid = getpid();
}

/* Returns whether the message drew something. Such messages are paced frame by frame instead. */
static bool handle_write(struct panel *panel, const struct i2c_msg *message)
{
	struct shared *shared = panel->shared;
	struct stream *stream = &shared->stream;
	bool has_data;
	enum pending pending;

	pending = stream_write(stream, &panel->driver.layout, message->buf, message->len,
			       show_finished, panel);
	if (stream->chip.contrast_set)
		driver_set_brightness(&panel->driver, stream->chip.contrast);
	stream->chip.contrast_set = false;

	/* Only more data postpones the deadline. A loop of commands must not do so for ever. */
	has_data = stream->data && message->len > 1;
	if (pending != PENDING_NOTHING && (has_data || !shared->deadline))
		shared->deadline = now() + (pending == PENDING_PATCH ? PATCH_NS : PARTIAL_FRAME_NS);
	if (shared->deadline)
		start_timeout_thread(panel);
	return has_data && stream->chip.display.on;
}

/* Carries out I2C messages. Returns 0, or -EREMOTEIO as for a chip that does not answer. */
int panel_transfer(struct panel *panel, struct i2c_msg *messages, unsigned int count)
{
	struct shared *shared = panel->shared;
	struct stream *stream = &shared->stream;
	struct thread_state saved;
	int64_t until;
	bool failed;

	shared_lock(&saved, shared);
	panel->failed = false;
	if (shared->bus_free_at < now())
		shared->bus_free_at = now();
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->flags & I2C_M_RD)
			for (unsigned int i = 0; i < message->len; i++)
				message->buf[i] = chip_read_byte(&stream->chip, stream->data);
		else if (handle_write(panel, message))
			continue;
		shared->bus_free_at += (int64_t)(1 + message->len) * BYTE_NS;
	}
	until = shared->bus_free_at - BURST_NS;
	failed = panel->failed;
	shared_unlock(&saved, shared);

	sleep_until(until);
	return failed ? -EREMOTEIO : 0;
}

/*
 * Called at exit. The next process may send the rest of an unfinished frame, as in a script
 * of i2cset commands. So the frame is not shown now: a child stays behind to wait for the
 * deadline.
 */
static void finish_pending_frame(struct panel *panel)
{
	struct thread_state saved;
	pid_t child;
	bool wait;

	shared_lock(&saved, panel->shared);
	wait = panel->shared->deadline && panel->timeout_pid == getpid();
	shared_unlock(&saved, panel->shared);
	if (!wait)
		return;

	child = fork();
	if (child < 0)
		run_timeout_thread(panel);
	if (child)
		return;

	/* Close the inherited files, or whoever reads the program's output would wait too. */
	for (int fd = 0; fd < 64; fd++)
		close(fd);
	run_timeout_thread(panel);
	_exit(0);
}

static __attribute__((destructor)) void finish_pending_frames(void)
{
	for (unsigned int i = 0; i < panel_count; i++)
		finish_pending_frame(&panels[i]);
}
