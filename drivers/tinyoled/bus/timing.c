// SPDX-License-Identifier: GPL-2.0-only
/*
 * Learns a bus's speed, and what the host adds to each transfer, from the line
 * through a short transfer and a long one. Preemption or another device's turn
 * only ever adds time, so each is the promptest of the last few.
 */

#include <linux/limits.h>
#include <linux/minmax.h>

#include "timing.h"

#define LONG_LEN    64
#define STALE_AFTER 32

/* A longer one was held up, and would overflow the prices. */
#define MAX_NS (U32_MAX / 16)

static void record_sample(struct tinyoled_samples *samples, size_t len, u32 ns)
{
	samples->ring[samples->next++ % TINYOLED_SAMPLES] = (struct tinyoled_sample){ len, ns };
	samples->updated = true;
}

static s64 overhead_ns(struct tinyoled_sample sample, u32 byte_ns)
{
	return sample.ns - (s64)sample.len * byte_ns;
}

/* Its length is 0 if there is none. */
static struct tinyoled_sample fastest_sample(const struct tinyoled_samples *samples, u32 byte_ns)
{
	struct tinyoled_sample best = samples->ring[0];

	for (unsigned int i = 1; i < TINYOLED_SAMPLES && samples->ring[i].len; i++)
		if (overhead_ns(samples->ring[i], byte_ns) < overhead_ns(best, byte_ns))
			best = samples->ring[i];

	return best;
}

/**
 * tinyoled_timing_add_sample - note a transfer that worked
 * @timing: the bus's
 * @len: its bytes
 * @max_len: the most that it could have had
 * @ns: how long it took
 */
void tinyoled_timing_add_sample(struct tinyoled_timing *timing, size_t len, size_t max_len, u64 ns)
{
	size_t long_len = min_t(size_t, LONG_LEN, max_len);

	timing->since_short++;
	if (ns > MAX_NS)
		return;

	if (len <= long_len / 2) {
		record_sample(&timing->short_transfers, len, ns);
		timing->since_short = 0;
	} else if (len >= long_len) {
		record_sample(&timing->long_transfers, len, ns);
	}
}

/* Old long transfers beside new short ones would make a change of load look like one of speed. */
void tinyoled_timing_fit(struct tinyoled_timing *timing)
{
	struct tinyoled_sample from = fastest_sample(&timing->short_transfers, timing->byte_ns);
	struct tinyoled_sample to = fastest_sample(&timing->long_transfers, timing->byte_ns);

	if (timing->long_transfers.updated && from.len && to.len > from.len && to.ns > from.ns)
		timing->byte_ns = (to.ns - from.ns) / (to.len - from.len);
	timing->long_transfers.updated = false;
	timing->transfer_ns = max_t(s64, overhead_ns(from, timing->byte_ns), 0);
}

/* A high price makes for long transfers only, which alone would never bring it down again. */
bool tinyoled_timing_needs_short_sample(const struct tinyoled_timing *timing)
{
	return timing->since_short >= STALE_AFTER;
}
