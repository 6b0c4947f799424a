// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measures the time of a byte, and the overhead that the host adds to each transfer. Both
 * come from the straight line through one short and one long transfer. Preemption and other
 * devices on the bus can only add time, so each is the fastest of the last few.
 */

#include <linux/limits.h>
#include <linux/minmax.h>

#include "timing.h"

/* A transfer is long from this many bytes on, and short up to half of that. */
#define LONG_LEN 64
/* After this many transfers without a short one, the overhead needs to be measured again. */
#define STALE_AFTER 32

/* A transfer that took longer than this was held up, and would overflow the costs. */
#define MAX_NS (U32_MAX / 16)

static void record_sample(struct tinyoled_samples *samples, size_t len, u32 ns)
{
	samples->ring[samples->next++ % TINYOLED_SAMPLES] = (struct tinyoled_sample){ len, ns };
	samples->updated = true;
}

/* Returns the part of a sample's time that its bytes do not account for. */
static s64 overhead_ns(struct tinyoled_sample sample, u32 byte_ns)
{
	return sample.ns - (s64)sample.len * byte_ns;
}

/* Returns the sample with the least overhead, or one of length 0 if there are no samples. */
static struct tinyoled_sample fastest_sample(const struct tinyoled_samples *samples, u32 byte_ns)
{
	struct tinyoled_sample best = samples->ring[0];

	for (unsigned int i = 1; i < TINYOLED_SAMPLES && samples->ring[i].len; i++)
		if (overhead_ns(samples->ring[i], byte_ns) < overhead_ns(best, byte_ns))
			best = samples->ring[i];

	return best;
}

/**
 * tinyoled_timing_add_sample() - record the time of a successful transfer
 * @timing: the bus's timing
 * @len: the length of the transfer
 * @max_len: the bus's limit on that length
 * @ns: how long the transfer took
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

/*
 * Recomputes the times from the samples. The time of a byte is updated only if there is a
 * new long sample. With old long samples and new short ones, a change of the system's load
 * would look like a change of the bus's speed.
 */
void tinyoled_timing_fit(struct tinyoled_timing *timing)
{
	struct tinyoled_sample from = fastest_sample(&timing->short_transfers, timing->byte_ns);
	struct tinyoled_sample to = fastest_sample(&timing->long_transfers, timing->byte_ns);

	if (timing->long_transfers.updated && from.len && to.len > from.len && to.ns > from.ns)
		timing->byte_ns = (to.ns - from.ns) / (to.len - from.len);
	timing->long_transfers.updated = false;
	timing->transfer_ns = max_t(s64, overhead_ns(from, timing->byte_ns), 0);
}

/*
 * Returns whether the caller should make a short transfer. A high overhead leads to plans
 * with only long transfers, which could never show that the overhead has dropped again.
 */
bool tinyoled_timing_needs_short_sample(const struct tinyoled_timing *timing)
{
	return timing->since_short >= STALE_AFTER;
}
