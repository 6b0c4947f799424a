/* SPDX-License-Identifier: GPL-2.0-only */
/* A frame on its way from KMS or fbdev to the conversion. */
#ifndef TINYOLED_SCANOUT_SUBMISSION_H
#define TINYOLED_SCANOUT_SUBMISSION_H

#include "../picture/convert.h"

enum tinyoled_client {
	TINYOLED_FBDEV,
	TINYOLED_KMS,
};

/* How sure the driver can be that a frame is finished. */
enum tinyoled_completeness {
	TINYOLED_PRESENTED, /* the client says so, or the frame has been held back long enough */
	TINYOLED_WRITTEN_WHOLE, /* it came in a single write() */
	TINYOLED_DRAWING_PAUSED, /* the client has stopped drawing for now */
};

/**
 * struct tinyoled_submission - a frame as a client submits it
 * @client: the interface that it came through
 * @source: its pixels. The conversion and the threshold are taken from the settings instead.
 * @y1: the first row that may have changed
 * @y2: the row after the last one that may have changed
 * @completeness: whether more drawing may follow
 * @is_redraw: nothing has been drawn since this frame was last submitted
 * @console: the text console was the last to draw on it
 * @cursor: the console's cursor is visible in it
 */
struct tinyoled_submission {
	enum tinyoled_client client;
	const struct tinyoled_source *source;
	unsigned int y1, y2;
	enum tinyoled_completeness completeness;
	bool is_redraw;
	bool console;
	bool cursor;
};

#endif
