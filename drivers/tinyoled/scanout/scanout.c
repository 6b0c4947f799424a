// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decides whose picture is shown, converts it, and hands it to the panel.
 *
 * The last to draw owns the screen, except that a KMS client holds on to it
 * for as long as it is master and has a mode set.
 */

#include <linux/mutex.h>
#include <linux/overflow.h>

#include <drm/drm_drv.h>
#include <drm/drm_managed.h>

#include "../device.h"
#include "history.h"
#include "scanout.h"

/**
 * struct tinyoled_screen - what is shown, and whose it is
 * @lock: protects the rest, and keeps pictures in order. Nothing waits for the bus under it.
 * @owner: who drew last
 * @has_master: the card has a master
 * @held: that master has drawn, and its mode is still set
 * @lit: @owner has not blanked the screen
 * @canvas: @owner's picture
 * @history: what the panel was given
 * @picture: scratch, @canvas laid on the glass. The pages of @canvas follow it.
 */
struct tinyoled_screen {
	struct mutex lock;	/* see above */
	enum tinyoled_client owner;
	bool has_master;
	bool held;
	bool lit;

	struct tinyoled_canvas canvas;
	struct tinyoled_history *history;
	u64 picture[];
};

static bool set_lit(struct tinyoled_card *card, bool lit)
{
	if (card->screen->lit == lit)
		return false;

	WRITE_ONCE(card->screen->lit, lit);
	tinyoled_panel_set_enabled(card->panel, lit);
	return true;
}

static void convert(struct tinyoled_card *card, const struct tinyoled_drawing *drawing)
{
	struct tinyoled_settings settings = tinyoled_panel_settings(card->panel);
	struct tinyoled_screen *screen = card->screen;
	struct tinyoled_source src = *drawing->source;

	src.conversion = settings.value[TINYOLED_CONVERSION];
	src.threshold = settings.value[TINYOLED_THRESHOLD];

	/* Damage counts from the client's own last picture. */
	if (screen->owner == drawing->client)
		tinyoled_convert(&screen->canvas, &src, drawing->y1, drawing->y2);
	else
		tinyoled_convert(&screen->canvas, &src, 0, screen->canvas.height);
	tinyoled_orient(&screen->canvas, tinyoled_panel_config(card->panel)->turn, screen->picture);
}

static int draw(struct tinyoled_card *card, const struct tinyoled_drawing *drawing)
{
	struct tinyoled_screen *screen = card->screen;
	enum tinyoled_origin origin;
	bool changed;

	lockdep_assert_held(&screen->lock);

	convert(card, drawing);
	origin = tinyoled_history_origin(screen->history, screen->picture, drawing);
	if (origin != TINYOLED_BLINK && screen->lit && screen->owner == drawing->client &&
	    tinyoled_history_is_wiped(screen->history, screen->picture, drawing->finish))
		return -EAGAIN;

	WRITE_ONCE(screen->owner, drawing->client);
	screen->held = drawing->client == TINYOLED_KMS && screen->has_master;

	/* The picture first, so that the panel does not light with the one before. */
	changed = tinyoled_panel_set_picture(card->panel, screen->picture, origin);
	if (changed)
		tinyoled_history_add(screen->history, screen->picture, drawing);
	return set_lit(card, true) || changed;
}

/**
 * tinyoled_screen_show - light the screen with a picture
 * @card: the card
 * @drawing: the picture
 *
 * Return: 1 if the glass will change, 0 if not, -EAGAIN if the picture looks
 * unfinished, -EBUSY if KMS holds the screen, or -ENODEV.
 */
int tinyoled_screen_show(struct tinyoled_card *card, const struct tinyoled_drawing *drawing)
{
	struct tinyoled_screen *screen = card->screen;
	int idx, ret = -EBUSY;

	if (!drm_dev_enter(&card->drm, &idx))
		return -ENODEV;

	mutex_lock(&screen->lock);
	if (drawing->client == TINYOLED_KMS || !screen->held)
		ret = draw(card, drawing);
	mutex_unlock(&screen->lock);

	drm_dev_exit(idx);
	return ret;
}

/* A KMS client can only switch off its own picture. Return: 0, -EBUSY or -ENODEV. */
int tinyoled_screen_darken(struct tinyoled_card *card, enum tinyoled_client client)
{
	struct tinyoled_screen *screen = card->screen;
	int idx, ret = -EBUSY;

	if (!drm_dev_enter(&card->drm, &idx))
		return -ENODEV;

	mutex_lock(&screen->lock);
	if (client == TINYOLED_KMS ? screen->owner == client : !screen->held) {
		WRITE_ONCE(screen->owner, client);
		set_lit(card, false);
		ret = 0;
	}
	mutex_unlock(&screen->lock);

	drm_dev_exit(idx);
	return ret;
}

/*
 * Waits until what has been shown so far is on the glass, or has failed to get
 * there. The caller must then make its client wait for the next vblank.
 */
void tinyoled_screen_wait(struct tinyoled_card *card)
{
	int idx;

	if (!drm_dev_enter(&card->drm, &idx))
		return;

	tinyoled_panel_wait(card->panel);
	tinyoled_panel_expect_frame(card->panel, tinyoled_vblank_next(&card->vblank));
	drm_dev_exit(idx);
}

void tinyoled_screen_set_master(struct tinyoled_card *card, bool has_master)
{
	struct tinyoled_screen *screen = card->screen;

	mutex_lock(&screen->lock);
	screen->has_master = has_master;
	screen->held = false;
	mutex_unlock(&screen->lock);
}

/* KMS has no mode set any more. */
void tinyoled_screen_let_go(struct tinyoled_card *card)
{
	mutex_lock(&card->screen->lock);
	card->screen->held = false;
	mutex_unlock(&card->screen->lock);
}

enum tinyoled_client tinyoled_screen_owner(struct tinyoled_card *card)
{
	return READ_ONCE(card->screen->owner);
}

bool tinyoled_screen_is_lit(struct tinyoled_card *card)
{
	return READ_ONCE(card->screen->lit);
}

int tinyoled_screen_init(struct tinyoled_card *card)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(card->panel);
	size_t pages_size = tinyoled_banks(cfg) * TINYOLED_CANVAS_BYTES;
	unsigned int words = tinyoled_picture_words(cfg);
	struct tinyoled_history *history;
	struct tinyoled_screen *screen;

	/* Apart, for together they would take the next size of slab. */
	screen = drmm_kzalloc(&card->drm, struct_size(screen, picture, words) + pages_size,
			      GFP_KERNEL);
	history = drmm_kzalloc(&card->drm, struct_size(history, last, words), GFP_KERNEL);
	if (!screen || !history)
		return -ENOMEM;

	history->words = words;
	screen->history = history;
	mutex_init(&screen->lock);
	screen->canvas.pages = (u8 *)&screen->picture[words];
	screen->canvas.width = card->mode.hdisplay;
	screen->canvas.height = card->mode.vdisplay;
	card->screen = screen;
	return 0;
}
