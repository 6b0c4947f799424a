/* SPDX-License-Identifier: GPL-2.0-only */
/* What plane.c and vblank.c provide to kms.c. */
#ifndef TINYOLED_KMS_INTERNAL_H
#define TINYOLED_KMS_INTERNAL_H

#include "../device.h"

int tinyoled_plane_init(struct tinyoled_device *tdev);

int tinyoled_vblank_init(struct tinyoled_device *tdev, unsigned int scan_hz);
int tinyoled_vblank_enable(struct drm_crtc *crtc);
void tinyoled_vblank_disable(struct drm_crtc *crtc);
u32 tinyoled_vblank_counter(struct drm_crtc *crtc);
bool tinyoled_vblank_timestamp(struct drm_crtc *crtc, int *max_error, ktime_t *time, bool in_irq);

#endif
