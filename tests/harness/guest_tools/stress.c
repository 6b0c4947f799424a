// SPDX-License-Identifier: GPL-2.0-only
/*
 * Everything at once, a process for each kind of client. The seed fixes what
 * each does, though not how they interleave. Any operation may fail, since the
 * device keeps going away: the kernel and the panel are what is judged.
 */

#include "guest.h"

#include <glob.h>
#include <linux/fb.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/wait.h>

#define FB	     "/dev/fb1"
#define FRAME	     (128 * 64 * 4)
#define COUNT(array) (sizeof(array) / sizeof(*(array)))
#define PICK(array)  (array)[random() % COUNT(array)]

static const char *bus, *device;
static long operations, rebinds;
static sigjmp_buf gone;

static struct shared {
	_Atomic long done;
	_Atomic long worked[8];
} *shared;

/* A file below the device in sysfs, or "" while there is none. */
static const char *below(const char *pattern)
{
	static char path[256];
	glob_t found;

	snprintf(path, sizeof(path), "/sys/bus/%s/devices/%s/%s", bus, device, pattern);
	if (glob(path, 0, NULL, &found))
		return "";

	snprintf(path, sizeof(path), "%s", found.gl_pathv[0]);
	globfree(&found);
	return path;
}

static void scribble(char *frame)
{
	size_t from = random() % FRAME, len = random() % (FRAME - from) / (1 + random() % 16);

	if (random() % 4) {
		memset(frame + from, random() % 2 ? 0xff : 0, len);
		return;
	}

	/* Scattered pixels, which a slow adapter sends as a chain. */
	for (int count = 0; count < 20; count++)
		frame[random() % FRAME] ^= 0xff;
}

static int writer(void)
{
	static char frame[FRAME];

	scribble(frame);
	return !write_file(FB, frame, FRAME);
}

static int mapper(void)
{
	int fd = open(FB, O_RDWR);
	char *map = mmap(NULL, FRAME, PROT_WRITE, MAP_SHARED, fd, 0);
	static int stores;

	stores = 0;
	if (map != MAP_FAILED && !sigsetjmp(gone, 1)) {
		for (; stores < 16; stores++) {
			scribble(map);
			if (random() % 16 == 0)
				ioctl(fd, random() % 2 ? FBIO_WAITFORVSYNC : FBIOPAN_DISPLAY,
				      &(struct fb_var_screeninfo){});
			usleep(random() % 1000);
		}
	}
	close(fd);
	munmap(map, FRAME);
	return stores;
}

static int flipper(void)
{
	const char *name = strrchr(below("drm/card*"), '/');
	static struct kms kms;
	static int flips;
	char card[64];

	if (!name)
		return 0;

	flips = 0;
	snprintf(card, sizeof(card), "/dev/dri%s", name);
	if (kms_open(&kms, card, DRM_FORMAT_XRGB8888, 32) && !sigsetjmp(gone, 1)) {
		do
			scribble(kms.map[flips % 2]);
		while (kms_flip(&kms, flips % 2) && ++flips < 8);
	}
	kms_close(&kms);
	usleep(random() % 200000); /* fbdev's turn */
	return flips;
}

static int console(void)
{
	int fd = random() % 16 ? -1 : open(FB, O_RDWR);

	ioctl(fd, FBIOPUT_CON2FBMAP, &(struct fb_con2fbmap){ 1, random() % 4 > 0 });
	close(fd);
	return !print_to("/dev/tty1", "\033[3%ldm%ld\n", random() % 8, random());
}

static int dimmer(void)
{
	return !print_to(below("backlight/*/brightness"), "%ld", random() % 256);
}

static int setter(void)
{
	static const char *const writes[][2] = {
		{ "invert", "0" },
		{ "invert", "1" },
		{ "all_on", "0" },
		{ "all_on", "1" },
		{ "conversion", "ordered" },
		{ "conversion", "diffusion" },
		{ "conversion", "brightest" },
		{ "threshold", "99" },
		{ "threshold", "bad" },
		{ "chain_writes", "0" },
		{ "chain_writes", "1" },
		{ "scroll_direction", "left" },
		{ "scroll_direction", "up-right" },
		{ "scroll_direction", "none" },
		{ "scroll_direction", "none" },
		{ "scroll_step", "3" },
		{ "shift_interval", "1" },
		{ "shift_interval", "0" },
	};
	const char *const *pair = PICK(writes);

	return !print_to(below(pair[0]), "%s", pair[1]);
}

static int blanker(void)
{
	usleep(random() % 50000);
	return !print_to("/sys/class/graphics/fb1/blank", "%d", random() % 8 ? 0 : 4);
}

/* Unplugging SPI drops bytes unseen, and the model could then not judge what follows. */
static int saboteur(void)
{
	bool unplug = random() % 16 == 0 && !strcmp(bus, "i2c");

	usleep(random() % 200000);
	return !print_to(EMU_STATE, "cut_after=%ld unplugged=%d", random() % 3000, unplug);
}

static void tell_driver(const char *verb)
{
	char path[64];

	snprintf(path, sizeof(path), "/sys/bus/%s/drivers/tinyoled/%s", bus, verb);
	if (print_to(path, "%s", device))
		errx(1, "%s failed", verb);
}

static void rebind(void)
{
	for (long i = 1; i <= rebinds; i++) {
		while (shared->done < operations / (rebinds + 1) * i)
			usleep(5000);
		tell_driver("unbind");
		tell_driver("bind");
	}
}

static void device_gone(int signal)
{
	siglongjmp(gone, 1);
}

/* Prints how many operations of each kind succeeded. */
int stress_main(char **args)
{
	static const struct {
		const char *name;
		int (*act)(void);
	} clients[] = {
		{ "writes", writer },  { "stores", mapper },	 { "flips", flipper },
		{ "lines", console },  { "brightness", dimmer }, { "settings", setter },
		{ "blanks", blanker }, { "faults", saboteur },
	};
	int status, failed = 0;

	bus = args[0];
	device = args[1];
	operations = atol(args[3]);
	rebinds = atol(args[4]);
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		      0);
	signal(SIGBUS, device_gone);

	for (size_t i = 0; i < COUNT(clients); i++) {
		if (fork())
			continue;

		srandom(atoi(args[2]) * 100 + i);
		while (shared->done < operations) {
			int count = clients[i].act();

			shared->worked[i] += count;
			shared->done += count;
			usleep(random() % 2000);
		}
		exit(0);
	}

	rebind();
	while (wait(&status) > 0)
		failed |= status;
	for (size_t i = 0; i < COUNT(clients); i++)
		printf("%s %ld\n", clients[i].name, shared->worked[i]);
	return !!failed;
}
