/* SPDX-License-Identifier: GPL-2.0-only */
/* The interface between a chip and its I2C, SPI or parallel transport. */
#ifndef TINYOLED_BUS_H
#define TINYOLED_BUS_H

#include <linux/types.h>

#include "cost.h"
#include "timing.h"

struct device;
struct i2c_client;
struct spi_device;

/* The longest write, which is 8 pages of 132 columns. */
#define TINYOLED_MAX_WRITE (132 * 8)

/* The state of the chip's D/C input, which says whether a byte is a command or data for its RAM. */
enum tinyoled_dc {
	TINYOLED_COMMAND,
	TINYOLED_DATA,
};

/* A byte that says for itself whether it is a command or data. @dc is an &enum tinyoled_dc. */
struct tinyoled_tagged_byte {
	u8 dc;
	u8 value;
};

/**
 * struct tinyoled_transfer - the bytes of one transfer, which need not be safe for DMA
 * @dc: whether @buf holds commands or data
 * @buf: the bytes
 * @len: the length of @buf
 * @prefix: commands and data to send before @buf, in the same transfer. Each takes two bytes on
 *	the wire.
 * @prefix_len: the length of @prefix, which is 0 unless the bus's cost has can_join set
 */
struct tinyoled_transfer {
	enum tinyoled_dc dc;
	const u8 *buf;
	size_t len;
	const struct tinyoled_tagged_byte *prefix;
	size_t prefix_len;
};

/**
 * struct tinyoled_bus - the transport to a chip
 * @write: makes one transfer of at most @cost.max_len bytes. It returns -EMSGSIZE if that was too
 *	long for the adapter, and nothing was sent.
 * @read: optional. For TINYOLED_COMMAND it reads the status byte. For TINYOLED_DATA it reads a
 *	dummy byte and one byte of RAM.
 * @ideal_cost: the cost if the host adds no delay of its own
 * @max_hold_us: roughly how long one transfer may keep other devices waiting, or 0 for no limit
 * @error_hint: what the user should check when transfers fail
 * @timing: the measured times
 * @cost: the cost for the planner, from tinyoled_bus_update_cost()
 * @held: bytes that are held back, to be the prefix of the next transfer
 * @held_len: the length of @held
 * @bytes: the bytes sent so far, without I2C addresses and control bytes
 * @transfers: the transfers made so far, including reads
 * @busy_us: the time spent writing so far; it wraps round
 */
struct tinyoled_bus {
	int (*write)(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer);
	int (*read)(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len);
	struct tinyoled_cost ideal_cost;
	unsigned int max_hold_us;
	const char *error_hint;

	struct tinyoled_timing timing;
	struct tinyoled_cost cost;
	struct tinyoled_tagged_byte held[TINYOLED_MAX_WRITE / 2];
	unsigned int held_len;
	unsigned long bytes;
	unsigned long transfers;
	u32 busy_us;
};

/*
 * The transports. Each returns a bus that is a managed resource of the device, or an error
 * pointer. @max_transfer is the most bytes in one transfer, or 0 for the default.
 */
struct tinyoled_bus *tinyoled_i2c_create(struct i2c_client *client, u32 max_transfer,
					 bool ignore_nak);
struct tinyoled_bus *tinyoled_spi_create(struct spi_device *device, u32 max_transfer, u32 max_hz,
					 bool three_wire);
struct tinyoled_bus *tinyoled_parallel_create(struct device *dev, u32 max_transfer, u32 cycle_ns);

void tinyoled_bus_update_cost(struct tinyoled_bus *bus);
unsigned int tinyoled_bus_max_window_len(const struct tinyoled_bus *bus, u32 ns);
int tinyoled_bus_write(struct tinyoled_bus *bus, enum tinyoled_dc dc, const u8 *buf, size_t len);
int tinyoled_bus_write_window(struct tinyoled_bus *bus, const u8 *commands, size_t command_len,
			      struct tinyoled_transfer *data, bool chain);
int tinyoled_bus_read(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len);

#endif
