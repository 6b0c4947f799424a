// SPDX-License-Identifier: GPL-2.0-only
/*
 * Parts of random pictures move sideways. At every moment each pixel is the old
 * picture's or the new one's, but for one column, and the model allows it all.
 */

#include "fixture.h"

static struct wired w = { .column_scroll_budget_us = 1000000 };
static u64 old[TINYOLED_COLUMNS], new[TINYOLED_COLUMNS];
static unsigned int seed, slides;

static void check_glass(enum tinyoled_dc kind, const u8 *buf, size_t len)
{
	int exposed = w.model.exposed ? 127 - w.model.exposed_seg - w.cfg.col_offset : -1;
	u64 glass[TINYOLED_COLUMNS];

	wired_glass(&w, glass);
	for (int x = 0; x < w.cfg.width; x++)
		CHECK(x == exposed || !((glass[x] ^ old[x]) & (glass[x] ^ new[x])),
		      "seed %u: column %d\n", seed, x);
}

static void show(bool checked)
{
	w.after_transfer = checked ? check_glass : NULL;
	wired_show(&w, new, NULL);
	wired_expect(&w, new);
	CHECK(!w.model.exposed && !w.model.slide_ns, "seed %u: a slide is unfinished\n", seed);
	memcpy(old, new, sizeof(old));
}

static u64 some_rows(void)
{
	u64 all = GENMASK_ULL(w.cfg.height - 1, 0);

	return roll(3) ? GENMASK_ULL(roll(64), 0) << roll(w.cfg.height) & all : all;
}

static void move(u64 rows, int x1, int x2, int step)
{
	for (int x = x1; x <= x2; x++) {
		u64 moved = x - step < x1 || x - step > x2 ? roll_bits() : old[x - step];

		new[x] ^= (old[x] ^ moved) & rows;
	}
}

/* A scroll first, so that the start line is anywhere and hidden rows hold something. */
static void start(void)
{
	u64 glass;

	wired_start_random(&w, (struct tinyoled_cost){ 9, roll(2) ? 20 : 120, 128, roll(2) });
	glass = GENMASK_ULL(w.cfg.height - 1, 0);
	for (unsigned int x = 0; x < w.cfg.width; x++)
		new[x] = roll_bits() & glass;
	show(false);
	for (unsigned int x = 0, rows = roll(20); x < w.cfg.width; x++)
		new[x] = new[x] >> rows | (roll_bits() & glass & ~(glass >> rows));
	show(false);
}

static void test_moving_parts(void)
{
	start();
	for (int frame = 0; frame < 10; frame++) {
		int x1 = roll(2) * roll(w.cfg.width);

		move(some_rows(), x1, w.cfg.width - 1 - roll(2) * roll(w.cfg.width - x1),
		     roll(2) ? 1 : -1);
		for (int specks = roll(2) * roll(4); specks; specks--)
			new[roll(w.cfg.width)] ^= 1ULL << roll(w.cfg.height);
		show(true);
	}

	/* Hidden rows have moved too, which shows when they come back. */
	for (unsigned int x = 0; x < w.cfg.width; x++)
		new[x] = new[x] << 3 & GENMASK_ULL(w.cfg.height - 1, 0);
	show(false);
	CHECK(w.cfg.type->column_scroll || !w.model.slides, "%s\n", w.cfg.type->name);
	slides += w.model.slides;
}

/* The model's oscillator follows the settings that it was sent. */
static void test_any_scan_rate(void)
{
	struct device dev = { {
				      { "solomon,dclk-frq", .number = roll(16) },
				      { "solomon,dclk-div", .number = 1 + roll(2) },
				      { "solomon,prechargep1", .number = 2 + roll(14) },
			      },
			      3 };
	struct tinyoled_config cfg;

	tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev },
			     &(struct tinyoled_variant){ chips[roll(3)] });
	wired_start(&w, &cfg, (struct tinyoled_cost){ 9, 20, 128 });
	for (unsigned int x = 0; x < 128; x++)
		new[x] = roll_bits();
	show(false);
	move(~0ULL, 0, 127, -1);
	show(true);
	CHECK(w.model.slides == 1 && w.cost < 300, "seed %u: %u clocks\n", seed, w.cost);
}

int main(void)
{
	for (seed = 1; seed <= 400; seed++) {
		srandom(seed);
		test_moving_parts();
		test_any_scan_rate();
	}
	CHECK(slides > 500, "%u slides\n", slides);
	return 0;
}
