// SPDX-License-Identifier: GPL-2.0-only
/* Prices a bus, splits writes into transfers that it accepts, and counts them. */

#include <linux/errno.h>
#include <linux/ktime.h>
#include <linux/log2.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "bus.h"

/* Until a bus has been timed, it is taken for I2C at 100 kHz. */
#define UNTIMED_BYTE_NS	90000

/* A limit in time becomes a multiple of this many bytes, so that jitter does not move it. */
#define LEN_STEP	16

/* The commands that set a column range and a page range. */
#define ADDRESS_LEN	6

static u32 byte_ns(const struct tinyoled_bus *bus)
{
	return bus->timing.byte_ns ?: UNTIMED_BYTE_NS;
}

static unsigned int bytes_in_hold(const struct tinyoled_bus *bus)
{
	unsigned int len = bus->hold_us * NSEC_PER_USEC / byte_ns(bus);

	return max_t(unsigned int, round_down(len, LEN_STEP), LEN_STEP);
}

/* Within a factor of two the ideal price stands, so that plans repeat from run to run. */
static unsigned int transfer_price(const struct tinyoled_bus *bus)
{
	unsigned int ideal = bus->ideal.transfer, measured;

	if (!bus->timing.byte_ns)
		return ideal;

	measured = bus->timing.transfer_ns * bus->ideal.byte / bus->timing.byte_ns;
	if (measured >= ideal / 2 && measured <= ideal * 2)
		return ideal;

	return min(measured, TINYOLED_MAX_WRITE * bus->ideal.byte);
}

/* Brings the cost up to what has been measured. Needed once before the first write. */
void tinyoled_bus_reprice(struct tinyoled_bus *bus)
{
	struct tinyoled_cost cost = bus->ideal;

	tinyoled_timing_fit(&bus->timing);
	if (bus->hold_us)
		cost.max_len = min(cost.max_len, bytes_in_hold(bus));
	cost.transfer = transfer_price(bus);
	cost.can_join &= cost.transfer > bus->ideal.transfer;
	bus->cost = cost;
}

/* How many bytes a window may have if it is to be addressed and sent within @ns. */
unsigned int tinyoled_bus_window_len(const struct tinyoled_bus *bus, u32 ns)
{
	u32 overhead_ns = 2 * bus->timing.transfer_ns + ADDRESS_LEN * byte_ns(bus);

	return ns > overhead_ns ? (ns - overhead_ns) / byte_ns(bus) : 0;
}

static int write_piece(struct tinyoled_bus *bus, const struct tinyoled_piece *piece)
{
	size_t len = 2 * piece->command_len + piece->len;
	u64 ns = ktime_get_ns();
	int ret;

	ret = bus->write(bus, piece);
	ns = ktime_get_ns() - ns;
	bus->busy_us += ktime_to_us(ns);
	if (ret)
		return ret;

	tinyoled_timing_add(&bus->timing, len, bus->cost.max_len, ns);
	bus->bytes += piece->command_len + piece->len;
	bus->transfers++;
	return 0;
}

/* The chip keeps its place between transfers, in a command as in a window. */
int tinyoled_bus_write(struct tinyoled_bus *bus, enum tinyoled_kind kind, const u8 *buf,
		       size_t len)
{
	unsigned int max_len = bus->cost.max_len;

	while (len) {
		size_t part = min_t(size_t, len, max_len);
		int ret = write_piece(bus, &(struct tinyoled_piece){ kind, buf, part });

		if (ret == -EMSGSIZE && part > 1) {
			max_len = rounddown_pow_of_two(part - 1);
			continue;
		}
		if (ret)
			return ret;

		/* Only a shorter transfer that works proves that length was the trouble. */
		if (max_len < bus->cost.max_len) {
			bus->ideal.max_len = max_len;
			bus->cost.max_len = max_len;
		}
		buf += part;
		len -= part;
	}
	return 0;
}

/* Writes commands and then data, in one transfer as far as that pays. */
int tinyoled_bus_write_window(struct tinyoled_bus *bus, const u8 *commands, size_t command_len,
			      const u8 *data, size_t len)
{
	struct tinyoled_piece first = { TINYOLED_DATA, data, 0, commands, command_len };
	int ret = -EMSGSIZE;

	if (tinyoled_joins(&bus->cost, command_len) && !tinyoled_timing_needs_short(&bus->timing)) {
		first.len = min(len, bus->cost.max_len - 2 * command_len);
		ret = write_piece(bus, &first);
	}
	if (ret == -EMSGSIZE) {
		first.len = 0;
		ret = tinyoled_bus_write(bus, TINYOLED_COMMAND, commands, command_len);
	}
	if (ret)
		return ret;

	return tinyoled_bus_write(bus, TINYOLED_DATA, data + first.len, len - first.len);
}

int tinyoled_bus_read(struct tinyoled_bus *bus, enum tinyoled_kind kind, u8 *buf, size_t len)
{
	if (!bus->read)
		return -EOPNOTSUPP;

	bus->transfers++;
	return bus->read(bus, kind, buf, len);
}
