// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns a program's I2C messages into pictures. This folder makes no system calls, so it is
 * tested and fuzzed on the host.
 *
 *   interpreter.c  splits messages into commands and data
 *   chip.c         carries them out on an emulated chip
 *   stream.c       finds where frames end
 *   layout.c       works out which pixels that chip would light on this panel
 *   marquee.c      translates its continuous scrolling into the driver's settings
 *   guess.c        notices a program for the SSD1306 on an SH1106
 *
 * Panels with an SH1106 are often sold as having an SSD1306. So for such a panel both chips
 * are emulated, and both get every byte. The guess only chooses whose picture is shown, which
 * means that nothing is lost if it changes.
 */

#include <string.h>

#include "interpreter.h"

#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA	 0x40

enum { OWN_CHIP, SSD1306_INSTEAD };

static unsigned int stream_count(const struct interpreter *interpreter)
{
	return chip_type(&interpreter->streams[OWN_CHIP].chip)->is_like_sh1106 ? 2 : 1;
}

static unsigned int shown_index(const struct interpreter *interpreter)
{
	return interpreter->guess.is_for_ssd1306 ? SSD1306_INSTEAD : OWN_CHIP;
}

/* Returns the stream whose picture is shown. */
const struct stream *interpreter_stream(const struct interpreter *interpreter)
{
	return &interpreter->streams[shown_index(interpreter)];
}

/* The SSD1306 gets the wiring that is usual for that chip on a panel of this size. */
static struct layout layout_of_stream(const struct layout *panel, unsigned int index)
{
	struct layout layout = *panel;

	if (index == SSD1306_INSTEAD) {
		layout.col_offset = layout.width < 128 ? (128 - layout.width) / 2 : 0;
		layout.page_offset = 0;
		layout.com_offset = 0;
		layout.rows = layout.height;
		layout.com_seq = layout.width >= 96 && layout.height <= 32;
		layout.com_lrremap = 0;
	}
	return layout;
}

void interpreter_render(const struct interpreter *interpreter, const struct layout *layout,
			struct picture *picture)
{
	struct layout wiring = layout_of_stream(layout, shown_index(interpreter));

	layout_render(&wiring, &interpreter_stream(interpreter)->chip, picture);
}

/* Starts a new frame. The caller also uses this after it has shown an unfinished one. */
void interpreter_end_frame(struct interpreter *interpreter)
{
	for (unsigned int i = 0; i < stream_count(interpreter); i++)
		stream_end_frame(&interpreter->streams[i]);
}

void interpreter_reset(struct interpreter *interpreter, int kind)
{
	memset(interpreter, 0, sizeof(*interpreter));
	chip_reset(&interpreter->streams[OWN_CHIP].chip, kind);
	chip_reset(&interpreter->streams[SSD1306_INSTEAD].chip, chip_find_kind("ssd1306"));
	interpreter_end_frame(interpreter);
}

static void load_kept_picture(struct interpreter *interpreter, const struct layout *layout,
			      unsigned int index)
{
	struct layout wiring = layout_of_stream(layout, index);

	layout_load(&wiring, &interpreter->streams[index].chip, &interpreter->kept);
}

/* Makes the emulated chip show @picture, which something else has drawn on the panel. */
void interpreter_adopt(struct interpreter *interpreter, const struct layout *layout,
		       const struct picture *picture)
{
	interpreter->kept = *picture;
	interpreter->keeps_picture = true;
	for (unsigned int i = 0; i < stream_count(interpreter); i++) {
		struct chip *chip = &interpreter->streams[i].chip;

		chip->display.scan.start_line = 0;
		chip->display.invert = false;
		chip->display.all_on = false;
		chip->scroll.active = false;
		load_kept_picture(interpreter, layout, i);
	}
	interpreter_end_frame(interpreter);
}

/* Records that the real display is on or off. Unlike the command, this finishes no frame. */
void interpreter_set_on(struct interpreter *interpreter, bool on)
{
	for (unsigned int i = 0; i < stream_count(interpreter); i++) {
		interpreter->streams[i].chip.display.on = on;
		interpreter->streams[i].shown.on = on;
	}
}

/* Forgets a command whose parameters have not all come. */
void interpreter_drop_command(struct interpreter *interpreter)
{
	for (unsigned int i = 0; i < stream_count(interpreter); i++)
		interpreter->streams[i].chip.received = 0;
}

/* Returns the contrast that the program has set since the last call, or -1. */
int interpreter_take_contrast(struct interpreter *interpreter)
{
	const struct chip *chip = &interpreter_stream(interpreter)->chip;
	int contrast = chip->contrast_set ? chip->contrast : -1;

	for (unsigned int i = 0; i < stream_count(interpreter); i++)
		interpreter->streams[i].chip.contrast_set = false;
	return contrast;
}

static void write_command(struct interpreter *interpreter, const struct layout *layout,
			  uint8_t byte)
{
	for (unsigned int i = 0; i < stream_count(interpreter); i++) {
		struct chip *chip = &interpreter->streams[i].chip;
		struct scan_regs before = chip->display.scan;

		if (chip_write_command(chip, byte) && i == SSD1306_INSTEAD)
			guess_from_command(&interpreter->guess, layout, chip->command[0]);

		/*
		 * The real chip was set up for this panel already, so a program's initialisation
		 * would not have flipped its picture. It must not flip the adopted one either.
		 */
		interpreter->keeps_picture &= !chip->ram_moved;
		if (interpreter->keeps_picture &&
		    memcmp(&before, &chip->display.scan, sizeof(before)))
			load_kept_picture(interpreter, layout, i);
	}
}

static void write_data(struct interpreter *interpreter, const struct layout *layout, uint8_t byte,
		       frame_fn *show, void *context)
{
	struct stream *streams = interpreter->streams;

	if (stream_count(interpreter) > 1)
		guess_from_data(&interpreter->guess, &streams[OWN_CHIP].chip,
				&streams[SSD1306_INSTEAD].chip);

	if (stream_would_overwrite(interpreter_stream(interpreter))) {
		show(context);
		interpreter_end_frame(interpreter);
	}

	interpreter->keeps_picture = false;
	for (unsigned int i = 0; i < stream_count(interpreter); i++)
		stream_write_data(&streams[i], layout, byte);
}

/*
 * Carries out one I2C message, which begins with a control byte. @show is called for each
 * frame that it finishes. Returns what is left unfinished.
 */
enum pending interpreter_write(struct interpreter *interpreter, const struct layout *layout,
			       const uint8_t *bytes, size_t len, frame_fn *show, void *context)
{
	bool control = true, one_byte = false;
	struct layout wiring;
	enum pending pending;

	for (size_t i = 0; i < len; i++) {
		if (control) {
			one_byte = bytes[i] & CONTROL_ONE_BYTE;
			interpreter->data = bytes[i] & CONTROL_DATA;
		} else if (interpreter->data) {
			write_data(interpreter, layout, bytes[i], show, context);
		} else {
			write_command(interpreter, layout, bytes[i]);
		}
		control = !control && one_byte;
	}

	wiring = layout_of_stream(layout, shown_index(interpreter));
	pending = stream_pending(interpreter_stream(interpreter), &wiring);
	if (pending != PENDING_FRAME)
		return pending;

	show(context);
	interpreter_end_frame(interpreter);
	return PENDING_NOTHING;
}

/* Reads one byte. It comes from the panel's own chip, so that a library can identify that. */
uint8_t interpreter_read(struct interpreter *interpreter)
{
	return chip_read_byte(&interpreter->streams[OWN_CHIP].chip, interpreter->data);
}
