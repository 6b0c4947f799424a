/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_INTERNAL_H
#define TINYOLED_PANEL_INTERNAL_H

#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "commit.h"

/**
 * struct tinyoled_worker - keeps a panel as it is wanted
 * @wq: ordered and the panel's own, so that a dead bus delays no other panel
 * @work: the only user of @hw and of the bus, while @running
 * @lock: keeps clients from queueing @work once @running is false
 * @running: between start and stop
 * @requests: how many times clients have changed @requested; written under @lock
 * @served: how many of those have been sent, or have failed to be
 * @waiters: clients that wait for @served to reach their request
 * @failures: attempts that have failed in a row
 * @retry_at: when to make the next one, in jiffies
 * @errors: failed attempts and detected resets
 * @wakeups: runs of @work
 */
struct tinyoled_worker {
	struct workqueue_struct *wq;
	struct delayed_work work;
	spinlock_t lock; /* see above */
	bool running;
	unsigned int requests;
	unsigned int served;
	wait_queue_head_t waiters;

	unsigned int failures;
	u64 retry_at;
	unsigned long errors;
	unsigned long wakeups;
};

struct tinyoled_panel {
	struct tinyoled_candidates candidates;
	struct tinyoled_requested_state requested;
	struct tinyoled_hw_state hw;
	struct tinyoled_worker worker;
	u64 picture[];
};

#endif
