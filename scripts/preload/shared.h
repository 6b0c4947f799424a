/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RUN_SHARED_H
#define RUN_SHARED_H

#include <pthread.h>
#include <signal.h>

#include "stream.h"

/* What the processes that use one panel have in common. Times are in nanoseconds. */
struct shared {
	pthread_mutex_t lock;
	struct stream stream;
	int64_t deadline; /* when to show what is unfinished, or 0 */
	int64_t shown_at;
	int64_t bus_free_at;
};

/* One thread of a process has a turn at a time. This is what it was open to before. */
struct thread_state {
	sigset_t signals;
	int cancel;
};

struct shared *shared_map(unsigned int bus, unsigned int address, enum chip_kind kind);
void shared_lock(struct thread_state *saved, struct shared *shared);
void shared_unlock(const struct thread_state *saved, struct shared *shared);

#endif
