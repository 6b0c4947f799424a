/* SPDX-License-Identifier: GPL-2.0-only */
/* Turns a program's I2C messages into pictures. This is all that the other folders call. */
#pragma once

#include <stddef.h>

#include "guess.h"
#include "marquee.h"
#include "stream.h"

/* All that a program has told one panel. It must not contain pointers: processes share it. */
struct interpreter {
	/* The panel's own chip. If that is an SH1106, the second is an SSD1306. */
	struct stream streams[2];
	struct guess guess;
	bool data; /* the D/C bit of the last control byte */
	bool keeps_picture; /* the program has not drawn since @kept was adopted */
	struct picture kept;
};

/* Called whenever the interpreter holds a finished frame. */
typedef void frame_fn(void *context);

void interpreter_reset(struct interpreter *interpreter, int kind);
void interpreter_adopt(struct interpreter *interpreter, const struct layout *layout,
		       const struct picture *picture);
void interpreter_set_on(struct interpreter *interpreter, bool on);
void interpreter_drop_command(struct interpreter *interpreter);

enum pending interpreter_write(struct interpreter *interpreter, const struct layout *layout,
			       const uint8_t *bytes, size_t len, frame_fn *show, void *context);
uint8_t interpreter_read(struct interpreter *interpreter);

const struct stream *interpreter_stream(const struct interpreter *interpreter);
void interpreter_render(const struct interpreter *interpreter, const struct layout *layout,
			struct picture *picture);
void interpreter_end_frame(struct interpreter *interpreter);
int interpreter_take_contrast(struct interpreter *interpreter);
