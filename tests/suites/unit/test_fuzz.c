// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns bytes into properties, sysfs writes and frames. A refusal must log one
 * line that names a property, and whatever is accepted must be something that
 * the panel model allows. libFuzzer can drive this; otherwise seeds do.
 */

#include "config/candidates.h"
#include "config/settings.h"
#include "fixture.h"

/* clang-format off */
static const char *const names[] = {
	"solomon,width", "solomon,height", "solomon,col-offset", "solomon,page-offset",
	"solomon,com-offset", "solomon,com-seq", "solomon,com-lrremap", "solomon,com-invdir",
	"solomon,segment-no-remap", "solomon,dclk-div", "solomon,dclk-frq", "solomon,prechargep1",
	"solomon,prechargep2", "solomon,lookup-table", "solomon,low-power",
	"solomon,area-color-enable", "tinyoled,com-alt", "tinyoled,vcomh", "tinyoled,iref-microamp",
	"tinyoled,pump-millivolt", "tinyoled,external-vcc", "default-brightness", "width-mm",
	"rotation", "tinyoled,mirror-x", "tinyoled,mirror-y", "tinyoled,fb-depth",
	"tinyoled,refresh-ms", "tinyoled,max-transfer", "tinyoled,no-hw-scroll",
	"tinyoled,conversion", "tinyoled,threshold", "tinyoled,scroll-direction",
	"tinyoled,scroll-first-page", "tinyoled,scroll-last-page", "tinyoled,scroll-interval",
	"tinyoled,scroll-step", "tinyoled,scroll-fixed-rows", "tinyoled,page-mode",
	"buswidth", "height", "sinowealth,width", "tinyoled,no-detect", "tinyoled,column-scroll",
	"tinyoled,chain-writes",
}; /* clang-format on */

static const char *const words[] = {
	"none", "left\n", "up", "down-right", "up-left", "ordered", "", "\n", "-1", "4294967296",
};

static const u32 notable[] = { 90, 180, 270, 150, 240, 7500, 9000, 6400, 132, 256, ~0U };

static const u8 *input, *input_end;
static unsigned long accepted, refused;

static unsigned int next(void)
{
	return input < input_end ? *input++ : 0;
}

static u32 next_number(void)
{
	unsigned int kind = next() % 4;

	return kind == 3 ? notable[next() % ARRAY_SIZE(notable)] : next() >> 3 * kind;
}

static void next_text(char text[12])
{
	unsigned int kind = next() % 4;

	memset(text, 0, 12);
	if (kind == 0)
		strcpy(text, words[next() % ARRAY_SIZE(words)]);
	else if (kind < 3)
		sprintf(text, "%u\n", next_number());
	else
		for (int len = next() % 11; len >= 0; len--)
			text[len] = next();
}

static void write_setting(const struct tinyoled_config *cfg, struct tinyoled_settings *settings)
{
	enum tinyoled_setting id = next() % TINYOLED_SETTING_COUNT;
	struct tinyoled_settings before = *settings;
	char text[12];

	next_text(text);
	if (tinyoled_parse_text(tinyoled_setting_limits(cfg, settings->value, id), text,
				&settings->value[id]))
		CHECK(!memcmp(&before, settings, sizeof(before)), "refused, but changed\n");
}

static void drive(const struct tinyoled_config *cfg, struct tinyoled_settings *settings)
{
	u64 picture[2 * TINYOLED_COLUMNS] = {};
	static struct fixture fx;

	CHECK(tinyoled_scan_hz(cfg), "%s\n", cfg->type->name);
	fixture_start(&fx, cfg,
		      (struct tinyoled_cost){ 9, next(), cfg->max_transfer ?: 128, next() % 2 });
	while (input < input_end) {
		struct tinyoled_marquee marquee;

		for (int writes = next() % 4; writes; writes--)
			write_setting(cfg, settings);
		for (int dots = next() % 16; dots; dots--) {
			unsigned int x = next() % cfg->width;
			unsigned int y = next() % cfg->height;

			picture[y / 64 * cfg->width + x] ^= 1ULL << y % 64;
		}
		marquee = tinyoled_settings_to_marquee(cfg, settings);
		fixture_show(&fx, picture, &marquee);
		CHECK(fx.model.scrolling == (tinyoled_has_marquee(cfg) &&
					     settings->value[TINYOLED_SCROLL_DIRECTION]),
		      "marquee\n");
		if (cfg->type->banks > 1 ||
		    (cfg->segment_remap && (cfg->com_reverse || cfg->type->com_forward)))
			fixture_expect(&fx, picture);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct tinyoled_settings settings;
	struct tinyoled_variant variant = {};
	struct tinyoled_candidates candidates;
	struct device dev = {};
	char texts[16][12];
	bool named = false;

	input = data;
	input_end = data + size;
	variant.type = chips[next() % CHIPS];
	variant.mainline = next() % 4 == 0 && variant.type->mainline_vcomh;
	for (int count = next() % 6; dev.count < count; dev.count++) {
		struct property *property = &dev.properties[dev.count];

		property->name = names[next() % ARRAY_SIZE(names)];
		property->number = next_number();
		if (next() % 8 == 0) {
			next_text(texts[dev.count]);
			property->string = texts[dev.count];
		}
	}

	if (!tinyoled_candidates_read(&candidates, &dev, &variant, true) &&
	    !tinyoled_settings_read(&settings, &candidates.declared, &dev)) {
		CHECK(!dev.errors && (variant.mainline || !dev.warnings), "%s", dev.error);
		accepted++;
		if (candidates.detection == TINYOLED_MUST_BE_SH1106 ||
		    (candidates.detection && next() % 2))
			drive(&candidates.sh1106, &settings);
		else
			drive(&candidates.declared, &settings);
		return 0;
	}

	for (int i = 0; i < dev.count; i++)
		named |= !!strstr(dev.error, dev.properties[i].name);
	CHECK(dev.errors == 1 && named && strstr(dev.error, "; allowed: "), "%s", dev.error);
	refused++;
	return 0;
}

#ifndef LIBFUZZER
int main(void)
{
	run_on_random_inputs(LLVMFuzzerTestOneInput, 8000, 200);
	CHECK(accepted > 1000 && refused > 1000, "%lu accepted, %lu refused\n", accepted, refused);
	return 0;
}
#endif
