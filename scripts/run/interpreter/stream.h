/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the ends of frames in the stream of bytes that a program sends to a chip. */
#pragma once

#include "layout.h"

/* An emulated chip, and what has been written to it since the last frame. */
struct stream {
	struct chip chip;
	struct display_regs shown; /* the registers when the last frame was shown */
	struct ram_mask written; /* the RAM that has been written since */
	bool has_frame_start; /* that includes the byte at which a whole frame begins */
};

/* What has been sent to the chip, and has not been shown yet. */
enum pending {
	PENDING_NOTHING,
	PENDING_PATCH, /* a small update, which should be shown soon */
	PENDING_PARTIAL_FRAME, /* the start of a frame, whose rest is likely to follow */
	PENDING_FRAME, /* a finished frame, which should be shown now */
};

void stream_end_frame(struct stream *stream);
bool stream_would_overwrite(const struct stream *stream);
void stream_write_data(struct stream *stream, const struct layout *layout, uint8_t byte);
enum pending stream_pending(const struct stream *stream, const struct layout *layout);
