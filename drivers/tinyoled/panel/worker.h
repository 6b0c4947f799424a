/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_WORKER_H
#define TINYOLED_PANEL_WORKER_H

#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "commit.h"

/**
 * struct tinyoled_worker - keeps a panel as it is wanted
 * @dev: for messages
 * @requested: where to
 * @hw: where from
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
	struct device *dev;
	struct tinyoled_requested_state *requested;
	struct tinyoled_hw_state *hw;

	struct workqueue_struct *wq;
	struct delayed_work work;
	spinlock_t lock;	/* see above */
	bool running;
	unsigned int requests;
	unsigned int served;
	wait_queue_head_t waiters;

	unsigned int failures;
	u64 retry_at;
	unsigned long errors;
	unsigned long wakeups;
};

int tinyoled_worker_init(struct tinyoled_worker *worker, struct device *dev,
			 struct tinyoled_requested_state *requested, struct tinyoled_hw_state *hw);
void tinyoled_worker_start(struct tinyoled_worker *worker);
void tinyoled_worker_stop(struct tinyoled_worker *worker, bool keep_lit);
void tinyoled_worker_request(struct tinyoled_worker *worker);
void tinyoled_worker_wake(struct tinyoled_worker *worker);
void tinyoled_worker_wait(struct tinyoled_worker *worker);

#endif
