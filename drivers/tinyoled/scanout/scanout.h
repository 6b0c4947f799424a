/* SPDX-License-Identifier: GPL-2.0-only */
/* How KMS and fbdev submit their frames, and take turns at the panel. */
#ifndef TINYOLED_SCANOUT_H
#define TINYOLED_SCANOUT_H

#include "../device.h"
#include "submission.h"

int tinyoled_scanout_init(struct tinyoled_device *tdev);
int tinyoled_submit_frame(struct tinyoled_device *tdev, const struct tinyoled_submission *frame);
int tinyoled_scanout_disable(struct tinyoled_device *tdev, enum tinyoled_client client);
void tinyoled_scanout_wait(struct tinyoled_device *tdev);
void tinyoled_scanout_set_master(struct tinyoled_device *tdev, bool has_master);
void tinyoled_scanout_end_exclusive(struct tinyoled_device *tdev);
enum tinyoled_client tinyoled_scanout_owner(struct tinyoled_device *tdev);

#endif
