/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_QUEUE_H
#define TINYOLED_CHIP_QUEUE_H

#include <linux/bug.h>
#include <linux/string.h>

#include "../tables/chips.h"

/* Commands, gathered to go out in one transfer. */
struct tinyoled_queue {
	u8 bytes[64];
	unsigned int len;
};

static inline void queue_bytes(struct tinyoled_queue *queue, const u8 *bytes, size_t len)
{
	if (WARN_ON_ONCE(queue->len + len > sizeof(queue->bytes)))
		return;

	memcpy(queue->bytes + queue->len, bytes, len);
	queue->len += len;
}

static inline void queue_sequence(struct tinyoled_queue *queue, const struct tinyoled_sequence *run)
{
	queue_bytes(queue, run->bytes, run->len);
}

#define queue_add(queue, ...) \
	queue_bytes(queue, (const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }))

#endif
