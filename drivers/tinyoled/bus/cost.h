/* SPDX-License-Identifier: GPL-2.0-only */
/* What it costs to send bytes, which is all that the planner knows about a bus. */
#ifndef TINYOLED_BUS_COST_H
#define TINYOLED_BUS_COST_H

#include <linux/math.h>
#include <linux/types.h>

/* The most command bytes between two windows that share a transfer. */
#define TINYOLED_CHAIN_COMMANDS 3

/**
 * struct tinyoled_cost - the cost of using a bus, in its clock cycles
 * @byte: the cost of each command or data byte
 * @transfer: the overhead of each transfer
 * @max_len: the most bytes that one transfer can carry
 * @can_join: commands and data may share a transfer. Each byte before the transfer's last run of
 *	data then needs a control byte of its own, and so counts as two.
 */
struct tinyoled_cost {
	unsigned int byte;
	unsigned int transfer;
	unsigned int max_len;
	bool can_join;
};

/* Returns the cost of writing @len bytes, in as many transfers as that takes. */
static inline unsigned int tinyoled_write_cost(const struct tinyoled_cost *cost, unsigned int len)
{
	/* Avoid the division where possible, because a Pi Zero divides in software. */
	unsigned int transfers = len > cost->max_len ? DIV_ROUND_UP(len, cost->max_len) : !!len;

	return len * cost->byte + transfers * cost->transfer;
}

/* Returns whether it is cheaper to send @commands command bytes in their data's transfer. */
static inline bool tinyoled_should_join(const struct tinyoled_cost *cost, unsigned int commands)
{
	return cost->can_join && commands && commands * cost->byte < cost->transfer &&
	       2 * commands < cost->max_len;
}

/*
 * Returns whether it is cheaper to continue a transfer after @len data bytes than to end it,
 * and whether it has room for that. It holds @held bytes before them.
 */
static inline bool tinyoled_should_chain(const struct tinyoled_cost *cost, unsigned int held,
					 unsigned int len)
{
	return len * cost->byte < cost->transfer &&
	       2 * (held + len + TINYOLED_CHAIN_COMMANDS) < cost->max_len;
}

#endif
