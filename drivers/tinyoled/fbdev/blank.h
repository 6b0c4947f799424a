/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_FBDEV_BLANK_H
#define TINYOLED_FBDEV_BLANK_H

#include <linux/types.h>

/**
 * struct tinyoled_blank - whether a framebuffer is blanked, and for whom
 * @blanked: it is switched off
 * @by_console: the foreground console was on it when it was switched off
 * @console: the N of the ttyN that fbcon showed on it last, or 0 if fbcon has left
 */
struct tinyoled_blank {
	bool blanked;
	bool by_console;
	int console;
};

void tinyoled_blank_set(struct tinyoled_blank *blank, bool blanked);
void tinyoled_blank_expire(struct tinyoled_blank *blank);
void tinyoled_blank_console_shown(struct tinyoled_blank *blank);
void tinyoled_blank_console_left(struct tinyoled_blank *blank);

#endif
