// SPDX-License-Identifier: GPL-2.0-only
/* A KMS client, on the bare ioctls. */

#include "guest.h"

static bool add_buffer(struct kms *kms, int i, uint32_t format, int bpp)
{
	struct drm_mode_create_dumb dumb = { kms->mode.vdisplay, kms->mode.hdisplay, bpp };
	struct drm_mode_fb_cmd2 fb = { 0, dumb.width, dumb.height, format };
	struct drm_mode_map_dumb map = {};

	if (!call(CREATE_DUMB, &dumb))
		return false;

	fb.handles[0] = dumb.handle;
	fb.pitches[0] = dumb.pitch;
	map.handle = dumb.handle;
	if (!call(ADDFB2, &fb) || !call(MAP_DUMB, &map))
		return false;

	kms->fb[i] = fb.fb_id;
	kms->size = dumb.size;
	kms->frame_size = dumb.pitch * dumb.height;
	kms->map[i] = mmap(NULL, dumb.size, PROT_WRITE, MAP_SHARED, kms->fd, map.offset);
	return kms->map[i] != MAP_FAILED;
}

/* Finds the CRTC, the connector and its mode, and changes nothing. */
bool kms_connect(struct kms *kms, const char *card)
{
	struct drm_mode_card_res resources = {
		.crtc_id_ptr = (uintptr_t)&kms->crtc,
		.connector_id_ptr = (uintptr_t)&kms->connector,
		.count_crtcs = 1,
		.count_connectors = 1,
	};

	*kms = (struct kms){ .fd = open(card, O_RDWR), .map = { MAP_FAILED, MAP_FAILED } };
	if (!call(GETRESOURCES, &resources))
		return false;

	/* The first call probes and counts, the second fetches. */
	kms->info.connector_id = kms->connector;
	if (!call(GETCONNECTOR, &kms->info))
		return false;
	kms->info.modes_ptr = (uintptr_t)&kms->mode;
	kms->info.count_modes = 1;
	kms->info.count_props = 0;
	kms->info.count_encoders = 0;
	return call(GETCONNECTOR, &kms->info);
}

bool kms_set(struct kms *kms, uint32_t fb)
{
	struct drm_mode_crtc crtc = { (uintptr_t)&kms->connector, 1, kms->crtc, fb, .mode_valid = 1,
				      .mode = kms->mode };

	return call(SETCRTC, &crtc);
}

bool kms_open(struct kms *kms, const char *card, uint32_t format, int bpp)
{
	return kms_connect(kms, card) && add_buffer(kms, 0, format, bpp) &&
	       add_buffer(kms, 1, format, bpp) && kms_set(kms, kms->fb[1]);
}

int kms_bpp(const char *fourcc)
{
	return fourcc[0] == 'C' ? 1 : fourcc[0] == 'R' ? 16 : 32;
}

uint32_t kms_format(const char *fourcc)
{
	return fourcc[0] == 'C' ? DRM_FORMAT_C1 :
				  fourcc_code(fourcc[0], fourcc[1], fourcc[2], fourcc[3]);
}

/* Returns when the flip's event has come. */
bool kms_flip(struct kms *kms, int buffer)
{
	struct drm_mode_crtc_page_flip flip = { kms->crtc, kms->fb[buffer],
						DRM_MODE_PAGE_FLIP_EVENT };

	return call(PAGE_FLIP, &flip) &&
	       read(kms->fd, &kms->event, sizeof(kms->event)) == sizeof(kms->event);
}

void kms_close(struct kms *kms)
{
	for (int i = 0; i < 2; i++)
		if (kms->map[i] != MAP_FAILED)
			munmap(kms->map[i], kms->size);
	close(kms->fd);
}

/*
 * Flips through the frames as fast as events allow. Given two rows, it then
 * draws the next frame in place and reports damage between those rows only.
 * It holds the device until it is killed.
 */
int kms_main(char **args)
{
	int flips = atoi(args[3]), i;
	struct blob frames = must_read(args[2]);
	struct kms client, *kms = &client;

	if (!kms_open(kms, args[0], kms_format(args[1]), kms_bpp(args[1])))
		err(1, "%s", args[0]);
	printf("mode %u %u %u %u %u\n", kms->mode.hdisplay, kms->mode.vdisplay, kms->mode.vrefresh,
	       kms->info.mm_width, kms->info.mm_height);

	for (i = 0; i < flips; i++) {
		memcpy(kms->map[i % 2], frames.bytes + i * kms->frame_size % frames.len,
		       kms->frame_size);
		if (!kms_flip(kms, i % 2))
			err(1, "flip");
		printf("flip %ld\n", now_ns());
	}
	if (args[4]) {
		struct drm_clip_rect clip = { 0, atoi(args[4]), kms->mode.hdisplay, atoi(args[5]) };
		struct drm_mode_fb_dirty_cmd dirty = { kms->fb[(i - 1) % 2], .num_clips = 1,
						       .clips_ptr = (uintptr_t)&clip };

		memcpy(kms->map[(i - 1) % 2], frames.bytes + i * kms->frame_size, kms->frame_size);
		if (!call(DIRTYFB, &dirty))
			err(1, "dirty");
	}
	puts("ready");
	fflush(stdout);
	return pause();
}
