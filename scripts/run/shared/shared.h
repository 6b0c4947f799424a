/* SPDX-License-Identifier: GPL-2.0-only */
/* The state that processes share, and the locks that protect it. */
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>

#include "../driver/scroll.h"
#include "../interpreter/interpreter.h"

/* What one program leaves behind for the next. */
struct panel_state {
	struct interpreter interpreter;
	struct picture in_framebuffer; /* what was last read from it, or written to it */
	bool is_blacked_out; /* that is black only because the display could not be put to sleep */
	bool is_turned; /* the program was started with --turn */
	struct scroll_state scroll;
	int64_t used_at;
};

/* What all of a user's processes share for one panel. Times are in nanoseconds. */
struct shared {
	pthread_mutex_t timer_lock; /* held by the timer process for as long as it runs */
	sem_t deadline_was_set; /* wakes that process */

	pthread_mutex_t lock; /* protects the fields below */
	struct panel_state state;
	int64_t deadline; /* when to show an unfinished frame, or 0 if there is none */
	int64_t shown_at;
	int64_t bus_free_at;
};

/* A thread's signal mask and cancellation state, saved while it holds the locks. */
struct thread_state {
	sigset_t signals;
	int cancel;
};

void *shared_map(const struct driver *driver, size_t size);
void shared_inherit_from_root(struct shared *shared, const struct driver *driver);
void shared_lock(struct thread_state *saved, struct shared *shared);
void shared_unlock(const struct thread_state *saved, struct shared *shared);
