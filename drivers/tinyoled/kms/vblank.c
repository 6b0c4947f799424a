// SPDX-License-Identifier: GPL-2.0-only
/*
 * Vblank at the chip's nominal scan rate. Count and timestamp come from the
 * clock, so they stay true with no timer running.
 */

#include <linux/delay.h>
#include <linux/math64.h>
#include <linux/sched.h>

#include <drm/drm_managed.h>
#include <drm/drm_vblank.h>

#include "../compat.h"
#include "../device.h"

static u64 current_scan(const struct tinyoled_vblank *vblank)
{
	return div_u64(ktime_get_ns(), vblank->period_ns);
}

ktime_t tinyoled_vblank_next(const struct tinyoled_vblank *vblank)
{
	return ns_to_ktime((current_scan(vblank) + 1) * vblank->period_ns);
}

static enum hrtimer_restart tinyoled_vblank_tick(struct hrtimer *timer)
{
	struct tinyoled_device *tdev = container_of(timer, struct tinyoled_device, vblank.timer);

	drm_crtc_handle_vblank(&tdev->crtc);

	/* Not HRTIMER_RESTART: another CPU may have started the timer again meanwhile. */
	if (READ_ONCE(tdev->vblank.enabled))
		hrtimer_start(timer, tinyoled_vblank_next(&tdev->vblank), HRTIMER_MODE_ABS);
	return HRTIMER_NORESTART;
}

int tinyoled_vblank_enable(struct drm_crtc *crtc)
{
	struct tinyoled_vblank *vblank = &to_tinyoled(crtc->dev)->vblank;

	WRITE_ONCE(vblank->enabled, true);
	hrtimer_start(&vblank->timer, tinyoled_vblank_next(vblank), HRTIMER_MODE_ABS);
	return 0;
}

/* The tick itself calls this, through the core, so the timer is left to lapse. */
void tinyoled_vblank_disable(struct drm_crtc *crtc)
{
	WRITE_ONCE(to_tinyoled(crtc->dev)->vblank.enabled, false);
}

u32 tinyoled_vblank_counter(struct drm_crtc *crtc)
{
	return current_scan(&to_tinyoled(crtc->dev)->vblank);
}

bool tinyoled_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq)
{
	const struct tinyoled_vblank *vblank = &to_tinyoled(crtc->dev)->vblank;

	*time = ns_to_ktime(current_scan(vblank) * vblank->period_ns);
	return true;
}

/* Until the next vblank, whether or not the CRTC is on. It adds nothing to the load average. */
void tinyoled_vblank_sleep(struct tinyoled_device *tdev)
{
	s64 us = ktime_us_delta(tinyoled_vblank_next(&tdev->vblank), ktime_get());

	if (us >= 0)
		usleep_range_state(us + 1, us + 50, TASK_IDLE);
}

static void cancel_timer(struct drm_device *drm, void *timer)
{
	hrtimer_cancel(timer);
}

int tinyoled_vblank_init(struct tinyoled_device *tdev, unsigned int scan_hz)
{
	struct drm_device *drm = &tdev->drm;
	int ret;

	tdev->vblank.period_ns = NSEC_PER_SEC / scan_hz;
	compat_hrtimer_setup(&tdev->vblank.timer, tinyoled_vblank_tick);

	drm->max_vblank_count = U32_MAX;
	drm->vblank_disable_immediate = true;
	ret = drm_vblank_init(drm, 1);
	if (ret)
		return ret;

	return drmm_add_action(drm, cancel_timer, &tdev->vblank.timer);
}
