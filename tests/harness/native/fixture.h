/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef NATIVE_FIXTURE_H
#define NATIVE_FIXTURE_H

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
#define ONE_BANK_CHIPS 8
#define CHIPS	       9

extern const struct tinyoled_chip_type *const chips[CHIPS];

/* The driver's chip code, wired straight to the panel model. */
struct fixture {
	struct tinyoled_bus bus;
	struct tinyoled_config cfg;
	struct tinyoled_chip chip;
	struct tinyoled_ram banks[2];
	struct model model;
	unsigned int cost; /* of the last fixture_show() */
	u32 column_scroll_budget_us; /* if set before the start, an SSD1306 has column scroll */
	u64 active_at;
	bool no_chains; /* as with chain_writes=0 */
	unsigned int cut_at; /* if not 0, which of the coming bytes fails, counting from 1 */
	unsigned int refuses_above; /* if not 0, a limit that the adapter does not declare */
	/* Called after each run of commands or of data. A transfer ends a run too. */
	void (*after_run)(enum tinyoled_dc kind, const u8 *buf, size_t len);
};

/* From 0 to @limit - 1. */
static inline unsigned int random_below(unsigned int limit)
{
	return random() % limit;
}

static inline u64 random_bits(void)
{
	return (u64)random() << 42 ^ (u64)random() << 21 ^ random();
}

/* Stands in for libFuzzer: calls @test on @count repeatable inputs of @size random bytes. */
static inline void run_on_random_inputs(int (*test)(const u8 *, size_t), int count, size_t size)
{
	for (int seed = 1; seed <= count; seed++) {
		u8 data[size];

		srandom(seed);
		for (size_t i = 0; i < size; i++)
			data[i] = random();
		test(data, size);
	}
}

void fixture_start(struct fixture *fx, const struct tinyoled_config *cfg,
		   struct tinyoled_cost cost);
void fixture_start_random(struct fixture *fx, struct tinyoled_cost cost);
int fixture_show(struct fixture *fx, const u64 *picture, const struct tinyoled_marquee *marquee);
void fixture_screenshot(struct fixture *fx, u64 *picture);
void fixture_expect(struct fixture *fx, const u64 *picture);

#endif
