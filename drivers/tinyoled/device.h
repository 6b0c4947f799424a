/* SPDX-License-Identifier: GPL-2.0-only */
/* The DRM device, which kms/, fbdev/, sysfs/ and scanout/ share. */
#ifndef TINYOLED_DEVICE_H
#define TINYOLED_DEVICE_H

#include <linux/hrtimer.h>
#include <linux/sched.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_modes.h>
#include <drm/drm_plane.h>

#include "panel/panel.h"

struct tinyoled_fbdev;
struct tinyoled_scanout;

/**
 * struct tinyoled_device - the DRM device of one panel
 * @drm: the base device. It, and this whole structure, outlive an unbind while a client has it
 *	open.
 * @panel: the panel. It is freed at unbind, so clients may use it only between drm_dev_enter() and
 *	drm_dev_exit().
 * @desktop: compositors and the boot splash may use the panel
 * @mode: the only mode, whose size is that of a client's frame
 * @plane: the primary plane
 * @crtc: the only CRTC
 * @encoder: the only encoder
 * @connector: the only connector
 * @commit_changed_picture: the atomic commit in progress has changed what the panel shows
 * @vblank_period_ns: a vblank occurs at each multiple of this on the monotonic clock
 * @vblank_timer: delivers vblank events, and runs only while @vblank_enabled
 * @vblank_enabled: a KMS client is waiting for a vblank
 * @scanout: records whose frame is being shown
 * @fbdev: the framebuffer device, or NULL if the kernel has no fbdev emulation
 */
struct tinyoled_device {
	struct drm_device drm;
	struct tinyoled_panel *panel;
	bool desktop;

	struct drm_display_mode mode;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	struct drm_connector connector;
	bool commit_changed_picture;

	u32 vblank_period_ns;
	struct hrtimer vblank_timer;
	bool vblank_enabled;

	struct tinyoled_scanout *scanout;
	struct tinyoled_fbdev *fbdev;
};

#define to_tinyoled(drm_dev) container_of(drm_dev, struct tinyoled_device, drm)

/* Returns the panel of an I2C, SPI or platform device that the driver is bound to. */
static inline struct tinyoled_panel *dev_to_panel(struct device *dev)
{
	struct tinyoled_device *tdev = dev_get_drvdata(dev);

	return tdev->panel;
}

/* The chips have no vblank signal, so vblanks are computed from the time. */
static inline u64 tinyoled_vblank_count(const struct tinyoled_device *tdev)
{
	return div_u64(ktime_get_ns(), tdev->vblank_period_ns);
}

static inline ktime_t tinyoled_next_vblank(const struct tinyoled_device *tdev)
{
	return ns_to_ktime((tinyoled_vblank_count(tdev) + 1) * tdev->vblank_period_ns);
}

/*
 * Returns whether the current task may open the DRM device or the framebuffer.
 *
 * Plymouth, the boot splash, draws on every screen that it can open. It would hide the
 * owner's picture at boot, and stay lit after power-off with keep_lit. User space has no
 * way to exempt one screen: Plymouth ignores seats, starts in an initramfs that lacks our
 * udev rules, and since version 24 answers the connector's non-desktop property by taking
 * the framebuffer instead. So it is recognised by its name.
 */
static inline bool tinyoled_may_open(const struct tinyoled_device *tdev)
{
	return tdev->desktop || strcmp(current->comm, "plymouthd");
}

#endif
