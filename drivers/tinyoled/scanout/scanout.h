/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_SCANOUT_H
#define TINYOLED_SCANOUT_H

#include "../picture/convert.h"

struct tinyoled_card;

enum tinyoled_client {
	TINYOLED_FBDEV,
	TINYOLED_KMS,
};

/* How sure it is that a picture is finished. */
enum tinyoled_finish {
	TINYOLED_PRESENTED,	/* the client says so, or it has been held back long enough */
	TINYOLED_WHOLE,		/* it came in one piece */
	TINYOLED_PAUSED,	/* the client has stopped drawing for now */
};

/**
 * struct tinyoled_drawing - a picture as a client hands it in
 * @client: whose it is
 * @source: its pixels; the rule for lighting them comes from the settings
 * @y1: the first row that may have changed
 * @y2: the row after the last
 * @finish: whether more may be to come
 * @repeat: nothing has been drawn since it was last handed in
 * @console: the console was the last to draw on it
 * @cursor: and has drawn its cursor
 */
struct tinyoled_drawing {
	enum tinyoled_client client;
	const struct tinyoled_source *source;
	unsigned int y1, y2;
	enum tinyoled_finish finish;
	bool repeat;
	bool console;
	bool cursor;
};

int tinyoled_screen_init(struct tinyoled_card *card);
int tinyoled_screen_show(struct tinyoled_card *card, const struct tinyoled_drawing *drawing);
int tinyoled_screen_darken(struct tinyoled_card *card, enum tinyoled_client client);
void tinyoled_screen_wait(struct tinyoled_card *card);
void tinyoled_screen_set_master(struct tinyoled_card *card, bool has_master);
void tinyoled_screen_let_go(struct tinyoled_card *card);
enum tinyoled_client tinyoled_screen_owner(struct tinyoled_card *card);
bool tinyoled_screen_is_lit(struct tinyoled_card *card);

#endif
