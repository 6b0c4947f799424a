/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_BUS_COST_H
#define TINYOLED_BUS_COST_H

#include <linux/types.h>

/**
 * struct tinyoled_cost - the price of using a bus, in its clock cycles
 * @byte: for each command or data byte
 * @transfer: for each transfer
 * @max_len: the most bytes that one transfer carries
 * @can_join: commands may go in their data's transfer, where each counts as two bytes
 */
struct tinyoled_cost {
	unsigned int byte;
	unsigned int transfer;
	unsigned int max_len;
	bool can_join;
};

/* Whether so many command bytes are to go in their data's transfer. */
static inline bool tinyoled_should_join(const struct tinyoled_cost *cost, unsigned int commands)
{
	return cost->can_join && commands && commands * cost->byte < cost->transfer &&
	       2 * commands < cost->max_len;
}

#endif
