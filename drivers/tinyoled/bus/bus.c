// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: bus overview
 *
 * This folder moves command bytes and data bytes to a chip, and knows nothing about their
 * meaning. i2c.c, spi.c and parallel.c each make single transfers on their kind of bus.
 * This file splits a write into transfers of a length that the bus accepts, and counts
 * them. Where transfers are slow, it holds short writes back and sends them together.
 *
 * It also keeps the bus's cost (cost.h) up to date, from the times that timing.c measures.
 * The planner uses that cost to decide between a few large windows and many small ones.
 *
 * probe/ creates a bus, and from then on only the panel's worker uses it, so a bus needs no
 * lock. Other tasks only read the counters. The only locks here are those of shared_gpio.c,
 * for a line that several panels are wired to.
 */

#include <linux/errno.h>
#include <linux/ktime.h>
#include <linux/log2.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "bus.h"

/* Until a bus has been timed, it is assumed to be as slow as I2C at 100 kHz. */
#define UNTIMED_BYTE_NS 90000

/*
 * The length limit is a multiple of this many bytes, so that jitter in the timing does not
 * move it.
 */
#define LEN_STEP 16

/* The length of the commands that set a column range and a page range. */
#define ADDRESS_LEN 6

static u32 byte_ns(const struct tinyoled_bus *bus)
{
	return bus->timing.now.byte_ns ?: UNTIMED_BYTE_NS;
}

/* Returns how many bytes can be sent within the time that a transfer may hold the bus. */
static unsigned int max_len_within_hold(const struct tinyoled_bus *bus)
{
	unsigned int len = bus->max_hold_us * NSEC_PER_USEC / byte_ns(bus);

	return max_t(unsigned int, round_down(len, LEN_STEP), LEN_STEP);
}

/*
 * Returns the overhead of a transfer, in bus clocks. A measurement within a factor of two
 * of the ideal cost is ignored, so that the same frames give the same plans from run to
 * run.
 */
static unsigned int transfer_cost(const struct tinyoled_bus *bus)
{
	const struct tinyoled_speed *speed = &bus->timing.at_full_clock;
	unsigned int ideal_cost = bus->ideal_cost.transfer, measured;

	if (!speed->byte_ns)
		return ideal_cost;

	measured = speed->transfer_ns * bus->ideal_cost.byte / speed->byte_ns;
	if (measured >= ideal_cost / 2 && measured <= ideal_cost * 2)
		return ideal_cost;

	return min(measured, TINYOLED_MAX_WRITE * bus->ideal_cost.byte);
}

/* Updates @bus->cost from the latest timing. Call it once before the first write too. */
void tinyoled_bus_update_cost(struct tinyoled_bus *bus)
{
	struct tinyoled_cost cost = bus->ideal_cost;

	tinyoled_timing_fit(&bus->timing);
	if (bus->max_hold_us)
		cost.max_len = min(cost.max_len, max_len_within_hold(bus));
	cost.transfer = transfer_cost(bus);
	cost.can_join &= cost.transfer > bus->ideal_cost.transfer;
	bus->cost = cost;
}

/* Returns how many bytes a window may have if it is to be addressed and sent within @ns. */
unsigned int tinyoled_bus_max_window_len(const struct tinyoled_bus *bus, u32 ns)
{
	u32 overhead_ns = 2 * bus->timing.now.transfer_ns + ADDRESS_LEN * byte_ns(bus);

	return ns > overhead_ns ? (ns - overhead_ns) / byte_ns(bus) : 0;
}

static size_t wire_len(const struct tinyoled_transfer *xfer)
{
	return 2 * xfer->prefix_len + xfer->len;
}

static int write_and_time(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	u64 start = ktime_get_ns(), ns;
	int ret;

	ret = bus->write(bus, xfer);
	ns = ktime_get_ns() - start;
	bus->busy_us += ktime_to_us(ns);
	if (ret)
		return ret;

	tinyoled_timing_add_sample(&bus->timing, wire_len(xfer), bus->cost.max_len, start, ns);
	bus->bytes += xfer->prefix_len + xfer->len;
	bus->transfers++;
	return 0;
}

