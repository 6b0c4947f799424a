/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_BUS_TIMING_H
#define TINYOLED_BUS_TIMING_H

#include <linux/types.h>

#define TINYOLED_SAMPLES 8

struct tinyoled_sample {
	u32 len;
	u32 ns;
};

/* The latest transfers of about one length, and whether any came since the last fit. */
struct tinyoled_samples {
	struct tinyoled_sample ring[TINYOLED_SAMPLES];
	unsigned int next;
	bool updated;
};

/**
 * struct tinyoled_timing - how long a bus's transfers take
 * @byte_ns: for each byte; 0 until that is known
 * @transfer_ns: for each transfer, on the wire and in the host
 * @short_transfers: tell mostly of @transfer_ns
 * @long_transfers: tell mostly of @byte_ns
 * @since_short: transfers since the last of @short_transfers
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
