// SPDX-License-Identifier: GPL-2.0-only
/*
 * Splits I2C writes into commands and data, and finds where each frame ends. The chips have
 * no command for that. So a frame counts as finished when all visible RAM has been written,
 * or when a byte is about to be written for the second time.
 */

#include <string.h>

#include "stream.h"

#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA	 0x40

/* Starts a new frame. The caller also uses this after it has shown an unfinished one. */
void stream_end_frame(struct stream *stream)
{
	memset(&stream->written, 0, sizeof(stream->written));
	stream->has_frame_start = false;
	stream->shown = stream->chip.display;
}

static void finish_frame(struct stream *stream, frame_fn *show, void *context)
{
	show(context);
	stream_end_frame(stream);
}

/* Returns whether the RAM pointer is at the panel's top left, with or without segment remap. */
static bool is_at_frame_start(const struct chip *chip, const struct layout *layout)
{
	unsigned int column = chip->pointer.column;

	return !chip->pointer.page &&
	       (column <= layout->col_offset ||
		column + layout->width + layout->col_offset <= chip_columns(chip));
}

static void handle_data(struct stream *stream, const struct layout *layout, uint8_t byte,
			frame_fn *show, void *context)
{
	struct ram_address address = chip_next_address(&stream->chip);

	if (stream->written.pages[address.column] & 1 << address.page)
		finish_frame(stream, show, context);

	stream->has_frame_start |= is_at_frame_start(&stream->chip, layout);
	stream->written.pages[address.column] |= 1 << address.page;
	chip_write_data(&stream->chip, byte);
}

/*
 * Carries out one I2C message, which begins with a control byte. @show is called for each
 * frame that it finishes. Returns what is left unfinished.
 */
enum pending stream_write(struct stream *stream, const struct layout *layout, const uint8_t *bytes,
			  size_t len, frame_fn *show, void *context)
{
	const struct display_regs *display = &stream->chip.display;
	bool control = true, one_byte = false;
	enum coverage coverage;

	for (size_t i = 0; i < len; i++) {
		if (control) {
			one_byte = bytes[i] & CONTROL_ONE_BYTE;
			stream->data = bytes[i] & CONTROL_DATA;
		} else if (stream->data) {
			handle_data(stream, layout, bytes[i], show, context);
		} else {
			chip_write_command(&stream->chip, bytes[i]);
		}
		control = !control && one_byte;
	}

	coverage = layout_coverage(layout, &stream->chip, &stream->written);
	if (coverage == COVERS_PART && display->on == stream->shown.on)
		return stream->has_frame_start ? PENDING_PARTIAL_FRAME : PENDING_PATCH;

	if (coverage != COVERS_NOTHING || memcmp(display, &stream->shown, sizeof(*display)))
		finish_frame(stream, show, context);
	return PENDING_NOTHING;
}
