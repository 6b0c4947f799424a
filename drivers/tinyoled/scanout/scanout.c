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

#include "history.h"
#include "scanout.h"

/**
 * struct tinyoled_scanout - what is shown, and whose it is
 * @lock: protects the rest, and keeps pictures in order. Nothing waits for the bus under it.
 * @owner: who drew last
 * @has_master: the card has a master
 * @kms_is_exclusive: that master has drawn, and its mode is still set
 * @enabled: @owner has not blanked the screen
 * @canvas: @owner's picture
 * @history: what the panel was given
 * @picture: scratch, @canvas laid on the glass. The pages of @canvas follow it.
 */
struct tinyoled_scanout {
	struct mutex lock; /* see above */
	enum tinyoled_client owner;
	bool has_master;
	bool kms_is_exclusive;
	bool enabled;

	struct tinyoled_canvas canvas;
	struct tinyoled_history *history;
	u64 picture[];
};

static bool set_enabled(struct tinyoled_device *tdev, bool enabled)
{
	if (tdev->scanout->enabled == enabled)
		return false;

	WRITE_ONCE(tdev->scanout->enabled, enabled);
	tinyoled_panel_set_enabled(tdev->panel, enabled);
	return true;
}

static void convert_frame(struct tinyoled_device *tdev, const struct tinyoled_submission *frame)
{
	struct tinyoled_settings settings = tinyoled_panel_settings(tdev->panel);
	struct tinyoled_scanout *scanout = tdev->scanout;
	struct tinyoled_source src = *frame->source;

	src.conversion = settings.value[TINYOLED_CONVERSION];
	src.threshold = settings.value[TINYOLED_THRESHOLD];

	/* Damage counts from the client's own last picture. */
	if (scanout->owner == frame->client)
		tinyoled_convert(&scanout->canvas, &src, frame->y1, frame->y2);
	else
		tinyoled_convert(&scanout->canvas, &src, 0, scanout->canvas.height);
	tinyoled_orient(&scanout->canvas, tinyoled_panel_config(tdev->panel)->orientation,
			scanout->picture);
}

static int submit_locked(struct tinyoled_device *tdev, const struct tinyoled_submission *frame)
{
	struct tinyoled_scanout *scanout = tdev->scanout;
	enum tinyoled_origin origin;
	bool changed;

	lockdep_assert_held(&scanout->lock);

	convert_frame(tdev, frame);
	origin = tinyoled_history_origin(scanout->history, scanout->picture, frame);
	if (origin != TINYOLED_FROM_CURSOR_BLINK && scanout->enabled &&
	    scanout->owner == frame->client &&
	    tinyoled_history_looks_cleared(scanout->history, scanout->picture, frame->completeness))
		return -EAGAIN;

	WRITE_ONCE(scanout->owner, frame->client);
	scanout->kms_is_exclusive = frame->client == TINYOLED_KMS && scanout->has_master;

	/* The picture first, so that the panel does not light with the one before. */
	changed = tinyoled_panel_set_picture(tdev->panel, scanout->picture, origin);
	if (changed)
		tinyoled_history_add(scanout->history, scanout->picture, frame);
	return set_enabled(tdev, true) || changed;
}

/**
 * tinyoled_submit_frame - light the screen with a picture
 * @tdev: the card
 * @frame: the picture
 *
 * Return: 1 if the glass will change, 0 if not, -EAGAIN if the picture looks
 * unfinished, -EBUSY if KMS holds the screen, or -ENODEV.
 */
int tinyoled_submit_frame(struct tinyoled_device *tdev, const struct tinyoled_submission *frame)
{
	struct tinyoled_scanout *scanout = tdev->scanout;
	int idx, ret = -EBUSY;

	if (!drm_dev_enter(&tdev->drm, &idx))
		return -ENODEV;

	mutex_lock(&scanout->lock);
	if (frame->client == TINYOLED_KMS || !scanout->kms_is_exclusive)
		ret = submit_locked(tdev, frame);
	mutex_unlock(&scanout->lock);

	drm_dev_exit(idx);
	return ret;
}

/* A KMS client can only switch off its own picture. Return: 0, -EBUSY or -ENODEV. */
int tinyoled_scanout_disable(struct tinyoled_device *tdev, enum tinyoled_client client)
{
	struct tinyoled_scanout *scanout = tdev->scanout;
	int idx, ret = -EBUSY;

	if (!drm_dev_enter(&tdev->drm, &idx))
		return -ENODEV;

	mutex_lock(&scanout->lock);
	if (client == TINYOLED_KMS ? scanout->owner == client : !scanout->kms_is_exclusive) {
		WRITE_ONCE(scanout->owner, client);
		set_enabled(tdev, false);
		ret = 0;
	}
	mutex_unlock(&scanout->lock);

	drm_dev_exit(idx);
	return ret;
}

/*
 * Waits until what has been shown so far is on the glass, or has failed to get
 * there. The caller must then make its client wait for the next vblank.
 */
void tinyoled_scanout_wait(struct tinyoled_device *tdev)
{
	int idx;

	if (!drm_dev_enter(&tdev->drm, &idx))
		return;

	tinyoled_worker_wait(tdev->panel);
	tinyoled_panel_expect_frame(tdev->panel, tinyoled_next_vblank(tdev));
	drm_dev_exit(idx);
}

void tinyoled_scanout_set_master(struct tinyoled_device *tdev, bool has_master)
{
	struct tinyoled_scanout *scanout = tdev->scanout;

	mutex_lock(&scanout->lock);
	scanout->has_master = has_master;
	scanout->kms_is_exclusive = false;
	mutex_unlock(&scanout->lock);
}

/* KMS has no mode set any more. */
void tinyoled_scanout_end_exclusive(struct tinyoled_device *tdev)
{
	mutex_lock(&tdev->scanout->lock);
	tdev->scanout->kms_is_exclusive = false;
	mutex_unlock(&tdev->scanout->lock);
}

enum tinyoled_client tinyoled_scanout_owner(struct tinyoled_device *tdev)
{
	return READ_ONCE(tdev->scanout->owner);
}

bool tinyoled_scanout_is_enabled(struct tinyoled_device *tdev)
{
	return READ_ONCE(tdev->scanout->enabled);
}

int tinyoled_scanout_init(struct tinyoled_device *tdev)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(tdev->panel);
	size_t pages_size = tinyoled_bank_count(cfg) * TINYOLED_CANVAS_BYTES;
	unsigned int words = tinyoled_picture_words(cfg);
	struct tinyoled_history *history;
	struct tinyoled_scanout *scanout;

	/* Apart, for together they would take the next size of slab. */
	scanout = drmm_kzalloc(&tdev->drm, struct_size(scanout, picture, words) + pages_size,
			       GFP_KERNEL);
	history = drmm_kzalloc(&tdev->drm, struct_size(history, last, words), GFP_KERNEL);
	if (!scanout || !history)
		return -ENOMEM;

	history->words = words;
	scanout->history = history;
	mutex_init(&scanout->lock);
	scanout->canvas.pages = (u8 *)&scanout->picture[words];
	scanout->canvas.width = tdev->mode.hdisplay;
	scanout->canvas.height = tdev->mode.vdisplay;
	tdev->scanout = scanout;
	return 0;
}
