// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes frames of 128x64 from standard input through the driver's pure code, and prints
 * the nanoseconds of CPU for each. In a guest, those are instructions.
 *
 * Usage: count [DEPTH CONVERSION], where DEPTH is 32 or 16, and CONVERSION is brightest
 * or luminance.
 */

#include <time.h>

#include "chip/chip.h"

static int discard(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	return 0;
}

static struct tinyoled_bus bus = { .write = discard, .cost = { 9, 20, 128 } };
static struct tinyoled_config cfg;
static struct tinyoled_ram ram;
static struct tinyoled_chip chip = { &bus, &cfg, &ram };
static const struct tinyoled_display_regs regs = { .contrast = 100, .precharge = 0x22 };

static struct tinyoled_source src = { .pitch = 4 * 128, .threshold = 128 };

static void show(const u8 *pixels)
{
	static u8 pages[TINYOLED_CANVAS_BYTES];
	static struct tinyoled_canvas canvas = { 128, 64, pages };
	static struct tinyoled_frame frame = { .rows = 64 };
	static const struct tinyoled_marquee still;

	src.pixels = pixels;
	tinyoled_convert(&canvas, &src, 0, 64);
	tinyoled_orient(&canvas, cfg.orientation, frame.columns);
	tinyoled_chip_update(&chip, &frame, regs, &still);
}

static long long cpu_ns(void)
{
	struct timespec t;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
	return t.tv_sec * 1000000000LL + t.tv_nsec;
}

int main(int argc, char **argv)
{
	/* Aligned like a real framebuffer, because alignment changes what memcpy() costs. */
	_Alignas(4096) static u8 frames[64][4 * 128 * 64];
	size_t count = 0;
	long long began;

	if (argc == 3 && !strcmp(argv[1], "16")) {
		src.format = TINYOLED_RGB565;
		src.pitch = 2 * 128;
	}
	if (argc == 3 && !strcmp(argv[2], "luminance"))
		src.conversion = TINYOLED_LUMINANCE;
	while (count < ARRAY_SIZE(frames) && fread(frames[count], src.pitch, 64, stdin) == 64)
		count++;

	tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &(struct device){} },
			     &(struct tinyoled_variant){ &tinyoled_ssd1306 });
	tinyoled_chip_init(&chip, regs);
	show(frames[0]);

	began = cpu_ns();
	for (size_t i = 1; i < count; i++)
		show(frames[i]);
	return count < 2 || printf("%lld\n", (cpu_ns() - began) / (long long)(count - 1)) < 0;
}
