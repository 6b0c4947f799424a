// SPDX-License-Identifier: GPL-2.0-only
/*
 * After every transfer, each pixel is the old picture's or the new one's. Only
 * when the whole picture scrolls may its incoming rows be neither, and then
 * nothing but those rows is sent until they are right.
 */

#include "fixture.h"

static struct fixture fx;
static u64 old[TINYOLED_COLUMNS], new[TINYOLED_COLUMNS];
static unsigned int seed, old_line, stray_bytes, moves, strays;
static bool has_fixed_part;

static u64 shifted(u64 rows, int up)
{
	return (up > 0 ? rows >> up : rows << -up) & GENMASK_ULL(fx.cfg.height - 1, 0);
}

static u64 rows_from(unsigned int top, unsigned int count)
{
	return count && top < 64 ? shifted(GENMASK_ULL(min(count, 64U) - 1, 0), -top) : 0;
}

/* The rows that come in, if the new picture is the old one scrolled @up rows. */
static u64 incoming(int up)
{
	u64 all = rows_from(0, 64), kept = shifted(all, up), lit = 0;

	for (unsigned int x = 0; x < fx.cfg.width; x++) {
		if ((new[x] & kept) != shifted(old[x], up))
			return 0;
		lit |= new[x] & kept;
	}
	return lit ? all & ~kept : 0;
}

static void check_pixels(enum tinyoled_dc kind, const u8 *buf, size_t len)
{
	int up = (fx.model.start_line - old_line) & 63;
	u64 shown[TINYOLED_COLUMNS], stray = 0, excused = 0;

	fixture_screenshot(&fx, shown);
	for (unsigned int x = 0; x < fx.cfg.width; x++)
		stray |= (shown[x] ^ old[x]) & (shown[x] ^ new[x]);
	if (!stray)
		return;

	if (up && !has_fixed_part)
		excused = incoming(up) && !(stray & ~incoming(up)) ? incoming(up) :
								     incoming(up - 64);
	CHECK(!(stray & ~excused), "seed %u: rows %llx after a move of %d\n", seed, stray, up);

	if (!stray_bytes++)
		CHECK(kind == TINYOLED_COMMAND && buf[len - 1] == 0x40 + fx.model.start_line,
		      "seed %u: the move is not the last thing before its rows\n", seed);
	else if (kind == TINYOLED_DATA)
		stray_bytes += len - 1;
	else
		stray_bytes--;
	CHECK(stray_bytes <= (__builtin_popcountll(excused) + 14) / 8 * fx.cfg.width,
	      "seed %u: stray rows lasted for %u bytes\n", seed, stray_bytes);
}

static void show(bool fixed_part)
{
	has_fixed_part = fixed_part;
	old_line = fx.model.start_line;
	stray_bytes = 0;
	fixture_show(&fx, new, NULL);
	fixture_expect(&fx, new);
	moves += fx.model.start_line != old_line;
	strays += !!stray_bytes;
	memcpy(old, new, sizeof(old));
}

static void fill(unsigned int x, unsigned int width, u64 rows, bool solid)
{
	for (; width-- && x < fx.cfg.width; x++)
		new[x] = (new[x] & ~rows) | (rows & (solid ? ~0ULL : random_bits()));
}

/* Moves only the rows of @part. What comes in is a line of some length, or blank. */
static void scroll(u64 part, int up)
{
	for (unsigned int x = 0; x < fx.cfg.width; x++)
		new[x] = (new[x] & ~part) | (shifted(new[x] & part, up) & part);
	fill(0, random_below(4) ? random_below(132) : 0, part & ~shifted(part, up), false);
}

static void change_at_random(void)
{
	unsigned int height = fx.cfg.height, top = random_below(2) * random_below(height);
	int up = random_below(2) ? 1 + random_below(16) : 1 + random_below(63);

	if (!random_below(12))
		memset(new, 0, sizeof(new));
	if (random_below(3))
		scroll(random_below(2) ?
			       rows_from(0, 64) :
			       rows_from(top, random_below(2) ? 64 : random_below(height)),
		       random_below(2) ? up : -up);
	for (int patches = random_below(2) * random_below(4); patches; patches--)
		fill(random_below(fx.cfg.width), random_below(random_below(2) ? 16 : 132),
		     rows_from(random_below(height), 1 + random_below(random_below(2) ? 3 : 30)),
		     random_below(2));
}

static void start(bool random_panel)
{
	static const struct tinyoled_variant common = { &tinyoled_ssd1306 };
	struct tinyoled_cost cost = { 9, random_below(2) ? 20 : random_below(300),
				      32 << random_below(4), random_below(2) };
	struct tinyoled_config cfg;

	tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &(struct device){} }, &common);
	if (random_panel)
		fixture_start_random(&fx, cost);
	else
		fixture_start(&fx, &cfg, cost);
	fx.after_run = check_pixels;
	memset(old, 0, sizeof(old));
	memset(new, 0, sizeof(new));
}

static void test_block_and_line(void)
{
	start(false);
	for (unsigned int row = 20; row <= 36; row += 16) {
		memset(new, 0, sizeof(new));
		fill(0, 8, rows_from(0, 8), true);
		fill(0, 128, rows_from(row, 1), true);
		show(true);
	}
}

/* The entry that leaves at the top is back at the bottom, which alone would make a scroll. */
static void test_carousel_behind_a_pointer(void)
{
	unsigned int entry = 8 << random_below(2);

	start(false);
	fill(10, 100, ~0ULL, false);
	fill(0, 6, rows_from(26, 5), true);
	for (int step = 0; step < 4; step++) {
		show(true);
		for (unsigned int x = 10; x < 128; x++)
			new[x] = ror64(new[x], entry);
	}
}

static void test_text_between_like_bars(void)
{
	u64 bars = rows_from(0, 8) | rows_from(56, 8);

	start(false);
	fill(0, 128, bars, true);
	fill(0, 128, ~bars, false);
	for (int step = 0; step < 4; step++) {
		show(true);
		scroll(~bars, (random_below(2) ? 1 : -1) * (int)(1 + random_below(8)));
	}
}

int main(void)
{
	for (seed = 1; seed <= 300; seed++) {
		srandom(seed);
		if (seed <= 20) {
			test_block_and_line();
			test_carousel_behind_a_pointer();
			test_text_between_like_bars();
		}
		start(true);
		for (int step = 0; step < 20; step++) {
			change_at_random();
			show(false);
		}
	}
	CHECK(moves > 300 && strays > 100, "%u moves, %u with stray rows\n", moves, strays);
	return 0;
}
