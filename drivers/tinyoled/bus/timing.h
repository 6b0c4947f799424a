/* SPDX-License-Identifier: GPL-2.0-only */
/* The measured speed of a bus. */
#ifndef TINYOLED_BUS_TIMING_H
#define TINYOLED_BUS_TIMING_H

#include <linux/types.h>

#define TINYOLED_SAMPLES 8

struct tinyoled_sample {
	u32 len;
	u32 ns;
};

/* The latest transfers of a similar length. @updated says that one was added since the last fit. */
struct tinyoled_samples {
	struct tinyoled_sample ring[TINYOLED_SAMPLES];
	unsigned int next;
	bool updated;
};

/**
 * struct tinyoled_timing - how long a bus's transfers take
 * @byte_ns: the time of one byte, or 0 until that is known
 * @transfer_ns: the overhead of one transfer, on the wire and in the host
 * @short_transfers: the samples that mostly determine @transfer_ns
 * @long_transfers: the samples that mostly determine @byte_ns
 * @since_short: how many transfers have been made since the last short one
 */
struct tinyoled_timing {
	u32 byte_ns;
	u32 transfer_ns;

	struct tinyoled_samples short_transfers, long_transfers;
	unsigned int since_short;
};

void tinyoled_timing_add_sample(struct tinyoled_timing *timing, size_t len, size_t max_len, u64 ns);
void tinyoled_timing_fit(struct tinyoled_timing *timing);
bool tinyoled_timing_needs_short_sample(const struct tinyoled_timing *timing);

#endif
