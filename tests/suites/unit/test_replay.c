// SPDX-License-Identifier: GPL-2.0-only
/* Random panels, buses and frame sequences: what is sent must give exactly the frame. */

#include "fixture.h"

static struct fixture fx;
static u64 picture[2 * TINYOLED_COLUMNS];

static void start_random_panel(struct tinyoled_cost cost)
{
	fixture_start_random(&fx, cost);
	memset(picture, 0, sizeof(picture));
}

static void scroll(int up)
{
	u64 row_mask = GENMASK_ULL(fx.cfg.height - 1, 0);

	for (unsigned int x = 0; x < fx.cfg.width; x++) {
		u64 kept = up > 0 ? row_mask >> up : row_mask << -up;
		u64 moved = up > 0 ? picture[x] >> up : picture[x] << -up;

		picture[x] = ((moved & kept) | (random_bits() & ~kept)) & row_mask;
	}
}

static void change(void)
{
	u64 row_mask = GENMASK_ULL(fx.cfg.height - 1, 0);

	if (!random_below(3))
		scroll((int)random_below(2 * fx.cfg.height - 1) - (int)(fx.cfg.height - 1));

	for (unsigned int patches = random_below(2) ? random_below(4) : random_below(200); patches;
	     patches--) {
		u64 rows = GENMASK_ULL(random_below(4) ? random_below(12) : 63, 0)
				   << random_below(64) &
			   row_mask;

		for (unsigned int x = random_below(fx.cfg.width), n = random_below(16);
		     n-- && x < fx.cfg.width; x++)
			picture[x] ^= random_bits() & rows;
	}
}

static void start_tall_panel(struct tinyoled_cost cost)
{
	static const u8 sizes[][2] = { { 128, 128 }, { 128, 64 }, { 80, 128 }, { 96, 96 } };
	struct tinyoled_variant variant = { &tinyoled_sh1107 };
	unsigned int size = random_below(2 * ARRAY_SIZE(sizes));
	bool known = size < ARRAY_SIZE(sizes);
	struct device dev = { {
				      { "solomon,width",
					.number = known ? sizes[size][0] : 1 + random_below(128) },
				      { "solomon,height",
					.number = known ? sizes[size][1] : 1 + random_below(128) },
				      { "solomon,com-offset", .number = random_below(128) },
			      },
			      3 };
	struct tinyoled_config cfg;

	CHECK(!tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev }, &variant), "%s",
	      dev.error);
	fixture_start(&fx, &cfg, cost);
	memset(picture, 0, sizeof(picture));
}

/* The same runs in both banks, at times: the chip has one pointer for the two. */
static void change_tall(void)
{
	unsigned int width = fx.cfg.width, height = fx.cfg.height;

	for (unsigned int runs = random_below(2) ? random_below(4) : random_below(200); runs;
	     runs--) {
		unsigned int top = random_below(height),
			     step = random_below(2) ? 64 : 1 + random_below(128);

		for (unsigned int x = random_below(width), n = random_below(16); n-- && x < width;
		     x++)
			for (unsigned int y = top; y < height; y += step)
				picture[y / 64 * width + x] ^= 1ULL << y % 64;
	}
}

static void test_any_sequence(void (*start)(struct tinyoled_cost), void (*draw)(void))
{
	struct tinyoled_cost cost;
	unsigned int refresh_position = 0;

	cost.byte = 8 + random_below(2);
	cost.transfer = random_below(2) ? 20 : random_below(300);
	cost.max_len = 1 + random_below(random_below(2) ? 40 : 1056);
	cost.can_join = random_below(2);
	start(cost);
	for (int step = 0; step < 25; step++) {
		draw();
		fixture_show(&fx, picture, NULL);
		fixture_expect(&fx, picture);

		fixture_show(&fx, picture, NULL);
		CHECK(!fx.cost, "an unchanged frame cost %u\n", fx.cost);
		for (int pieces = random_below(3); pieces; pieces--)
			tinyoled_chip_refresh_step(&fx.chip, &refresh_position,
						   1 + random_below(TINYOLED_COLUMNS));
		fixture_expect(&fx, picture);
	}
}

/* The new rows touch one page more than they fill at most, in two windows if they wrap. */
static void test_scroll_sends_only_new_rows(void)
{
	start_random_panel((struct tinyoled_cost){ 9, 20, 128 });
	if (fx.cfg.width < 32 || fx.cfg.height < 16)
		return;

	for (int half = 0; half < 2; half++)
		scroll(fx.cfg.height - 1);
	fixture_show(&fx, picture, NULL);

	for (int step = 0; step < 10; step++) {
		unsigned int rows = 1 + random_below(fx.cfg.height - 1), pages = (rows + 14) / 8;

		scroll(random_below(2) ? (int)rows : -(int)rows);
		fixture_show(&fx, picture, NULL);
		fixture_expect(&fx, picture);
		CHECK(fx.cost <= pages * (9 * fx.cfg.width + 40 + 47) + 74 + 29,
		      "%u rows of %ux%u cost %u\n", rows, fx.cfg.width, fx.cfg.height, fx.cost);
	}
}

int main(void)
{
	for (int seed = 1; seed <= 1000; seed++) {
		srandom(seed);
		test_any_sequence(start_random_panel, change);
		test_scroll_sends_only_new_rows();
		if (seed <= 200)
			test_any_sequence(start_tall_panel, change_tall);
	}
	return 0;
}
