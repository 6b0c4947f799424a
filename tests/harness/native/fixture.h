/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef UNIT_WIRED_H
#define UNIT_WIRED_H

#include "chip/chip.h"
#include "model.h"

#define CHECK(condition, ...) \
	do { \
		if (!(condition)) { \
			fprintf(stderr, "%s:%d: %s: ", __FILE__, __LINE__, #condition); \
			fprintf(stderr, __VA_ARGS__); \
			abort(); \
		} \
	} while (0)

/* Those of one bank come first. */
#define SHORT_CHIPS 5
#define CHIPS	    6

extern const struct tinyoled_chip_type *const chips[CHIPS];

/* The driver's chip code, wired straight to the panel model. */
struct wired {
	struct tinyoled_bus bus;
	struct tinyoled_config cfg;
	struct tinyoled_chip chip;
	struct tinyoled_ram lower_bank;
	struct model model;
	unsigned int cost; /* of the last wired_show() */
	u32 column_scroll_budget_us; /* if set before the start, an SSD1306 has column scroll */
	u64 active_at;
	void (*after_transfer)(enum tinyoled_dc kind, const u8 *buf, size_t len);
};

/* From 0 to @limit - 1. */
static inline unsigned int roll(unsigned int limit)
{
	return random() % limit;
}

static inline u64 roll_bits(void)
{
	return (u64)random() << 42 ^ (u64)random() << 21 ^ random();
}

void wired_start(struct wired *w, const struct tinyoled_config *cfg, struct tinyoled_cost cost);
void wired_start_random(struct wired *w, struct tinyoled_cost cost);
void wired_show(struct wired *w, const u64 *picture, const struct tinyoled_marquee *marquee);
void wired_glass(struct wired *w, u64 *picture);
void wired_expect(struct wired *w, const u64 *picture);

#endif
