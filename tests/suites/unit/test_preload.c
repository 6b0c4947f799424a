// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns bytes into a panel and into a program's I2C messages, for the library
 * of `tinyoled run`. A bare chip of the panel model gets the same, and judges
 * the picture. libFuzzer can drive this; otherwise seeds do.
 */

#include "run/interpreter/stream.h"
#include "fixture.h"

static const u8 *input, *input_end;
static unsigned long frames, lit_pictures;

static struct fixture bare;
static struct stream stream;
static struct layout layout;

static unsigned int next(void)
{
	return input < input_end ? *input++ : 0;
}

static void start(void)
{
	static const enum chip_kind kinds[ONE_BANK_CHIPS] = {
		CHIP_SSD1306, CHIP_SSD1315, CHIP_SSD1309, CHIP_SSD1305, CHIP_SH1106,
	};
	const struct tinyoled_config *cfg = &bare.cfg;
	int chip = 0;

	srandom(next() << 8 | next());
	fixture_start_random(&bare, (struct tinyoled_cost){ 9, 20, 128 });
	model_reset(&bare.model);
	bare.model.external_vcc = 1;
	bare.model.wired_swapped = next() & 1;
	memset(bare.model.ram, 0, sizeof(bare.model.ram));

	while (chips[chip] != cfg->type)
		chip++;
	stream = (struct stream){};
	chip_reset(&stream.chip, kinds[chip]);
	layout = (struct layout){
		cfg->width,
		cfg->height,
		cfg->col_offset,
		0,
		cfg->com_offset,
		cfg->multiplex,
		.segment_remap = 1,
		.com_reverse = 1,
		.com_seq = cfg->com_seq,
		.com_lrremap = bare.model.wired_swapped,
	};
}

static void count_frame(void *unused)
{
	frames++;
}

/* In messages of any length, with a control byte for each byte or for all. */
static void send(bool data, const u8 *bytes, size_t len)
{
	size_t most = 1 + next() * (next() % 8);
	bool one_by_one = next() % 4 == 0;

	for (size_t done = 0; done < len;) {
		u8 message[2 * 1200], *out = message;

		for (size_t end = min(len, done + most); done < end; done++) {
			if (one_by_one || out == message)
				*out++ = 0x80 * one_by_one | 0x40 * data;
			*out++ = bytes[done];
			model_write(&bare.model, data, bytes[done]);
		}
		stream_write(&stream, &layout, message, out - message, count_frame, NULL);
	}
}

/* Opcodes, the bits of them that may vary, and the parameters on the SSD1306. */
static const u8 commands[][3] = {
	{ 0x00, 0x1f, 0 }, { 0xb0, 0x07, 0 }, { 0x20, 0x00, 1 }, { 0x21, 0x00, 2 },
	{ 0x22, 0x00, 2 }, { 0x40, 0x3f, 0 }, { 0x81, 0x00, 1 }, { 0xa0, 0x01, 0 },
	{ 0xa6, 0x01, 0 }, { 0xa4, 0x01, 0 }, { 0xa4, 0x00, 0 }, { 0xa8, 0x00, 1 },
	{ 0xae, 0x01, 0 }, { 0xaf, 0x00, 0 }, { 0xaf, 0x00, 0 }, { 0xc0, 0x08, 0 },
	{ 0xd3, 0x00, 1 }, { 0xda, 0x00, 1 }, { 0xd9, 0x00, 1 }, { 0xd5, 0x00, 1 },
	{ 0x8d, 0x00, 1 }, { 0x26, 0x01, 7 }, { 0x29, 0x00, 7 }, { 0xa3, 0x00, 2 },
};

static void send_command(void)
{
	const u8 *command = commands[next() % ARRAY_SIZE(commands)];
	u8 bytes[8] = { command[0] | (next() & command[1]) };

	/* Some run as commands, which must then be none of those that are left out. */
	for (int i = 1; i <= command[2]; i++) {
		bytes[i] = next() & 0x7f;
		if (bytes[i] >= 0x20 && bytes[i] < 0x30)
			bytes[i] += 0x10;
	}
	send(false, bytes, 1 + command[2]);
}

static void compare(void)
{
	unsigned int pitch = (layout.width + 7) / 8;
	u64 expected[TINYOLED_COLUMNS], lit = 0;
	u8 *pixels = malloc(pitch * layout.height);

	fixture_screenshot(&bare, expected);
	layout_render(&layout, &stream.chip, 1, pixels);
	for (unsigned int x = 0; x < layout.width; x++) {
		for (unsigned int y = 0; y < layout.height; y++)
			CHECK((pixels[y * pitch + x / 8] >> x % 8 & 1) == (expected[x] >> y & 1),
			      "%s %ux%u at %u,%u\n", bare.cfg.type->name, layout.width,
			      layout.height, x, y);
		lit |= expected[x];
	}
	lit_pictures += !!lit;
	free(pixels);
}

/* No picture is expected of these, only that nothing is overrun. */
static void send_anything(void)
{
	static const u8 depths[] = { 1, 16, 32 };
	unsigned int depth = depths[next() % 3], size;
	u8 *pixels;

	while (input < input_end) {
		size_t len = next() % 32;

		len = min(len, (size_t)(input_end - input));
		stream_write(&stream, &layout, input, len, count_frame, NULL);
		input += len;
		chip_read_byte(&stream.chip, len & 1);
	}

	layout.swap_xy = random_below(2);
	layout.flip_x = random_below(2);
	layout.flip_y = random_below(2);
	layout.page_offset = random_below(8);
	size = layout.swap_xy ? (layout.height * depth + 7) / 8 * layout.width :
				(layout.width * depth + 7) / 8 * layout.height;
	pixels = malloc(size);
	CHECK(layout_render(&layout, &stream.chip, depth, pixels) == size, "depth %u\n", depth);
	free(pixels);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	input = data;
	input_end = data + size;
	start();
	for (int steps = next() % 16; steps; steps--) {
		size_t len = next() * (next() % 5);
		u8 bytes[1200];

		for (int count = next() % 8; count; count--)
			send_command();
		for (size_t i = 0; i < len; i++)
			bytes[i] = random();
		send(true, bytes, len);
		compare();
	}
	send_anything();
	return 0;
}

#ifndef LIBFUZZER
int main(void)
{
	run_on_random_inputs(LLVMFuzzerTestOneInput, 1500, 900);
	CHECK(frames > 3000 && lit_pictures > 3000, "%lu frames, %lu lit\n", frames, lit_pictures);
	return 0;
}
#endif
