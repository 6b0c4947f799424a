// SPDX-License-Identifier: GPL-2.0-only
/* Random panels, buses and frame sequences: what is sent must give exactly the frame. */

#include "fixture.h"

static struct wired w;
static u64 picture[2 * TINYOLED_COLUMNS];

static void start_random_panel(struct tinyoled_cost cost)
{
	wired_start_random(&w, cost);
	memset(picture, 0, sizeof(picture));
}

static void scroll(int up)
{
	u64 glass = GENMASK_ULL(w.cfg.height - 1, 0);

	for (unsigned int x = 0; x < w.cfg.width; x++) {
		u64 kept = up > 0 ? glass >> up : glass << -up;
		u64 moved = up > 0 ? picture[x] >> up : picture[x] << -up;

		picture[x] = ((moved & kept) | (roll_bits() & ~kept)) & glass;
	}
}

static void change(void)
{
	u64 glass = GENMASK_ULL(w.cfg.height - 1, 0);

	if (!roll(3))
		scroll((int)roll(2 * w.cfg.height - 1) - (int)(w.cfg.height - 1));

	for (unsigned int patches = roll(2) ? roll(4) : roll(200); patches; patches--) {
		u64 rows = GENMASK_ULL(roll(4) ? roll(12) : 63, 0) << roll(64) & glass;

		for (unsigned int x = roll(w.cfg.width), n = roll(16); n-- && x < w.cfg.width; x++)
			picture[x] ^= roll_bits() & rows;
	}
}

static void start_tall_panel(struct tinyoled_cost cost)
{
	static const u8 sizes[][2] = { { 128, 128 }, { 128, 64 }, { 80, 128 }, { 96, 96 } };
	struct tinyoled_variant variant = { &tinyoled_sh1107 };
	unsigned int size = roll(2 * ARRAY_SIZE(sizes));
	bool known = size < ARRAY_SIZE(sizes);
	struct device dev = {
		{
			{ "solomon,width", .number = known ? sizes[size][0] : 1 + roll(128) },
			{ "solomon,height", .number = known ? sizes[size][1] : 1 + roll(128) },
			{ "solomon,com-offset", .number = roll(128) },
		},
		3
	};
	struct tinyoled_config cfg;

	CHECK(!tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev }, &variant), "%s",
	      dev.error);
	wired_start(&w, &cfg, cost);
	memset(picture, 0, sizeof(picture));
}

/* The same runs in both banks, at times: the chip has one pointer for the two. */
static void change_tall(void)
{
	unsigned int width = w.cfg.width, height = w.cfg.height;

	for (unsigned int runs = roll(2) ? roll(4) : roll(200); runs; runs--) {
		unsigned int top = roll(height), step = roll(2) ? 64 : 1 + roll(128);

		for (unsigned int x = roll(width), n = roll(16); n-- && x < width; x++)
			for (unsigned int y = top; y < height; y += step)
				picture[y / 64 * width + x] ^= 1ULL << y % 64;
	}
}

static void test_any_sequence(void (*start)(struct tinyoled_cost), void (*draw)(void))
{
	struct tinyoled_cost cost;
	unsigned int sweep = 0;

	cost.byte = 8 + roll(2);
	cost.transfer = roll(2) ? 20 : roll(300);
	cost.max_len = 1 + roll(roll(2) ? 40 : 1056);
	cost.can_join = roll(2);
	start(cost);
	for (int step = 0; step < 25; step++) {
		draw();
		wired_show(&w, picture, NULL);
		wired_expect(&w, picture);

		wired_show(&w, picture, NULL);
		CHECK(!w.cost, "an unchanged frame cost %u\n", w.cost);
		for (int pieces = roll(3); pieces; pieces--)
			tinyoled_chip_refresh_step(&w.chip, &sweep, 1 + roll(TINYOLED_COLUMNS));
		wired_expect(&w, picture);
	}
}

/* The new rows touch one page more than they fill at most, in two windows if they wrap. */
static void test_scroll_sends_only_new_rows(void)
{
	start_random_panel((struct tinyoled_cost){ 9, 20, 128 });
	if (w.cfg.width < 32 || w.cfg.height < 16)
		return;

	for (int half = 0; half < 2; half++)
		scroll(w.cfg.height - 1);
	wired_show(&w, picture, NULL);

	for (int step = 0; step < 10; step++) {
		unsigned int rows = 1 + roll(w.cfg.height - 1), pages = (rows + 14) / 8;

		scroll(roll(2) ? (int)rows : -(int)rows);
		wired_show(&w, picture, NULL);
		wired_expect(&w, picture);
		CHECK(w.cost <= pages * (9 * w.cfg.width + 40 + 47) + 74 + 29,
		      "%u rows of %ux%u cost %u\n", rows, w.cfg.width, w.cfg.height, w.cost);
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
