/* SPDX-License-Identifier: GPL-2.0-only */
/* Lets other folders submit the framebuffer's frame. Without fbdev emulation, these do nothing. */
#ifndef TINYOLED_FBDEV_FLUSH_H
#define TINYOLED_FBDEV_FLUSH_H

struct tinyoled_fbdev;

#ifdef CONFIG_DRM_FBDEV_EMULATION
void tinyoled_fbdev_redraw(struct tinyoled_fbdev *fbdev);
void tinyoled_fbdev_flush_damage(struct tinyoled_fbdev *fbdev);
void tinyoled_fbdev_update_gather_delay(struct tinyoled_fbdev *fbdev);
#else
static inline void tinyoled_fbdev_redraw(struct tinyoled_fbdev *fbdev) {}
static inline void tinyoled_fbdev_flush_damage(struct tinyoled_fbdev *fbdev) {}
static inline void tinyoled_fbdev_update_gather_delay(struct tinyoled_fbdev *fbdev) {}
#endif

#endif
