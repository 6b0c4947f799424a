// SPDX-License-Identifier: GPL-2.0-only
/* A work item that is queued by a high-resolution timer. timed_work.h says why. */

#include "../compat.h"
#include "timed_work.h"

static enum hrtimer_restart queue_timed_work(struct hrtimer *timer)
{
	schedule_work(&container_of(timer, struct tinyoled_timed_work, timer)->work);
	return HRTIMER_NORESTART;
}

void tinyoled_timed_work_init(struct tinyoled_timed_work *timed, work_func_t function)
{
	compat_hrtimer_setup(&timed->timer, queue_timed_work);
	INIT_WORK(&timed->work, function);
}

/* May be called in any context. It does not postpone a run that is scheduled already. */
void tinyoled_timed_work_schedule(struct tinyoled_timed_work *timed, unsigned int delay_ms)
{
	if (!delay_ms)
		schedule_work(&timed->work);
	else if (!hrtimer_active(&timed->timer) && !work_pending(&timed->work))
		hrtimer_start(&timed->timer, ms_to_ktime(delay_ms), HRTIMER_MODE_REL);
}

/* The caller must make sure that the work does not schedule itself again. */
void tinyoled_timed_work_cancel_sync(struct tinyoled_timed_work *timed)
{
	hrtimer_cancel(&timed->timer);
	cancel_work_sync(&timed->work);
}
