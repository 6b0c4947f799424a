// SPDX-License-Identifier: GPL-2.0-only
/*
 * The agent's connection to the host, which is one of two kinds.
 *
 * With semihosting, QEMU does the read or write on its own standard input, as
 * part of a single instruction. The guest's clock therefore stands still while
 * the agent waits for a request, however long the host takes to send it.
 *
 * A virtio port serves the guests that run in real time.
 */

#include "guest.h"

#include <glob.h>
#include <poll.h>

enum { SEMIHOSTING_OPEN = 1, SEMIHOSTING_WRITE = 5, SEMIHOSTING_READ = 6 };

static bool semihosted;
static int handle;

/* QEMU cannot fault a page in, so all bytes pass through memory that is locked. */
static char bounce[65536];

static long semihosting_call(long operation, long first, long second, long third)
{
#ifdef __aarch64__
	long arguments[] = { first, second, third };

	/* The operation goes in x0, and the address of its arguments in x1. */
	register long x0 asm("x0") = operation;
	register long *x1 asm("x1") = arguments;

	asm volatile("hlt #0xf000" : "+r"(x0) : "r"(x1) : "memory");
	return x0;
#else
	errx(1, "semihosting needs an arm64 guest");
#endif
}

/* Returns how many bytes were moved. The calls themselves return how many were not. */
static ssize_t move_by_semihosting(void *buf, size_t len, bool out)
{
	if (len > sizeof(bounce))
		len = sizeof(bounce);
	if (out)
		memcpy(bounce, buf, len);

	len -= semihosting_call(out ? SEMIHOSTING_WRITE : SEMIHOSTING_READ, handle, (long)bounce,
				len);
	if (!out)
		memcpy(buf, bounce, len);
	return len;
}

static ssize_t move_by_virtio(void *buf, size_t len, bool out)
{
	poll(&(struct pollfd){ handle, out ? POLLOUT : POLLIN }, 1, 100);
	return out ? write(handle, buf, len) : read(handle, buf, len);
}

static void move(void *buf, size_t len, bool out)
{
	while (len) {
		ssize_t done = (semihosted ? move_by_semihosting : move_by_virtio)(buf, len, out);

		if (done > 0) {
			buf += done;
			len -= done;
		}
	}
}

void channel_read(void *buf, size_t len)
{
	move(buf, len, false);
}

void channel_write(void *buf, size_t len)
{
	move(buf, len, true);
}

static void open_port(void)
{
	glob_t found;

	for (handle = -1; handle < 0; usleep(1000))
		if (!glob("/dev/vport*", 0, NULL, &found))
			handle = open(found.gl_pathv[0], O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

void channel_open(const char *kind)
{
	semihosted = !strcmp(kind, "semihosting");
	if (!semihosted) {
		open_port();
		return;
	}

	/* Compaction would otherwise move even locked pages. */
	print_to("/proc/sys/vm/compact_unevictable_allowed", "0");
	if (mlock(bounce, sizeof(bounce)))
		err(1, "mlock");

	/* That is semihosting's name for QEMU's standard input. */
	strcpy(bounce, ":tt");
	handle = semihosting_call(SEMIHOSTING_OPEN, (long)bounce, 0, strlen(bounce));
}
