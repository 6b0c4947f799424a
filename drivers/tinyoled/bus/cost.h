/* SPDX-License-Identifier: GPL-2.0-only */
/* What it costs to send bytes, which is all that the planner knows about a bus. */
#ifndef TINYOLED_BUS_COST_H
#define TINYOLED_BUS_COST_H

#include <linux/types.h>

/**
 * struct tinyoled_cost - the cost of using a bus, in its clock cycles
 * @byte: the cost of each command or data byte
 * @transfer: the overhead of each transfer
 * @max_len: the most bytes that one transfer can carry
 * @can_join: commands may be sent in the same transfer as the data that follows them. Each command
 *	byte then needs a control byte, and so counts as two.
 */
struct tinyoled_cost {
	unsigned int byte;
	unsigned int transfer;
	unsigned int max_len;
	bool can_join;
};

/* Returns whether it is cheaper to send @commands command bytes in their data's transfer. */
static inline bool tinyoled_should_join(const struct tinyoled_cost *cost, unsigned int commands)
{
	return cost->can_join && commands && commands * cost->byte < cost->transfer &&
	       2 * commands < cost->max_len;
}

#endif
