// SPDX-License-Identifier: GPL-2.0-only
/* Chains of windows on slow adapters: their pictures, their cost, and faults in the middle. */

#include "fixture.h"

#define WORDS (2 * TINYOLED_COLUMNS)

static struct fixture fx, twin;
static u64 old[WORDS], picture[WORDS];
static unsigned long chains[CHIPS], switches_back;
static unsigned int chip;

static struct tinyoled_cost slow_bus(unsigned int max_len)
{
	return (struct tinyoled_cost){ 9, 41 + random_below(random_below(2) ? 40 : 2000), max_len,
				       true };
}

/* Starts two panels that are alike, of which the twin never gets a chain. */
static void start(struct tinyoled_cost cost)
{
	struct tinyoled_variant variant = { chips[chip] };
	struct device dev = { {
				      { "solomon,width", .number = variant.type->columns },
				      { "solomon,height", .number = 64 * variant.type->banks },
				      { "solomon,col-offset" },
				      { "tinyoled,no-hw-scroll" },
			      },
			      4 };
	struct tinyoled_config cfg;

	if (!variant.type->page_mode_only && !random_below(8))
		dev.properties[dev.count++].name = "tinyoled,page-mode";
	CHECK(!tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev }, &variant), "%s",
	      dev.error);
	fixture_start(&fx, &cfg, cost);
	fixture_start(&twin, &cfg, cost);
	twin.no_chains = true;
	twin.chip.chains = 0;
	fx.chip.chains = 0;
	fx.model.keeps_column_start = !variant.type->page_mode_only && random_below(2);
	memset(picture, 0, sizeof(picture));
}

/* Changes some runs, most of them short. They may reach the last column. */
static void scatter(unsigned int runs)
{
	unsigned int width = fx.cfg.width;

	memcpy(old, picture, sizeof(old));
	while (runs--) {
		unsigned int y = random_below(fx.cfg.height), x = random_below(width);

		for (unsigned int n = 1 + random_below(random_below(8) ? 3 : 70); n-- && x < width;
		     x++)
			picture[y / 64 * width + x] ^= 1ULL << y % 64;
	}
}

static void check_no_stray_pixel(enum tinyoled_dc kind, const u8 *buf, size_t len)
{
	u64 shown[WORDS];

	fixture_screenshot(&fx, shown);
	for (unsigned int x = 0; x < tinyoled_picture_words(&fx.cfg); x++)
		CHECK(!((shown[x] ^ old[x]) & (shown[x] ^ picture[x])), "column %u\n", x);
}

/* The next program expects the mode and the window that it would find without chains. */
static void check_left_usable(void)
{
	tinyoled_chip_restore_addressing(&fx.chip);
	tinyoled_chip_restore_addressing(&twin.chip);
	CHECK(fx.model.mode == twin.model.mode, "mode %ld\n", fx.model.mode);
	CHECK(!fx.model.column_from && fx.model.column_to == fx.cfg.width - 1, "columns\n");
	CHECK(!fx.model.page_from && fx.model.page_to == 7, "pages\n");
}

static void test_pictures(void)
{
	unsigned int refresh_position = 0;

	start(slow_bus(1 + random_below(random_below(2) ? 40 : 1056)));
	fx.refuses_above = random_below(2) * random_below(200);
	for (int step = 0; step < 12; step++) {
		bool was_in_page_mode = fx.chip.in_page_mode;

		scatter(random_below(random_below(2) ? 4 : 200));
		fixture_show(&fx, picture, NULL);
		fixture_expect(&fx, picture);
		switches_back += was_in_page_mode && !fx.chip.in_page_mode;

		for (int pieces = random_below(4) ? 0 : 3; pieces; pieces--)
			tinyoled_chip_refresh_step(&fx.chip, &refresh_position, 64);
		fixture_expect(&fx, picture);
	}
	chains[chip] += fx.chip.chains;
	check_left_usable();
}

static void test_no_stray_pixel(void)
{
	start(slow_bus(128));
	fx.after_run = check_no_stray_pixel;
	for (int step = 0; step < 4; step++) {
		scatter(step % 2 ? 1 : 12);
		fixture_show(&fx, picture, NULL);
	}
	CHECK(fx.chip.chains, "nothing was tested\n");
}

/* A chain costs what was planned, and no sequence of frames is slower for having chains. */
static void test_cost(void)
{
	unsigned long with = 0, without = 0;

	start(slow_bus(128 + random_below(929)));
	for (int step = 0; step < 20; step++) {
		const struct tinyoled_window_list *list = &fx.chip.planner.in_place;

		scatter(random_below(random_below(2) ? 4 : 40));
		fx.bus.timing.since_pair = 0;
		twin.bus.timing.since_pair = 0;
		fixture_show(&fx, picture, NULL);
		fixture_show(&twin, picture, NULL);
		CHECK(!list->chained || fx.cfg.type->banks > 1 || list->cost == fx.cost,
		      "%u, but %u was planned\n", fx.cost, list->cost);
		with += fx.cost;
		without += twin.cost;
	}
	CHECK(with < without && !twin.chip.chains, "%lu with chains, %lu without\n", with, without);
}

static void test_none_on_an_ideal_bus(void)
{
	start((struct tinyoled_cost){ 9, 20, 528 });
	scatter(30);
	fixture_show(&fx, picture, NULL);
	CHECK(!fx.chip.chains, "%s\n", fx.cfg.type->name);
}

static void test_a_cut_at_every_byte(unsigned int seed)
{
	for (unsigned int cut = 1;; cut++) {
		srandom(seed);
		start(slow_bus(32 << random_below(3)));
		scatter(1);
		fixture_show(&fx, picture, NULL);

		/* The first frame enters page mode, and the second leaves it. */
		fx.cut_at = cut;
		for (int step = 0; step < 2; step++) {
			scatter(step ? 1 : 12);
			if (fixture_show(&fx, picture, NULL)) {
				tinyoled_chip_recover(&fx.chip, true);
				fixture_show(&fx, picture, NULL);
			}
			fixture_expect(&fx, picture);
		}
		CHECK(fx.chip.chains, "nothing was tested\n");
		if (fx.cut_at)
			return;
	}
}

/* Scrolling has been proved on real chips only in the usual mode. */
static void test_marquee_leaves_page_mode(void)
{
	const struct tinyoled_marquee left = { .dx = -1, .last_page = 7 };

	start(slow_bus(528));
	if (!tinyoled_has_marquee(&fx.cfg))
		return;

	scatter(20);
	fixture_show(&fx, picture, &left);
	CHECK(fx.chip.chains && fx.model.scrolling && fx.model.mode == twin.model.mode, "%ld\n",
	      fx.model.mode);
}

int main(void)
{
	for (chip = 0; chip < CHIPS; chip++) {
		for (int seed = 1; seed <= 60; seed++) {
			srandom(seed);
			test_pictures();
			test_cost();
		}
		test_no_stray_pixel();
		test_none_on_an_ideal_bus();
		test_marquee_leaves_page_mode();
		test_a_cut_at_every_byte(chip + 1);
		CHECK(chains[chip] > 100, "%s got %lu chains\n", chips[chip]->name, chains[chip]);
	}
	CHECK(switches_back > 100, "%lu\n", switches_back);
	return 0;
}
