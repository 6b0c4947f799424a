/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef RUN_STREAM_H
#define RUN_STREAM_H

#include <stddef.h>

#include "layout.h"

/* A chip, and where its frames begin and end. Processes share it. */
struct stream {
	struct chip chip;
	bool data; /* the D/C bit of the last control byte */
	struct display_regs shown; /* at the last frame */
	struct ram_mask written; /* since then */
	bool has_frame_start; /* one of them is where a whole frame begins */
};

/* What a write leaves to be shown. */
enum pending {
	PENDING_NOTHING,
	PENDING_PATCH, /* soon, unless more follows */
	PENDING_PARTIAL_FRAME, /* the rest is likely to follow */
};

/* Called whenever the chip holds a finished frame. */
typedef void frame_fn(void *context);

enum pending stream_write(struct stream *stream, const struct layout *layout, const uint8_t *bytes,
			  size_t len, frame_fn *show, void *context);
void stream_end_frame(struct stream *stream);

#endif
