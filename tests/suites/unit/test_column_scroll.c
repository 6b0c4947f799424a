// SPDX-License-Identifier: GPL-2.0-only
/*
 * Parts of random pictures move sideways. At every moment each pixel is the old
 * picture's or the new one's, but for one column, and the model allows it all.
 */

#include "fixture.h"

static struct fixture fx = { .column_scroll_budget_us = 1000000 };
static u64 old[TINYOLED_COLUMNS], new[TINYOLED_COLUMNS];
static unsigned int seed, column_scrolls;

static void check_pixels(enum tinyoled_dc kind, const u8 *buf, size_t len)
{
	int exposed = fx.model.exposed ? 127 - fx.model.exposed_seg - fx.cfg.col_offset : -1;
	u64 shown[TINYOLED_COLUMNS];

	fixture_screenshot(&fx, shown);
	for (int x = 0; x < fx.cfg.width; x++)
		CHECK(x == exposed || !((shown[x] ^ old[x]) & (shown[x] ^ new[x])),
		      "seed %u: column %d\n", seed, x);
}

static void show(bool checked)
{
	fx.after_run = checked ? check_pixels : NULL;
	/*
	 * Two columns of noise can match a vertical scroll by chance. The rows that then wrap round
	 * the RAM are the documented exception, which test_between_frames.c covers.
	 */
	fx.cfg.no_hw_scroll = checked && fx.cfg.width <= 2;
	fixture_show(&fx, new, NULL);
	fixture_expect(&fx, new);
	CHECK(!fx.model.exposed && !fx.model.column_scroll_ns, "seed %u: a scroll is unfinished\n",
	      seed);
	memcpy(old, new, sizeof(old));
}

static u64 some_rows(void)
{
	u64 all = GENMASK_ULL(fx.cfg.height - 1, 0);

	return random_below(3) ?
		       GENMASK_ULL(random_below(64), 0) << random_below(fx.cfg.height) & all :
		       all;
}

static void move(u64 rows, int x1, int x2, int step)
{
	for (int x = x1; x <= x2; x++) {
		u64 moved = x - step < x1 || x - step > x2 ? random_bits() : old[x - step];

		new[x] ^= (old[x] ^ moved) & rows;
	}
}

/* A scroll first, so that the start line is anywhere and hidden rows hold something. */
static void start(void)
{
	struct tinyoled_cost cost = { 9, random_below(2) ? 20 : 120, 128, random_below(2) };
	u64 row_mask;

	fixture_start_random(&fx, cost);
	row_mask = GENMASK_ULL(fx.cfg.height - 1, 0);
	for (unsigned int x = 0; x < fx.cfg.width; x++)
		new[x] = random_bits() & row_mask;
	show(false);
	for (unsigned int x = 0, rows = random_below(20); x < fx.cfg.width; x++)
		new[x] = new[x] >> rows | (random_bits() & row_mask & ~(row_mask >> rows));
	show(false);
}

static void test_moving_parts(void)
{
	start();
	for (int frame = 0; frame < 10; frame++) {
		int x1 = random_below(2) * random_below(fx.cfg.width);

		move(some_rows(), x1,
		     fx.cfg.width - 1 - random_below(2) * random_below(fx.cfg.width - x1),
		     random_below(2) ? 1 : -1);
		for (int specks = random_below(2) * random_below(4); specks; specks--)
			new[random_below(fx.cfg.width)] ^= 1ULL << random_below(fx.cfg.height);
		show(true);
	}

	/* Hidden rows have moved too, which shows when they come back. */
	for (unsigned int x = 0; x < fx.cfg.width; x++)
		new[x] = new[x] << 3 & GENMASK_ULL(fx.cfg.height - 1, 0);
	show(false);
	CHECK(fx.cfg.type->column_scroll || !fx.model.column_scrolls, "%s\n", fx.cfg.type->name);
	column_scrolls += fx.model.column_scrolls;
}

/* The model's oscillator follows the settings that it was sent. */
static void test_any_scan_rate(void)
{
	struct device dev = { {
				      { "solomon,dclk-frq", .number = random_below(16) },
				      { "solomon,dclk-div", .number = 1 + random_below(2) },
				      { "solomon,prechargep1", .number = 2 + random_below(14) },
			      },
			      3 };
	struct tinyoled_config cfg;

	tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev },
			     &(struct tinyoled_variant){ chips[random_below(3)] });
	fixture_start(&fx, &cfg, (struct tinyoled_cost){ 9, 20, 128 });
	for (unsigned int x = 0; x < 128; x++)
		new[x] = random_bits();
	show(false);
	move(~0ULL, 0, 127, -1);
	show(true);
	CHECK(fx.model.column_scrolls == 1 && fx.cost < 300, "seed %u: %u clocks\n", seed, fx.cost);
}

int main(void)
{
	for (seed = 1; seed <= 400; seed++) {
		srandom(seed);
		test_moving_parts();
		test_any_scan_rate();
	}
	CHECK(column_scrolls > 500, "%u column scrolls\n", column_scrolls);
	return 0;
}
