/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_DEVICE_H
#define TINYOLED_DEVICE_H

#include <linux/hrtimer.h>

#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_encoder.h>
#include <drm/drm_modes.h>
#include <drm/drm_plane.h>

#include "panel/panel.h"

struct drm_minor;
struct tinyoled_fbdev;
struct tinyoled_scanout;

/**
 * struct tinyoled_vblank - a stand-in for the chip's scan, of which it gives no sign
 * @period_ns: a scan begins at each multiple of this on the monotonic clock
 * @timer: runs only while @enabled
 * @enabled: somebody waits for a vblank
 */
struct tinyoled_vblank {
	u32 period_ns;
	struct hrtimer timer;
	bool enabled;
};

/**
 * struct tinyoled_device - a panel as clients see it
 * @drm: the device; it and everything here outlive an unbind while a client holds it
 * @panel: does not, so clients reach it only between drm_dev_enter() and drm_dev_exit()
 * @desktop: compositors and the boot splash may use the panel
 * @mode: the only mode, and the size of a client's picture
 * @plane: the primary plane
 * @crtc: the only CRTC
 * @encoder: the only encoder
 * @connector: the only connector
 * @commit_changed_picture: the commit in progress has changed the glass
 * @vblank: see &struct tinyoled_vblank
 * @scanout: what is shown, and whose it is
 * @fbdev: the framebuffer device, if the kernel has those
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
	struct tinyoled_vblank vblank;

	struct tinyoled_scanout *scanout;
	struct tinyoled_fbdev *fbdev;
};

#define to_tinyoled(drm_dev) container_of(drm_dev, struct tinyoled_device, drm)

/* card.c */
struct tinyoled_device *create_drm_device(struct device *dev, struct tinyoled_panel *panel);
bool tinyoled_may_open(const struct tinyoled_device *tdev);
void redraw(struct tinyoled_device *tdev);

/* kms.c */
int tinyoled_kms_init(struct tinyoled_device *tdev);

/* plane.c */
int tinyoled_plane_init(struct tinyoled_device *tdev);
void tinyoled_kms_redraw(struct tinyoled_device *tdev);

/* vblank.c */
int tinyoled_vblank_init(struct tinyoled_device *tdev, unsigned int scan_hz);
ktime_t tinyoled_vblank_next(const struct tinyoled_vblank *vblank);
int tinyoled_vblank_enable(struct drm_crtc *crtc);
void tinyoled_vblank_disable(struct drm_crtc *crtc);
u32 tinyoled_vblank_counter(struct drm_crtc *crtc);
bool tinyoled_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq);
void tinyoled_vblank_sleep(struct tinyoled_device *tdev);

/* fbdev.c */
#ifdef CONFIG_DRM_FBDEV_EMULATION
int tinyoled_fbdev_init(struct tinyoled_device *tdev);
int tinyoled_fbdev_register(struct tinyoled_device *tdev);
void tinyoled_fbdev_exit(void);
void tinyoled_fbdev_redraw(struct tinyoled_device *tdev);
void tinyoled_fbdev_flush_damage(struct tinyoled_device *tdev);
void tinyoled_fbdev_update_gather_delay(struct tinyoled_device *tdev);
#else
static inline int tinyoled_fbdev_init(struct tinyoled_device *tdev)
{
	return 0;
}

static inline int tinyoled_fbdev_register(struct tinyoled_device *tdev)
{
	return 0;
}

static inline void tinyoled_fbdev_exit(void) { }
static inline void tinyoled_fbdev_redraw(struct tinyoled_device *tdev) { }
static inline void tinyoled_fbdev_flush_damage(struct tinyoled_device *tdev) { }
static inline void tinyoled_fbdev_update_gather_delay(struct tinyoled_device *tdev) { }
#endif

/* backlight.c */
int tinyoled_backlight_register(struct device *dev, struct tinyoled_panel *panel);

/* sysfs.c and layout.c. The device's driver data is the card. */
extern const struct attribute_group tinyoled_sysfs_group, tinyoled_layout_group;

/* debugfs.c */
void tinyoled_debugfs_init(struct drm_minor *minor);

#endif
