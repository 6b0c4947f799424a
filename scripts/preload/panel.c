// SPDX-License-Identifier: GPL-2.0-only
/* When an unfinished frame is shown anyway, and the pace that the bus used to set. */

#include <errno.h>
#include <time.h>
#include <unistd.h>

#include "driver.h"
#include "panel.h"
#include "shared.h"

#define MS	   1000000LL
#define MAX_PANELS 8

/* How long to wait for more. A slow program may draw each page between two writes. */
#define PATCH_NS	(20 * MS)
#define HALF_A_FRAME_NS (250 * MS)

/* A frame this soon after the last waits for that one, as it would have on the bus. */
#define HURRY_NS (95 * MS)

/* What draws nothing takes its time on a 100 kHz bus, but for a first burst. */
#define BYTE_NS	 90000
#define BURST_NS (20 * MS)

struct panel {
	unsigned int bus, address;
	struct driver driver;
	struct shared *shared;
	pid_t watcher; /* the process in which a thread waits for shared->due */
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

/* Returns NULL unless the driver has a panel there. */
struct panel *panel_at(unsigned int bus, unsigned int address)
{
	struct panel *panel = panels;
	struct turn turn;

	if (address != 0x3c && address != 0x3d)
		return NULL;

	turn_begin(&turn, NULL);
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
	turn_end(&turn, NULL);
	return panel;
}

/* The driver may have been bound again meanwhile. */
static bool draw(struct panel *panel, bool after_the_last)
{
	const struct chip *chip = &panel->shared->stream.chip;
	struct driver again;

	if (driver_show(&panel->driver, chip, after_the_last))
		return true;
	if (!driver_find(&again, panel->bus, panel->address))
		return false;

	panel->driver = again;
	return driver_show(&panel->driver, chip, false);
}

/* Whoever may not switch the display off draws a dark picture. */
static void show(struct panel *panel, bool paced)
{
	struct shared *shared = panel->shared;
	bool on = shared->stream.chip.view.on, was_on = shared->stream.shown.on;

	shared->due = 0;
	if (!on && (!was_on || driver_set(&panel->driver, "sleep", 1)))
		return;

	panel->failed |= !draw(panel, paced && was_on && now() - shared->shown_at < HURRY_NS);
	shared->shown_at = now();
}

static void show_finished(void *panel)
{
	show(panel, true);
}

static void show_unfinished(struct panel *panel)
{
	show(panel, false);
	stream_end_frame(&panel->shared->stream);
}

/* Ends once nothing is left unfinished. */
static void *watch(void *context)
{
	struct panel *panel = context;
	struct turn turn;
	int64_t due;

	do {
		turn_begin(&turn, panel->shared);
		if (panel->shared->due && panel->shared->due <= now())
			show_unfinished(panel);
		due = panel->shared->due;
		if (!due)
			panel->watcher = 0;
		turn_end(&turn, panel->shared);

		/* The time may be brought forward meanwhile. */
		sleep_until(due < now() + PATCH_NS ? due : now() + PATCH_NS);
	} while (due);
	return NULL;
}

/* The thread inherits the turn's signal mask, so the program's signals never go to it. */
static void start_watching(struct panel *panel)
{
	pthread_t thread;

	if (panel->watcher == getpid())
		return;

	if (pthread_create(&thread, NULL, watch, panel)) {
		show_unfinished(panel);
		return;
	}
	pthread_detach(thread);
	panel->watcher = getpid();
}

/* Returns whether it drew, for frames have a pace of their own. */
static bool take_write(struct panel *panel, const struct i2c_msg *message)
{
	struct shared *shared = panel->shared;
	struct stream *stream = &shared->stream;
	bool has_data;
	enum rest rest;

	rest = stream_write(stream, &panel->driver.glass, message->buf, message->len, show_finished,
			    panel);
	if (stream->chip.contrast_set)
		driver_set_brightness(&panel->driver, stream->chip.contrast);
	stream->chip.contrast_set = false;

	/* Only more of the picture puts it off, and not a loop of commands. */
	has_data = stream->data && message->len > 1;
	if (rest != REST_NOTHING && (has_data || !shared->due))
		shared->due = now() + (rest == REST_PATCH ? PATCH_NS : HALF_A_FRAME_NS);
	if (shared->due)
		start_watching(panel);
	return has_data && stream->chip.view.on;
}

/* Return: 0, or -EREMOTEIO as for a chip that does not answer. */
int panel_transfer(struct panel *panel, struct i2c_msg *messages, unsigned int count)
{
	struct shared *shared = panel->shared;
	struct stream *stream = &shared->stream;
	struct turn turn;
	int64_t until;
	bool failed;

	turn_begin(&turn, shared);
	panel->failed = false;
	if (shared->bus_free_at < now())
		shared->bus_free_at = now();
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->flags & I2C_M_RD)
			for (unsigned int i = 0; i < message->len; i++)
				message->buf[i] = chip_read(&stream->chip, stream->data);
		else if (take_write(panel, message))
			continue;
		shared->bus_free_at += (int64_t)(1 + message->len) * BYTE_NS;
	}
	until = shared->bus_free_at - BURST_NS;
	failed = panel->failed;
	turn_end(&turn, shared);

	sleep_until(until);
	return failed ? -EREMOTEIO : 0;
}

/* The next process may have the rest of a frame, so a child stays behind to wait for it. */
static void leave(struct panel *panel)
{
	struct turn turn;
	pid_t child;
	bool wait;

	turn_begin(&turn, panel->shared);
	wait = panel->shared->due && panel->watcher == getpid();
	turn_end(&turn, panel->shared);
	if (!wait)
		return;

	child = fork();
	if (child < 0)
		watch(panel);
	if (child)
		return;

	/* Or whoever reads the program's output would wait too. */
	for (int fd = 0; fd < 64; fd++)
		close(fd);
	watch(panel);
	_exit(0);
}

static __attribute__((destructor)) void leave_all(void)
{
	for (unsigned int i = 0; i < panel_count; i++)
		leave(&panels[i]);
}
