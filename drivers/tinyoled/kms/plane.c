// SPDX-License-Identifier: GPL-2.0-only
/* The primary plane. It checks a client's buffer, and submits the damaged rows to scanout/. */

#include <linux/dma-buf.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_blend.h>
#include <drm/drm_damage_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>

#include "../compat.h"
#include "../scanout/scanout.h"
#include "internal.h"

/* clang-format off */
/* The last format is offered only if the fbdev framebuffer has a depth of 1 too. */
static const u32 tinyoled_formats[] = {
	DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_RGB565, DRM_FORMAT_C1,
}; /* clang-format on */

static enum tinyoled_format source_format(const struct drm_framebuffer *fb)
{
	switch (fb->format->format) {
	case DRM_FORMAT_RGB565:
		return TINYOLED_RGB565;
	case DRM_FORMAT_C1:
		return TINYOLED_MONO_MSB_FIRST;
	default:
		return TINYOLED_XRGB8888;
	}
}

/*
 * Refuses an imported buffer that is in I/O memory. The conversion can read only ordinary
 * memory, and up to Linux 6.14 the shmem helpers warn about any other kind.
 */
static int check_imported(struct drm_framebuffer *fb)
{
	struct dma_buf_attachment *attachment = fb->obj[0]->import_attach;
	struct iosys_map map;
	bool is_iomem;
	int ret;

	if (!attachment)
		return 0;

	ret = compat_dma_buf_vmap(attachment->dmabuf, &map);
	if (ret)
		return ret;

	is_iomem = map.is_iomem;
	compat_dma_buf_vunmap(attachment->dmabuf, &map);
	if (is_iomem) {
		dev_err_ratelimited(fb->dev->dev, "cannot show a buffer in I/O memory\n");
		return -EINVAL;
	}
	return 0;
}

static int tinyoled_plane_check(struct drm_plane *plane, compat_commit_t *state)
{
	struct drm_plane_state *new_state = drm_atomic_get_new_plane_state(state, plane);
	struct drm_crtc_state *crtc_state = NULL;
	int ret;

	if (new_state->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(state, new_state->crtc);

	/* The plane must cover the panel, and may stay attached while the CRTC is disabled. */
	ret = drm_atomic_helper_check_plane_state(new_state, crtc_state, DRM_PLANE_NO_SCALING,
						  DRM_PLANE_NO_SCALING, false, true);
	if (ret || !new_state->fb)
		return ret;

	/* Part of a pixel cannot be shown. */
	if (lower_16_bits(new_state->src_x | new_state->src_y | new_state->src_w |
			  new_state->src_h))
		return -EINVAL;

	return check_imported(new_state->fb);
}

/* Return: a positive number if the panel's picture will change, 0 if not, or an error. */
static int submit_damage(struct tinyoled_device *tdev, struct drm_plane_state *new_state,
			 struct drm_rect *damage)
{
	const struct iosys_map *map = to_drm_shadow_plane_state(new_state)->data;
	struct drm_rect panel_rect = DRM_RECT_INIT(0, 0, tdev->mode.hdisplay, tdev->mode.vdisplay);
	int x = new_state->src.x1 >> 16, y = new_state->src.y1 >> 16;
	struct drm_framebuffer *fb = new_state->fb;
	struct tinyoled_source src = {
		.pitch = fb->pitches[0],
		.skip = x % drm_format_info_block_width(fb->format, 0),
		.format = source_format(fb),
	};
	int ret;

	/* The damage is in the buffer's coordinates, and may reach beyond the panel. */
	drm_rect_translate(damage, -x, -y);
	if (!drm_rect_intersect(damage, &panel_rect))
		return 0;

	/* The exporter may have moved the buffer to I/O memory since the atomic check. */
	if (map->is_iomem)
		return -EINVAL;

	ret = drm_gem_fb_begin_cpu_access(fb, DMA_FROM_DEVICE);
	if (ret)
		return ret;

	src.pixels = map->vaddr + y * src.pitch + x * drm_format_info_bpp(fb->format, 0) / 8;
	ret = tinyoled_submit_frame(tdev, &(struct tinyoled_submission){
						  .client = TINYOLED_KMS,
						  .source = &src,
						  .y1 = damage->y1,
						  .y2 = damage->y2,
					  });
	drm_gem_fb_end_cpu_access(fb, DMA_FROM_DEVICE);
	return ret;
}

static void tinyoled_plane_update(struct drm_plane *plane, compat_commit_t *state)
{
	struct drm_plane_state *old_state = drm_atomic_get_old_plane_state(state, plane);
	struct drm_plane_state *new_state = drm_atomic_get_new_plane_state(state, plane);
	struct tinyoled_device *tdev = to_tinyoled(plane->dev);
	struct drm_rect damage;

	tdev->commit_changed_picture =
		drm_atomic_helper_damage_merged(old_state, new_state, &damage) &&
		submit_damage(tdev, new_state, &damage) > 0;
}

static const struct drm_plane_helper_funcs tinyoled_plane_helper_funcs = {
	DRM_GEM_SHADOW_PLANE_HELPER_FUNCS,
	.atomic_check = tinyoled_plane_check,
	.atomic_update = tinyoled_plane_update,
};

static const struct drm_plane_funcs tinyoled_plane_funcs = {
	DRM_GEM_SHADOW_PLANE_FUNCS,
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
};

int tinyoled_plane_init(struct tinyoled_device *tdev)
{
	bool mono = tinyoled_panel_config(tdev->panel)->fb_depth == 1;
	struct drm_plane *plane = &tdev->plane;
	int ret;

	ret = drm_universal_plane_init(&tdev->drm, plane, 0, &tinyoled_plane_funcs,
				       tinyoled_formats, ARRAY_SIZE(tinyoled_formats) - !mono, NULL,
				       DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;

	drm_plane_helper_add(plane, &tinyoled_plane_helper_funcs);
	drm_plane_enable_fb_damage_clips(plane);

	/* Premultiplied colours over black are just the colours, so alpha is ignored. */
	return drm_plane_create_blend_mode_property(plane, BIT(DRM_MODE_BLEND_PREMULTI));
}
