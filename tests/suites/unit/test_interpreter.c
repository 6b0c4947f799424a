// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns bytes into a panel and into a program's I2C messages, for the interpreter
 * of `tinyoled run`. A bare chip of the panel model gets the same, and judges
 * the picture. libFuzzer can drive this; otherwise seeds do.
 */

#include "run/interpreter/interpreter.h"
#include "fixture.h"

static const u8 *input, *input_end;
static unsigned long frames, lit_pictures, sh1106_pictures, guessed_pictures, marquees;

static struct fixture bare;
static struct interpreter interpreter;
static struct layout layout;

/* For an SH1106, the panel that a program for the SSD1306 has in mind. */
static struct model meant;
static bool is_sh1106;

static unsigned int next(void)
{
	return input < input_end ? *input++ : 0;
}

static void start(void)
{
	const struct tinyoled_config *cfg = &bare.cfg;

	srandom(next() << 8 | next());
	fixture_start_random(&bare, (struct tinyoled_cost){ 9, 20, 128 });
	model_reset(&bare.model);
	bare.model.external_vcc = 1;
	bare.model.wired_swapped = next() & 1;
	memset(bare.model.ram, 0, sizeof(bare.model.ram));

	interpreter_reset(&interpreter, chip_find_kind(cfg->type->name));
	is_sh1106 = model_is_sh110x(&bare.model);
	model_init(&meant);
	memset(meant.ram, 0, sizeof(meant.ram));
	meant.external_vcc = 1;
	meant.width = min(cfg->width, 128U);
	meant.height = cfg->height;
	meant.first_column = cfg->width < 128 ? (128 - cfg->width) / 2 : 0;
	meant.wired_alternate = cfg->width < 96 || cfg->height > 32;

	layout = (struct layout){
		cfg->width,
		cfg->height,
		cfg->col_offset,
		0,
		cfg->com_offset,
		cfg->multiplex,
		.segment_remap = 1,
		.com_reverse = cfg->com_reverse,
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
	/* A chip that lacks these runs their parameters as commands, which no program means. */
	bool is_window = *bytes == 0x21 || *bytes == 0x22;
	bool is_marquee = (*bytes > 0x22 && *bytes < 0x30) || *bytes == 0xa3;
	bool is_skipped = !data && ((is_window && is_sh1106) ||
				    (is_marquee && !tinyoled_has_marquee(&bare.cfg)));

	for (size_t done = 0; done < len;) {
		u8 message[2 * 1200], *out = message;

		for (size_t end = min(len, done + most); done < end; done++) {
			if (one_by_one || out == message)
				*out++ = 0x80 * one_by_one | 0x40 * data;
			*out++ = bytes[done];
			model_write(&meant, data, bytes[done]);
			if (!is_skipped)
				model_write(&bare.model, data, bytes[done]);
		}
		interpreter_write(&interpreter, &layout, message, out - message, count_frame, NULL);
	}
}

/* Opcodes, the bits of them that may vary, and the parameters on the SSD1306. */
static const u8 commands[][3] = {
	{ 0x00, 0x1f, 0 }, { 0xb0, 0x07, 0 }, { 0x20, 0x00, 1 }, { 0x21, 0x00, 2 },
	{ 0x22, 0x00, 2 }, { 0x40, 0x3f, 0 }, { 0x81, 0x00, 1 }, { 0xa0, 0x01, 0 },
	{ 0xa6, 0x01, 0 }, { 0xa4, 0x01, 0 }, { 0xa4, 0x00, 0 }, { 0xa8, 0x00, 1 },
	{ 0xae, 0x01, 0 }, { 0xaf, 0x00, 0 }, { 0xaf, 0x00, 0 }, { 0xc0, 0x08, 0 },
	{ 0xd3, 0x00, 1 }, { 0xda, 0x00, 1 }, { 0xd9, 0x00, 1 }, { 0xd5, 0x00, 1 },
	{ 0x8d, 0x00, 1 }, { 0x26, 0x01, 6 }, { 0x29, 0x00, 5 }, { 0xa3, 0x00, 2 },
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
	/* Other chips take up to two more parameters for a marquee. These do nothing otherwise. */
	if (command[2] > 2)
		send(false, (const u8[]){ 0xe3, 0xe3 }, 2);
}

static void compare(void)
{
	bool is_guessed = interpreter.guess.is_for_ssd1306;
	static u8 expected[CHIP_COLUMNS * CHIP_ROWS];
	static struct picture picture;
	size_t size = layout.width * layout.height;

	/* No SSD1306 has a panel that is wider than 128 pixels. */
	if (is_guessed && layout.width > 128)
		return;

	model_render(is_guessed ? &meant : &bare.model, expected);
	interpreter_render(&interpreter, &layout, &picture);
	CHECK(!memcmp(picture.pixels, expected, size), "%s %ux%u, guessed %d\n",
	      bare.cfg.type->name, layout.width, layout.height, is_guessed);

	if (memchr(expected, 1, size)) {
		lit_pictures++;
		guessed_pictures += is_guessed;
		sh1106_pictures += is_sh1106 && !is_guessed;
	}
}

/* The driver must accept every marquee. */
static void check_marquee(void)
{
	struct marquee marquee = marquee_for(&layout, &interpreter_stream(&interpreter)->chip);

	if (!marquee.dx && !marquee.dy)
		return;

	CHECK(abs(marquee.dx) <= 1 && abs(marquee.dy) <= 1, "%d, %d\n", marquee.dx, marquee.dy);
	CHECK(marquee.first_page <= marquee.last_page && 8 * marquee.last_page < layout.height,
	      "pages %u to %u\n", marquee.first_page, marquee.last_page);
	CHECK(marquee.step, "no step\n");
	CHECK(marquee.step == 1 || marquee.step + marquee.fixed_rows < layout.height,
	      "step %u below %u rows\n", marquee.step, marquee.fixed_rows);
	marquees++;
}

/* Whatever the chip's state, an adopted picture stays through an initialisation. */
static void check_adoption(void)
{
	u8 remap = 0xa0 | random_below(2), direction = 0xc0 | 8 * random_below(2);
	const u8 init[] = {
		0x00, remap, direction, 0xa8, 63, 0xd3, random(), 0xda, random(), 0xaf
	};
	static struct picture picture, shown;

	memset(&picture, 0, sizeof(picture));
	for (unsigned int i = 0; i < layout.width * layout.height; i++)
		picture.pixels[i] = random() & 1;

	interpreter_drop_command(&interpreter);
	interpreter_adopt(&interpreter, &layout, &picture);
	interpreter_write(&interpreter, &layout, init, sizeof(init), count_frame, NULL);
	interpreter_render(&interpreter, &layout, &shown);
	CHECK(!memcmp(&picture, &shown, sizeof(shown)), "%s %ux%u\n", bare.cfg.type->name,
	      layout.width, layout.height);
}

/* No picture is expected of these, only that nothing is overrun. */
static void send_anything(void)
{
	static const u8 start_scrolling[] = { 0x00, 0x2f };

	layout.swap_xy = random_below(2);
	layout.flip_x = random_below(2);
	layout.flip_y = random_below(2);
	layout.page_offset = random_below(8) * random_below(2);

	interpreter_write(&interpreter, &layout, start_scrolling, 2, count_frame, NULL);
	while (input < input_end) {
		size_t len = next() % 32;

		check_marquee();
		len = min(len, (size_t)(input_end - input));
		interpreter_write(&interpreter, &layout, input, len, count_frame, NULL);
		input += len;
		interpreter_read(&interpreter);
	}
	if (layout.width <= 128)
		check_adoption();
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
	CHECK(sh1106_pictures > 100 && guessed_pictures > 100, "%lu for the SH1106, %lu guessed\n",
	      sh1106_pictures, guessed_pictures);
	CHECK(marquees > 500, "%lu marquees\n", marquees);
	return 0;
}
#endif
