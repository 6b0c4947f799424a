// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds where each frame ends. The chips have no command for that. So a frame counts as
 * finished when all visible RAM has been written, or when a byte is about to be written for
 * the second time.
 */

#include <string.h>

#include "stream.h"

/* Starts a new frame. Call this when the chip's picture has been shown. */
void stream_end_frame(struct stream *stream)
{
	memset(&stream->written, 0, sizeof(stream->written));
	stream->has_frame_start = false;
	stream->chip.ram_moved = false;
	stream->shown = stream->chip.display;
}

/* Returns whether the next data byte would replace one that has not been shown yet. */
bool stream_would_overwrite(const struct stream *stream)
{
	struct ram_address address = chip_next_address(&stream->chip);

	return stream->written.pages[address.column] & 1 << address.page;
}

/* Returns whether the RAM pointer is at the panel's top left, with or without segment remap. */
static bool is_at_frame_start(const struct chip *chip, const struct layout *layout)
{
	unsigned int column = chip->pointer.column;

	return !chip->pointer.page &&
	       (column <= layout->col_offset ||
		column + layout->width + layout->col_offset <= chip_columns(chip));
}

void stream_write_data(struct stream *stream, const struct layout *layout, uint8_t byte)
{
	struct ram_address address = chip_next_address(&stream->chip);

	stream->has_frame_start |= is_at_frame_start(&stream->chip, layout);
	stream->written.pages[address.column] |= 1 << address.page;
	chip_write_data(&stream->chip, byte);
}

enum pending stream_pending(const struct stream *stream, const struct layout *layout)
{
	enum coverage coverage = layout_coverage(layout, &stream->chip, &stream->written);
	const struct display_regs *display = &stream->chip.display;

	if (coverage == COVERS_PART && display->on == stream->shown.on)
		return stream->has_frame_start ? PENDING_PARTIAL_FRAME : PENDING_PATCH;

	if (coverage != COVERS_NOTHING || stream->chip.ram_moved ||
	    memcmp(display, &stream->shown, sizeof(*display)))
		return PENDING_FRAME;
	return PENDING_NOTHING;
}
