// SPDX-License-Identifier: GPL-2.0-only
/*
 * A KMS client that takes the steps on its command line. For each it prints the
 * name, the errno, when it began and ended, and the last vblank's number and time.
 */

#include "guest.h"

/* Since Linux 6.8. */
#define IOCTL_CLOSEFB DRM_IOWR(0xd0, uint64_t)
#define DPMS_PROPERTY 2

static struct kms client, *kms = &client;
static struct drm_mode_create_dumb dumb;

static bool map_dumb(int fd)
{
	struct drm_mode_map_dumb map = {};

	if (ioctl(fd, DRM_IOCTL_MODE_CREATE_DUMB, &dumb))
		return false;
	map.handle = dumb.handle;
	if (ioctl(fd, DRM_IOCTL_MODE_MAP_DUMB, &map))
		return false;
	kms->map[0] = mmap(NULL, dumb.size, PROT_WRITE, MAP_SHARED, fd, map.offset);
	return kms->map[0] != MAP_FAILED;
}

static bool add_fb(uint32_t format, uint32_t handle)
{
	struct drm_mode_fb_cmd2 fb = { 0, dumb.width, dumb.height,   format,
				       0, { handle }, { dumb.pitch } };

	if (!call(ADDFB2, &fb))
		return false;
	kms->fb[0] = fb.fb_id;
	return true;
}

/* Creates a buffer. The arguments are FOURCC WIDTH HEIGHT. */
static bool buffer(char **args)
{
	dumb = (struct drm_mode_create_dumb){ atoi(args[2]), atoi(args[1]), kms_bpp(args[0]) };
	return map_dumb(kms->fd) && add_fb(kms_format(args[0]), dumb.handle);
}

/* Imports another card's buffer, or the one that a file of the emulator exports. */
static bool import(char **args)
{
	struct drm_prime_handle prime = { .flags = DRM_RDWR };
	int fd = open(args[0], O_RDWR);

	dumb = (struct drm_mode_create_dumb){ kms->mode.vdisplay, kms->mode.hdisplay, 32 };
	if (strstr(args[0], "/dev/dri/")) {
		if (!map_dumb(fd))
			return false;
		prime.handle = dumb.handle;
		if (ioctl(fd, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime))
			return false;
	} else {
		dumb.pitch = 4 * dumb.width;
		prime.fd = ioctl(fd, 0);
	}
	return !ioctl(kms->fd, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime) &&
	       add_fb(DRM_FORMAT_XRGB8888, prime.handle);
}

static bool load(char **args)
{
	struct blob frame = must_read(args[0]);
	size_t row = frame.len / dumb.height;

	for (size_t y = 0; y < dumb.height; y++)
		memcpy(kms->map[0] + y * dumb.pitch, frame.bytes + y * row, row);
	return true;
}

/* Adds a number to the mode's clock, hdisplay, htotal or vtotal. */
static bool mode(char **args)
{
	int change = atoi(args[1]);

	kms->mode.clock += strcmp(args[0], "clock") ? 0 : change;
	kms->mode.hdisplay += strcmp(args[0], "hdisplay") ? 0 : change;
	kms->mode.htotal += strcmp(args[0], "htotal") ? 0 : change;
	kms->mode.vtotal += strcmp(args[0], "vtotal") ? 0 : change;
	return true;
}

static bool set(char **args)
{
	return kms_set(kms, kms->fb[0]);
}

static bool off(char **args)
{
	return call(SETCRTC, &(struct drm_mode_crtc){ .crtc_id = kms->crtc });
}

static bool dpms(char **args)
{
	struct drm_mode_connector_set_property property = { atoi(args[0]), DPMS_PROPERTY,
							    kms->connector };

	return call(SETPROPERTY, &property);
}

static uint32_t primary_plane(void)
{
	struct drm_set_client_cap cap = { DRM_CLIENT_CAP_UNIVERSAL_PLANES, 1 };
	uint32_t id = 0;

	ioctl(kms->fd, DRM_IOCTL_SET_CLIENT_CAP, &cap);
	ioctl(kms->fd, DRM_IOCTL_MODE_GETPLANERESOURCES,
	      &(struct drm_mode_get_plane_res){ (uintptr_t)&id, 1 });
	return id;
}

/* The core's properties are the same for every object that has them, and have the lowest ids. */
static uint32_t property_id(const char *name)
{
	for (uint32_t id = 1; id < 64; id++) {
		struct drm_mode_get_property property = { .prop_id = id };

		if (call(GETPROPERTY, &property) && !strcmp(property.name, name))
			return id;
	}
	errx(1, "no property is called %s", name);
}

