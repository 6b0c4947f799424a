/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds the commands, the data and the ends of frames in a program's I2C writes. */
#ifndef RUN_STREAM_H
#define RUN_STREAM_H

#include <stddef.h>

#include "layout.h"

/* The emulated chip, and what has been written to it since the last frame. */
struct stream {
	struct chip chip;
	bool data; /* the D/C bit of the last control byte */
	struct display_regs shown; /* the registers when the last frame was shown */
	struct ram_mask written; /* the RAM that has been written since */
	bool has_frame_start; /* that includes the byte at which a whole frame begins */
};

/* What a write has left unfinished. */
enum pending {
	PENDING_NOTHING,
	PENDING_PATCH, /* a small update, which should be shown soon */
	PENDING_PARTIAL_FRAME, /* the start of a frame, whose rest is likely to follow */
};

/* Called whenever the chip holds a finished frame. */
typedef void frame_fn(void *context);

enum pending stream_write(struct stream *stream, const struct layout *layout, const uint8_t *bytes,
			  size_t len, frame_fn *show, void *context);
void stream_end_frame(struct stream *stream);

#endif
