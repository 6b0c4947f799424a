/* SPDX-License-Identifier: GPL-2.0-only */
/* The state that all files of this folder work on. */
#ifndef TINYOLED_CHIP_STATE_H
#define TINYOLED_CHIP_STATE_H

#include <linux/bug.h>
#include <linux/string.h>

#include "../bus/bus.h"
#include "../config/config.h"
#include "../config/marquee.h"
#include "../plan/plan.h"

/* Command bytes that are collected to be sent in one transfer. */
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

static inline void queue_sequence(struct tinyoled_queue *queue, const struct tinyoled_sequence *seq)
{
	queue_bytes(queue, seq->bytes, seq->len);
}

/* Queues the bytes that are given as arguments. */
#define queue_add(queue, ...) \
	queue_bytes(queue, (const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }))

/* The registers that can change while the display is on. */
struct tinyoled_display_regs {
	u8 contrast;
	u8 precharge;
	bool invert;
	bool all_on;
};

/**
 * struct tinyoled_chip - a chip, and what has been sent to it
 * @bus: the transport to the chip
 * @cfg: its configuration. Detection may point this at the SH1106's configuration instead.
 * @banks: a copy of each bank of its RAM. Only a chip of one bank ever moves its start line.
 * @in_page_mode: it is in page addressing mode. A chip that has windows enters that for a chain.
 * @regs: the display registers, as they were last sent
 * @marquee: the continuous scrolling that is running, if any
 * @resend_start_line: send the start line again, with the next range of a window
 * @column_scroll_pending: the chip may not have carried out the last column scroll yet
 * @column_scrolls: how many column scrolls have been sent, for debugfs
 * @chains: how many chains have been sent, for debugfs
 * @queue: commands that have not been sent yet
 * @data: scratch space for the bytes of one window
 * @planner: scratch space for planning an update
 *
 * After any function has failed, the next call must be tinyoled_chip_recover() or
 * tinyoled_chip_resync().
 */
struct tinyoled_chip {
	struct tinyoled_bus *bus;
	const struct tinyoled_config *cfg;

	struct tinyoled_ram *banks;
	bool in_page_mode;
	struct tinyoled_display_regs regs;
	struct tinyoled_marquee marquee;
	bool resend_start_line;
	bool column_scroll_pending;
	unsigned long column_scrolls;
	unsigned long chains;

	struct tinyoled_queue queue;
	u8 data[TINYOLED_MAX_WRITE];
	struct tinyoled_planner planner;
};

/* Call when the chip's RAM pointer may have moved. The next window is then addressed in full. */
static inline void tinyoled_chip_invalidate_pointer(struct tinyoled_chip *chip)
{
	for (unsigned int bank = 0; bank < chip->cfg->type->banks; bank++)
		chip->banks[bank].last_window = TINYOLED_NO_WINDOW;
}

/* Sends the queued commands, if there are any, and empties the queue even if that fails. */
static inline int tinyoled_chip_send_commands(struct tinyoled_chip *chip)
{
	unsigned int len = chip->queue.len;

	chip->queue.len = 0;
	return tinyoled_bus_write(chip->bus, TINYOLED_COMMAND, chip->queue.bytes, len);
}

#endif