/* Returns as much of @whole as fits in a transfer of @max_len bytes. */
static struct tinyoled_transfer first_part(const struct tinyoled_transfer *whole, size_t max_len)
{
	struct tinyoled_transfer part = *whole;

	if (2 * part.prefix_len < max_len) {
		part.len = min(part.len, max_len - 2 * part.prefix_len);
		return part;
	}

	/* The prefix is too long by itself, so one of its bytes has to end the transfer. */
	part.prefix_len = (max_len - 1) / 2;
	part.dc = part.prefix[part.prefix_len].dc;
	part.buf = &part.prefix[part.prefix_len].value;
	part.len = 1;
	return part;
}

/* Removes the first @count bytes from @xfer. */
static void advance(struct tinyoled_transfer *xfer, size_t count)
{
	size_t from_prefix = min(count, xfer->prefix_len);

	xfer->prefix += from_prefix;
	xfer->prefix_len -= from_prefix;
	xfer->buf += count - from_prefix;
	xfer->len -= count - from_prefix;
}

/*
 * Writes the bytes that were held back and then those of @rest, in as many transfers as needed.
 * After an error, @rest holds what has not arrived.
 *
 * The chip keeps its place between transfers, so they can be split anywhere, even within a
 * command. If the adapter refuses a length, shorter ones are tried.
 */
static int write_in_parts(struct tinyoled_bus *bus, struct tinyoled_transfer *rest)
{
	unsigned int max_len = bus->cost.max_len;

	rest->prefix = bus->held;
	rest->prefix_len = bus->held_len;
	bus->held_len = 0;
	while (rest->len) {
		struct tinyoled_transfer part = first_part(rest, max_len);
		int ret = write_and_time(bus, &part);

		if (ret == -EMSGSIZE && wire_len(&part) > 1) {
			max_len = rounddown_pow_of_two(wire_len(&part) - 1);
			continue;
		}
		if (ret)
			return ret;

		/*
		 * Lower the limit only now: the error might have had another cause than the
		 * length.
		 */
		if (max_len < bus->cost.max_len) {
			bus->ideal_cost.max_len = max_len;
			bus->cost.max_len = max_len;
		}
		advance(rest, part.prefix_len + part.len);
	}
	return 0;
}

int tinyoled_bus_write(struct tinyoled_bus *bus, enum tinyoled_dc dc, const u8 *buf, size_t len)
{
	return write_in_parts(bus, &(struct tinyoled_transfer){ dc, buf, len });
}

static void hold_back(struct tinyoled_bus *bus, enum tinyoled_dc dc, const u8 *buf, size_t len)
{
	struct tinyoled_tagged_byte *out = bus->held + bus->held_len;

	for (size_t i = 0; i < len; i++)
		out[i] = (struct tinyoled_tagged_byte){ dc, buf[i] };
	bus->held_len += len;
}

/**
 * tinyoled_bus_write_window() - write commands and then data, in one transfer if that is cheaper
 * @bus: the bus
 * @commands: the commands
 * @command_len: the length of @commands
 * @data: at least one byte of data. After an error, this holds the bytes that have not arrived.
 * @chain: another window follows at once, with at most TINYOLED_CHAIN_COMMANDS commands. So
 *	this one may be held back, to share that window's transfer.
 *
 * Return: 0 or the bus's error. After an error, the windows that were held back are lost too.
 */
int tinyoled_bus_write_window(struct tinyoled_bus *bus, const u8 *commands, size_t command_len,
			      struct tinyoled_transfer *data, bool chain)
{
	int ret;

	if (bus->held_len || (tinyoled_should_join(&bus->cost, command_len) &&
			      !tinyoled_timing_needs_pair(&bus->timing, data->len))) {
		hold_back(bus, TINYOLED_COMMAND, commands, command_len);
	} else {
		ret = tinyoled_bus_write(bus, TINYOLED_COMMAND, commands, command_len);
		if (ret)
			return ret;
	}

	if (!chain || !tinyoled_should_chain(&bus->cost, bus->held_len, data->len))
		return write_in_parts(bus, data);

	hold_back(bus, data->dc, data->buf, data->len);
	return 0;
}

int tinyoled_bus_read(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len)
{
	if (!bus->read)
		return -EOPNOTSUPP;

	bus->transfers++;
	return bus->read(bus, dc, buf, len);
}
