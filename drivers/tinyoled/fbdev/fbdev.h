/* SPDX-License-Identifier: GPL-2.0-only */
/* Creates and registers /dev/fbN. Without fbdev emulation in the kernel, these do nothing. */
#ifndef TINYOLED_FBDEV_H
#define TINYOLED_FBDEV_H

#include "../device.h"
#include "flush.h"

#ifdef CONFIG_DRM_FBDEV_EMULATION
int tinyoled_fbdev_init(struct tinyoled_device *tdev);
int tinyoled_fbdev_register(struct tinyoled_device *tdev);
void tinyoled_fbdev_exit(void);
#else
/* clang-format off */
static inline int tinyoled_fbdev_init(struct tinyoled_device *tdev) { return 0; }
static inline int tinyoled_fbdev_register(struct tinyoled_device *tdev) { return 0; }
static inline void tinyoled_fbdev_exit(void) { }
/* clang-format on */
#endif

#endif
