// SPDX-License-Identifier: GPL-2.0-only
/*
 * Takes I2C writes apart, and finds the frames in them, for the chips have no
 * command that ends one. A frame is finished when all that is in view has been
 * written, or when something is about to be written again.
 */

#include <string.h>

#include "stream.h"

#define CONTROL_ONE_BYTE 0x80
#define CONTROL_DATA	 0x40

/* For the caller too, when it shows a frame that time has finished. */
void stream_end_frame(struct stream *stream)
{
	memset(&stream->written, 0, sizeof(stream->written));
	stream->from_the_top = false;
	stream->shown = stream->chip.view;
}

static void finish(struct stream *stream, frame_fn *show, void *context)
{
	show(context);
	stream_end_frame(stream);
}

/* Whichever way round the program has the columns. */
static bool is_at_the_top(const struct chip *chip, const struct glass *glass)
{
	unsigned int column = chip->at.column;

	return !chip->at.page && (column <= glass->col_offset ||
				  column + glass->width + glass->col_offset <= chip_columns(chip));
}

static void take_data(struct stream *stream, const struct glass *glass, uint8_t byte,
		      frame_fn *show, void *context)
{
	struct cell cell = chip_next_cell(&stream->chip);

	if (stream->written.pages[cell.column] & 1 << cell.page)
		finish(stream, show, context);

	stream->from_the_top |= is_at_the_top(&stream->chip, glass);
	stream->written.pages[cell.column] |= 1 << cell.page;
	chip_data(&stream->chip, byte);
}

/* One I2C message, which begins with a control byte. */
enum rest stream_write(struct stream *stream, const struct glass *glass, const uint8_t *bytes,
		       size_t len, frame_fn *show, void *context)
{
	const struct view *view = &stream->chip.view;
	bool control = true, one_byte = false;
	enum coverage coverage;

	for (size_t i = 0; i < len; i++) {
		if (control) {
			one_byte = bytes[i] & CONTROL_ONE_BYTE;
			stream->data = bytes[i] & CONTROL_DATA;
		} else if (stream->data) {
			take_data(stream, glass, bytes[i], show, context);
		} else {
			chip_command(&stream->chip, bytes[i]);
		}
		control = !control && one_byte;
	}

	coverage = glass_coverage(glass, &stream->chip, &stream->written);
	if (coverage == COVERS_PART && view->on == stream->shown.on)
		return stream->from_the_top ? REST_HALF_A_FRAME : REST_PATCH;

	if (coverage != COVERS_NOTHING || memcmp(view, &stream->shown, sizeof(*view)))
		finish(stream, show, context);
	return REST_NOTHING;
}
