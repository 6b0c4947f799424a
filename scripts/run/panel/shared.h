/* SPDX-License-Identifier: GPL-2.0-only */
/* The state that processes share, and the locks that protect it. */
#ifndef RUN_SHARED_H
#define RUN_SHARED_H

#include <pthread.h>
#include <signal.h>

#include "../interpreter/stream.h"

/* The state that all processes which use one panel share. Times are in nanoseconds. */
struct shared {
	pthread_mutex_t lock;
	struct stream stream;
	int64_t deadline; /* when to show an unfinished frame, or 0 if there is none */
	int64_t shown_at;
	int64_t bus_free_at;
};

/* A thread's signal mask and cancellation state, saved while it holds the locks. */
struct thread_state {
	sigset_t signals;
	int cancel;
};

struct shared *shared_map(unsigned int bus, unsigned int address, enum chip_kind kind);
void shared_lock(struct thread_state *saved, struct shared *shared);
void shared_unlock(const struct thread_state *saved, struct shared *shared);

#endif
