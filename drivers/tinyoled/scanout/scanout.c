// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: scanout overview
 *
 * This folder decides whose frame the panel shows, converts it to one bit a pixel, and
 * passes it to panel/. kms/ and fbdev/ call it, in their client's own task or from a work
 * item.
 *
 * The last client to draw owns the panel. The exception is a KMS client that is master and
 * has set a mode: until that ends, frames from the framebuffer are refused.
 *
 * history.c compares a frame with those before it, to recognise the console's blinking
 * cursor and a frame that has been cleared but not yet redrawn.
 *
 * @lock in &struct tinyoled_scanout protects all of the state here. The panel's picture is set
 * only under that lock, so it may be read here too. The lock is taken before the panel's, and is
 * never held while waiting for the bus.
 */

#include <linux/mutex.h>
#include <linux/overflow.h>

#include <drm/drm_drv.h>
#include <drm/drm_managed.h>

#include "history.h"
#include "scanout.h"

/**
 * struct tinyoled_scanout - what the panel is showing, and for whom
 * @lock: protects the other fields, and keeps frames in order
 * @owner: the client that drew last
 * @has_master: the DRM device has a master
 * @kms_is_exclusive: that master has drawn and its mode is still set, so fbdev may not draw
 * @canvas: @owner's frame in one bit a pixel
 * @history: what is known of the pictures that were last passed to the panel
 * @picture: scratch space for @canvas after rotation. The memory of @canvas follows it.
 */
struct tinyoled_scanout {
	struct mutex lock; /* Protects the fields below. */
	enum tinyoled_client owner;
	bool has_master;
	bool kms_is_exclusive;

	struct tinyoled_canvas canvas;
	struct tinyoled_history history;
	u64 picture[];
};

/* Asks for the display to be on or off. Returns false if that was the case already. */
static bool set_enabled(struct tinyoled_device *tdev, bool enabled)
{
	if (tinyoled_panel_is_enabled(tdev->panel) == enabled)
		return false;

	tinyoled_panel_set_enabled(tdev->panel, enabled);
	return true;
}

/* Converts and rotates @frame into the scanout's picture. */
static void convert_frame(struct tinyoled_device *tdev, const struct tinyoled_submission *frame)
{
	struct tinyoled_settings settings = tinyoled_panel_settings(tdev->panel);
	struct tinyoled_scanout *scanout = tdev->scanout;
	struct tinyoled_source src = *frame->source;

	src.conversion = settings.value[TINYOLED_CONVERSION];
	src.threshold = settings.value[TINYOLED_THRESHOLD];

	/* Damage is relative to the client's own last frame, so a new owner converts it all. */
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
	struct tinyoled_history *history = &scanout->history;
	enum tinyoled_origin origin;
	bool changed;

	lockdep_assert_held(&scanout->lock);

	convert_frame(tdev, frame);
	origin = tinyoled_history_origin(history, scanout->picture, frame);
	/*
	 * Many programs clear the framebuffer, compute for a while and then draw. Showing
	 * the cleared frame would make the panel flicker, and would double the bus traffic.
	 * So it is refused for now, and the caller submits it again if nothing follows.
	 */
	if (origin != TINYOLED_FROM_CURSOR_BLINK && tinyoled_panel_is_enabled(tdev->panel) &&
	    scanout->owner == frame->client &&
	    tinyoled_history_looks_cleared(history, scanout->picture, frame->completeness))
		return -EAGAIN;

	WRITE_ONCE(scanout->owner, frame->client);
	scanout->kms_is_exclusive = frame->client == TINYOLED_KMS && scanout->has_master;

	tinyoled_history_add(history, scanout->picture, frame);

	/* Set the picture first, so that the display does not come on with the old one. */
	changed = tinyoled_panel_set_picture(tdev->panel, scanout->picture, origin);
	return set_enabled(tdev, true) || changed;
}

/**
 * tinyoled_submit_frame() - show a client's frame, and switch the display on
 * @tdev: the DRM device
 * @frame: the frame. It is converted before this returns, and sent later.
 *
 * Return: 1 if what the panel shows will change, 0 if not, -EAGAIN if the frame looks
 * unfinished, -EBUSY if a KMS client has exclusive use of the panel, or -ENODEV after an
 * unbind.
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

/*
 * Switches the display off until the next frame. A KMS client may do that only to its own
 * picture. Returns 0, -EBUSY if @client may not, or -ENODEV after an unbind.
 */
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
 * Waits until the frames submitted so far have been sent, or have failed to be. The caller
 * must then make its client wait for the next vblank, because the bus is free for the
 * background refresh until that time.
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

/* Call when the DRM master changes. A new master has the panel only once it has drawn. */
void tinyoled_scanout_set_master(struct tinyoled_device *tdev, bool has_master)
{
	struct tinyoled_scanout *scanout = tdev->scanout;

	mutex_lock(&scanout->lock);
	scanout->has_master = has_master;
	scanout->kms_is_exclusive = false;
	mutex_unlock(&scanout->lock);
}

/* Call when KMS no longer has a mode set. The framebuffer may then draw again. */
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

int tinyoled_scanout_init(struct tinyoled_device *tdev)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(tdev->panel);
	size_t pages_size = cfg->type->banks * TINYOLED_CANVAS_BYTES;
	unsigned int words = tinyoled_picture_words(cfg);
	struct tinyoled_scanout *scanout;

	scanout = drmm_kzalloc(&tdev->drm, struct_size(scanout, picture, words) + pages_size,
			       GFP_KERNEL);
	if (!scanout)
		return -ENOMEM;

	scanout->history.words = words;
	scanout->history.last = tinyoled_panel_picture(tdev->panel);
	mutex_init(&scanout->lock);
	scanout->canvas.pages = (u8 *)&scanout->picture[words];
	scanout->canvas.width = tdev->mode.hdisplay;
	scanout->canvas.height = tdev->mode.vdisplay;
	tdev->scanout = scanout;
	return 0;
}
