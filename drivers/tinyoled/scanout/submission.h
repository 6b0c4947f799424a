/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_SCANOUT_SUBMISSION_H
#define TINYOLED_SCANOUT_SUBMISSION_H

#include "../picture/convert.h"

enum tinyoled_client {
	TINYOLED_FBDEV,
	TINYOLED_KMS,
};

/* How sure it is that a picture is finished. */
enum tinyoled_completeness {
	TINYOLED_PRESENTED, /* the client says so, or it has been held back long enough */
	TINYOLED_WRITTEN_WHOLE, /* it came in one piece */
	TINYOLED_DRAWING_PAUSED, /* the client has stopped drawing for now */
};

/**
 * struct tinyoled_submission - a picture as a client hands it in
 * @client: whose it is
 * @source: its pixels; the rule for lighting them comes from the settings
 * @y1: the first row that may have changed
 * @y2: the row after the last
 * @completeness: whether more may be to come
 * @is_redraw: nothing has been drawn since it was last handed in
 * @console: the console was the last to draw on it
 * @cursor: and has drawn its cursor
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
