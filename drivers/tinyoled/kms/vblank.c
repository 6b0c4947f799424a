// SPDX-License-Identifier: GPL-2.0-only
/*
 * A software vblank at the chip's nominal scan rate. It paces clients, but cannot prevent
 * tearing. The count and the timestamp are computed from the clock, so the timer runs only
 * while a client is waiting.
 */

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "../compat.h"
#include "internal.h"

static enum hrtimer_restart tinyoled_vblank_tick(struct hrtimer *timer)
{
	struct tinyoled_device *tdev = container_of(timer, struct tinyoled_device, vblank_timer);

	drm_crtc_handle_vblank(&tdev->crtc);

	/* HRTIMER_RESTART is not safe here: another CPU may have started the timer already. */
	if (READ_ONCE(tdev->vblank_enabled))
		hrtimer_start(timer, tinyoled_next_vblank(tdev), HRTIMER_MODE_ABS);
	return HRTIMER_NORESTART;
}

int tinyoled_vblank_enable(struct drm_crtc *crtc)
{
	struct tinyoled_device *tdev = to_tinyoled(crtc->dev);

	WRITE_ONCE(tdev->vblank_enabled, true);
	hrtimer_start(&tdev->vblank_timer, tinyoled_next_vblank(tdev), HRTIMER_MODE_ABS);
	return 0;
}

/*
 * The timer's own callback can get here through the DRM core, so cancelling the timer would
 * deadlock. It stops by itself at its next tick.
 */
void tinyoled_vblank_disable(struct drm_crtc *crtc)
{
	WRITE_ONCE(to_tinyoled(crtc->dev)->vblank_enabled, false);
}

u32 tinyoled_vblank_counter(struct drm_crtc *crtc)
{
	return tinyoled_vblank_count(to_tinyoled(crtc->dev));
}

bool tinyoled_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq)
{
	const struct tinyoled_device *tdev = to_tinyoled(crtc->dev);

	*time = ns_to_ktime(tinyoled_vblank_count(tdev) * tdev->vblank_period_ns);
	return true;
}

static void cancel_timer(struct drm_device *drm, void *timer)
{
	hrtimer_cancel(timer);
}

int tinyoled_vblank_init(struct tinyoled_device *tdev, unsigned int scan_hz)
{
	struct drm_device *drm = &tdev->drm;
	int ret;

	tdev->vblank_period_ns = NSEC_PER_SEC / scan_hz;
	compat_hrtimer_setup(&tdev->vblank_timer, tinyoled_vblank_tick);

	drm->max_vblank_count = U32_MAX;
	drm->vblank_disable_immediate = true;
	ret = drm_vblank_init(drm, 1);
	if (ret)
		return ret;

	return drmm_add_action(drm, cancel_timer, &tdev->vblank_timer);
}
