/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Like delayed_work, but on a high-resolution timer. delayed_work rounds up to
 * the kernel's tick and adds one, and a 32-bit Raspberry Pi ticks every 10 ms.
 */
#ifndef TINYOLED_FBDEV_TIMED_WORK_H
#define TINYOLED_FBDEV_TIMED_WORK_H

#include <linux/hrtimer.h>
#include <linux/workqueue.h>

struct tinyoled_timed_work {
	struct hrtimer timer;
	struct work_struct work;
};

void tinyoled_timed_work_init(struct tinyoled_timed_work *timed, work_func_t function);
void tinyoled_timed_work_schedule(struct tinyoled_timed_work *timed, unsigned int delay_ms);
void tinyoled_timed_work_cancel_sync(struct tinyoled_timed_work *timed);

#endif
