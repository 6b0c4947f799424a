/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CHIP_STATE_H
#define TINYOLED_CHIP_STATE_H

#include <linux/bug.h>
#include <linux/string.h>

#include "../bus/bus.h"
#include "../config/config.h"
#include "../config/marquee.h"
#include "../picture/plan.h"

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

/* The registers that change while the display is on. */
struct tinyoled_display_regs {
	u8 contrast;
	u8 precharge;
	bool invert;
	bool all_on;
};

/**
 * struct tinyoled_chip - a chip, and what it was sent
 * @bus: the way to it
 * @cfg: the module around it; detection may point this at another description
 * @ram: what it holds; only a chip of one bank ever moves its start line or slides
 * @regs: as it was last sent
 * @marquee: likewise
 * @column_scroll_pending: a column scroll may be yet to act
 * @column_scrolls: how many there have been
 * @queue: commands that are yet to be sent
 * @data: scratch, one window's bytes
 * @planner: scratch
 *
 * Once a function has failed, the next must be tinyoled_chip_recover() or
 * tinyoled_chip_resync().
 */
struct tinyoled_chip {
	struct tinyoled_bus *bus;
	const struct tinyoled_config *cfg;

	struct tinyoled_ram ram;
	struct tinyoled_display_regs regs;
	struct tinyoled_marquee marquee;
	bool column_scroll_pending;
	unsigned long column_scrolls;

	struct tinyoled_queue queue;
	u8 data[TINYOLED_MAX_WRITE];
	struct tinyoled_planner planner;
};

/* The next window will be addressed in full. */
static inline void tinyoled_chip_invalidate_pointer(struct tinyoled_chip *chip)
{
	for (struct tinyoled_ram *ram = &chip->ram; ram; ram = ram->lower_bank)
		ram->last_window = TINYOLED_NO_WINDOW;
}

static inline int tinyoled_chip_send_commands(struct tinyoled_chip *chip)
{
	unsigned int len = chip->queue.len;

	chip->queue.len = 0;
	return tinyoled_bus_write(chip->bus, TINYOLED_COMMAND, chip->queue.bytes, len);
}

#endif
