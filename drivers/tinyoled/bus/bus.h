/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_BUS_H
#define TINYOLED_BUS_H

#include <linux/types.h>

#include "cost.h"
#include "timing.h"

struct device;
struct i2c_client;
struct spi_device;

/* The most that is ever written at once. */
#define TINYOLED_MAX_WRITE (132 * 8)

/* The state of the chip's D/C input. */
enum tinyoled_dc {
	TINYOLED_COMMAND,
	TINYOLED_DATA,
};

/**
 * struct tinyoled_transfer - the bytes of one transfer, in any memory
 * @dc: of @buf
 * @buf: the bytes
 * @len: how many
 * @commands: go before them
 * @command_len: how many; 0 unless the bus's cost has can_join
 */
struct tinyoled_transfer {
	enum tinyoled_dc dc;
	const u8 *buf;
	size_t len;
	const u8 *commands;
	size_t command_len;
};

/**
 * struct tinyoled_bus - the way to a chip
 * @write: makes one transfer of at most @cost.max_len bytes; -EMSGSIZE says
 *	that it was too long, and that nothing was sent
 * @read: optional; reads the status for a command, and a dummy and a byte of RAM for data
 * @ideal_cost: its cost if the host were no slower than expected
 * @max_hold_us: about how long one transfer may take, or 0 for any time
 * @error_hint: what the user should check when transfers fail
 * @timing: as measured
 * @cost: for the planner, from tinyoled_bus_update_cost()
 * @bytes: sent so far, without addresses and control bytes
 * @transfers: made so far, reads included
 * @busy_us: spent in writing so far; it wraps
 */
struct tinyoled_bus {
	int (*write)(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer);
	int (*read)(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len);
	struct tinyoled_cost ideal_cost;
	unsigned int max_hold_us;
	const char *error_hint;

	struct tinyoled_timing timing;
	struct tinyoled_cost cost;
	unsigned long bytes;
	unsigned long transfers;
	u32 busy_us;
};

/* The transports. Each returns a bus that is a managed resource, or an error pointer. */
struct tinyoled_bus *tinyoled_i2c_create(struct i2c_client *client, u32 max_transfer,
					 bool ignore_nak);
struct tinyoled_bus *tinyoled_spi_create(struct spi_device *device, u32 max_transfer, u32 max_hz,
					 bool three_wire);
struct tinyoled_bus *tinyoled_parallel_create(struct device *dev, u32 max_transfer, u32 cycle_ns);

void tinyoled_bus_update_cost(struct tinyoled_bus *bus);
unsigned int tinyoled_bus_max_window_len(const struct tinyoled_bus *bus, u32 ns);
int tinyoled_bus_write(struct tinyoled_bus *bus, enum tinyoled_dc dc, const u8 *buf, size_t len);
int tinyoled_bus_write_window(struct tinyoled_bus *bus, const u8 *commands, size_t command_len,
			      const u8 *data, size_t len);
int tinyoled_bus_read(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len);

#endif