/* Enables the CRTC for 1 and disables it for 0, in an atomic commit that leaves the plane alone. */
static bool atomic(char **args)
{
	struct drm_set_client_cap cap = { DRM_CLIENT_CAP_ATOMIC, 1 };
	struct drm_mode_create_blob mode = { (uintptr_t)&kms->mode, sizeof(kms->mode) };
	bool on = atoi(args[0]), made = call(CREATEPROPBLOB, &mode);
	uint32_t objects[] = { kms->crtc, kms->connector }, counts[] = { 2, 1 };
	uint32_t ids[] = { property_id("ACTIVE"), property_id("MODE_ID"), property_id("CRTC_ID") };
	uint64_t values[] = { on, on * mode.blob_id, on * kms->crtc };
	struct drm_mode_atomic commit = { DRM_MODE_ATOMIC_ALLOW_MODESET,
					  2,
					  (uintptr_t)objects,
					  (uintptr_t)counts,
					  (uintptr_t)ids,
					  (uintptr_t)values };

	return made && !ioctl(kms->fd, DRM_IOCTL_SET_CLIENT_CAP, &cap) && call(ATOMIC, &commit);
}

/* CRTC_X CRTC_Y WIDTH HEIGHT SRC_X SRC_Y, of which the last two may have fractions. */
static bool plane(char **args)
{
	struct drm_mode_set_plane plane = {
		.plane_id = primary_plane(),
		.crtc_id = kms->crtc,
		.fb_id = kms->fb[0],
		.crtc_x = atoi(args[0]),
		.crtc_y = atoi(args[1]),
		.crtc_w = atoi(args[2]),
		.crtc_h = atoi(args[3]),
		.src_w = atoi(args[2]) << 16,
		.src_h = atoi(args[3]) << 16,
		.src_x = atof(args[4]) * 65536,
		.src_y = atof(args[5]) * 65536,
	};

	return call(SETPLANE, &plane);
}

static bool flip(char **args)
{
	return kms_flip(kms, 0);
}

static bool dirty(char **args)
{
	return call(DIRTYFB, &(struct drm_mode_fb_dirty_cmd){ kms->fb[0] });
}

/* Waits for a number of vblanks. With 0, it only reads the counter. */
static bool vblank(char **args)
{
	union drm_wait_vblank wait = { .request = { _DRM_VBLANK_RELATIVE, atoi(args[0]) } };

	if (ioctl(kms->fd, DRM_IOCTL_WAIT_VBLANK, &wait))
		return false;
	kms->event.sequence = wait.reply.sequence;
	kms->event.tv_sec = wait.reply.tval_sec;
	kms->event.tv_usec = wait.reply.tval_usec;
	return true;
}

static bool drop(char **args)
{
	return !ioctl(kms->fd, DRM_IOCTL_DROP_MASTER, 0);
}

static bool master(char **args)
{
	return !ioctl(kms->fd, DRM_IOCTL_SET_MASTER, 0);
}

static bool close_fb(char **args)
{
	return !ioctl(kms->fd, IOCTL_CLOSEFB, &(uint64_t){ kms->fb[0] });
}

static bool sleep_ms(char **args)
{
	return !usleep(1000 * atoi(args[0]));
}

/* Prints a word, and waits until the host has made the file /tmp/WORD. */
static bool await(char **args)
{
	char path[64];

	puts(args[0]);
	snprintf(path, sizeof(path), "/tmp/%s", args[0]);
	while (unlink(path))
		usleep(20000);
	return true;
}

static bool hold(char **args)
{
	puts("ready");
	return pause();
}

static const struct step {
	const char *name;
	bool (*take)(char **args);
	int args;
} steps[] = {
	{ "buffer", buffer, 3 },
	{ "import", import, 1 },
	{ "load", load, 1 },
	{ "mode", mode, 2 },
	{ "set", set },
	{ "off", off },
	{ "dpms", dpms, 1 },
	{ "plane", plane, 6 },
	{ "flip", flip },
	{ "dirty", dirty },
	{ "vblank", vblank, 1 },
	{ "drop", drop },
	{ "master", master },
	{ "closefb", close_fb },
	{ "sleep", sleep_ms, 1 },
	{ "await", await, 1 },
	{ "hold", hold },
	{ "atomic", atomic, 1 },
	{},
};

int steps_main(char **args)
{
	const struct step *step;

	setlinebuf(stdout);
	if (!kms_connect(kms, *args))
		err(1, "%s", *args);

	for (args++; *args; args += 1 + step->args) {
		int64_t began = now_ns();
		int error;

		for (step = steps; strcmp(step->name, *args); step++)
			if (!step[1].name)
				errx(2, "no step is called %s", *args);

		error = step->take(args + 1) ? 0 : errno;
		printf("%s %d %ld %ld %u %lld\n", *args, error, began, now_ns(),
		       kms->event.sequence,
		       kms->event.tv_sec * 1000000000LL + kms->event.tv_usec * 1000LL);
	}
	return 0;
}
