/* SPDX-License-Identifier: GPL-2.0-only */
/* Times in nanoseconds, on clocks that all processes have in common. */
#pragma once

#include <stdint.h>
#include <time.h>

#define MS 1000000LL

static inline int64_t nanoseconds(const struct timespec *time)
{
	return time->tv_sec * 1000LL * MS + time->tv_nsec;
}

static inline int64_t time_on(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return nanoseconds(&time);
}

#define now() time_on(CLOCK_MONOTONIC)

/* Like a transfer on a real bus, this is not cut short by a signal. */
static inline void sleep_until(int64_t when)
{
	struct timespec time = { when / (1000 * MS), when % (1000 * MS) };

	while (when > now())
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL);
}
