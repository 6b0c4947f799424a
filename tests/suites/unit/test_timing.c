// SPDX-License-Identifier: GPL-2.0-only
/* A bus of any speed and host, with transfers that are held up at random, gets the right cost. */

#include "fixture.h"

static struct tinyoled_bus bus;
static unsigned int clock_period, host_ns, held_one_in, refuses_above;
static size_t longest, arrived;

static int take_time(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	size_t len = 2 * xfer->prefix_len + xfer->len;

	if (len > refuses_above)
		return -EMSGSIZE;

	clock_ns += host_ns + (20 + 9 * len) * clock_period;
	if (held_one_in && bus->transfers % held_one_in == 0)
		clock_ns += random_below(4) ? random_below(20000000) : 5000000000;
	longest = max(longest, len);
	arrived += xfer->prefix_len + xfer->len;
	return 0;
}

static void send_window(size_t command_len, size_t len)
{
	static const u8 bytes[1024];
	struct tinyoled_transfer data = { TINYOLED_DATA, bytes, len };

	tinyoled_bus_write_window(&bus, bytes, command_len, &data, false);
}

static void send_frames(int count)
{
	while (count--) {
		size_t len = 512 + random_below(513);

		arrived = 0;
		send_window(6, len);
		CHECK(arrived == 6 + len, "%zu of %zu\n", arrived, len);
		for (int windows = 4; windows; windows--)
			send_window(3, 1 + random_below(40));
		tinyoled_bus_update_cost(&bus);
	}
}

static void start(unsigned int hz, unsigned int host)
{
	bus = (struct tinyoled_bus){ take_time, .ideal_cost = { 9, 20, 1056, true },
				     .max_hold_us = 12000 };
	clock_period = 1000000000 / hz;
	host_ns = host;
	held_one_in = random_below(2) * (3 + random_below(8));
	refuses_above = UINT_MAX;
	tinyoled_bus_update_cost(&bus);
}

static void test_any_bus(void)
{
	static const unsigned int speeds[] = { 20000, 50000, 100000, 400000, 1000000 };
	unsigned int clocks, hold_ns;

	start(speeds[random_below(ARRAY_SIZE(speeds))], random_below(2) * random_below(2000000));
	send_frames(30);
	clocks = 20 + host_ns / clock_period;
	CHECK(bus.cost.transfer == (clocks > 40 ? clocks : 20), "%u, not %u\n", bus.cost.transfer,
	      clocks);
	CHECK(bus.cost.can_join == (clocks > 40), "%u clocks\n", clocks);

	longest = 0;
	send_frames(10);
	hold_ns = 9 * longest * clock_period;
	CHECK(hold_ns <= 12000000 && hold_ns > 5000000, "%u ns\n", hold_ns);
}

static void test_cost_falls_with_long_transfers_alone(void)
{
	start(400000, 3000000);
	held_one_in = 0;
	send_frames(10);
	CHECK(bus.cost.transfer == 1220, "%u\n", bus.cost.transfer);

	host_ns = 500000;
	for (int frame = 0; frame < 40; frame++) {
		send_window(6, 300);
		tinyoled_bus_update_cost(&bus);
	}
	CHECK(bus.cost.transfer == 220, "%u\n", bus.cost.transfer);
}

/* As on a Raspberry Pi 4, where the clock falls to 40% whenever the system is idle. */
static void test_clock_that_moves(void)
{
	unsigned int full_period, cost;

	start(random_below(2) ? 100000 : 400000, random_below(2) * 300000);
	held_one_in = 0;
	send_frames(3);
	full_period = clock_period;
	cost = bus.cost.transfer;
	for (int step = 0; step < 60; step++) {
		clock_period = random_below(2) ? full_period : full_period * 5 / 2;
		send_frames(1 + random_below(20));
		CHECK(bus.cost.transfer == cost, "%u, not %u\n", bus.cost.transfer, cost);
	}

	/* The length of a transfer does follow the clock. */
	clock_period = full_period * 5 / 2;
	send_frames(100);
	CHECK(9 * bus.cost.max_len * clock_period <= 12000000, "%u\n", bus.cost.max_len);
}

static void test_hidden_limit_outlasts_cost_updates(void)
{
	start(400000, 1000000);
	refuses_above = 16 + random_below(400);
	send_frames(20);
	CHECK(bus.cost.max_len <= refuses_above && 2 * bus.cost.max_len > refuses_above,
	      "%u for %u\n", bus.cost.max_len, refuses_above);
}

int main(void)
{
	for (int seed = 1; seed <= 300; seed++) {
		srandom(seed);
		test_any_bus();
		test_clock_that_moves();
		test_hidden_limit_outlasts_cost_updates();
	}
	test_cost_falls_with_long_transfers_alone();
	return 0;
}
