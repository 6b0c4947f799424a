// SPDX-License-Identifier: GPL-2.0-only
/*
 * The first of the two ways in which `tinyoled run` catches a program's calls: a preloaded
 * library, which replaces libc's open(), read(), write() and ioctl(). ../i2c_dev/i2c_dev.c, to
 * which it passes them, opens with an overview.
 *
 * The hooks in this file replace symbols, and not functions. libc has several symbols for
 * one function: for large files, for 64-bit time and for _FORTIFY_SOURCE.
 */

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../i2c_dev/i2c_dev.h"
#include "../panel/timer.h"

/* The attributes that export hook_SYMBOL() as SYMBOL, so that the program calls it. */
#define EXPORT_AS(symbol) __attribute__((alias("hook_" #symbol), visibility("default")))

/* libc's own function, whose address is cached in next_SYMBOL. */
#define NEXT(symbol) ((typeof(hook_##symbol) *)find_next(&next_##symbol, #symbol))

static void *find_next(void **cache, const char *symbol)
{
	void *next = __atomic_load_n(cache, __ATOMIC_RELAXED);

	if (!next) {
		next = dlsym(RTLD_NEXT, symbol);
		__atomic_store_n(cache, next, __ATOMIC_RELAXED);
	}
	return next;
}

/*
 * Turns a negative error code into -1 and errno. On success errno gets its old value back,
 * because finding out what a file is may have changed it.
 */
static ssize_t to_libc_result(ssize_t result, int old_errno)
{
	errno = result < 0 ? -result : old_errno;
	return result < 0 ? -1 : result;
}

/* Returns whether this library handled the read or write. If so, @result is libc's result. */
static bool try_panel_transfer(int fd, const void *buf, size_t len, bool reading, ssize_t *result)
{
	int old_errno = errno;
	bool ours = i2c_dev_read_write(fd, (void *)buf, len, reading, result);

	*result = to_libc_result(ours ? *result : 0, old_errno);
	return ours;
}

/*
 * Defines a hook for a read or a write. It always passes a fourth argument on, of type
 * @fourth. A libc function that has only three ignores it.
 */
#define TRANSFER(symbol, reading, fourth) \
	static void *next_##symbol; \
	static ssize_t hook_##symbol(int fd, void *buf, size_t len, fourth more) \
	{ \
		ssize_t result; \
\
		return try_panel_transfer(fd, buf, len, reading, &result) ? \
			       result : \
			       NEXT(symbol)(fd, buf, len, more); \
	} \
	typeof(hook_##symbol) export_##symbol __asm__(#symbol) EXPORT_AS(symbol)

TRANSFER(read, true, long);
TRANSFER(__read_chk, true, size_t);
TRANSFER(pread, true, long);
TRANSFER(pread64, true, int64_t);
TRANSFER(write, false, long);
TRANSFER(pwrite, false, long);
TRANSFER(pwrite64, false, int64_t);

static void *next_writev;

/* Like i2c-dev, this makes a separate I2C message of each part. */
static ssize_t hook_writev(int fd, const struct iovec *parts, int count)
{
	ssize_t sum = 0, result;
	int i;

	for (i = 0; i < count; i++) {
		if (!try_panel_transfer(fd, parts[i].iov_base, parts[i].iov_len, false, &result))
			break;
		if (result < 0)
			return sum ? sum : result;
		sum += result;
	}
	return i ? sum : NEXT(writev)(fd, parts, count);
}

typeof(hook_writev) export_writev __asm__("writev") EXPORT_AS(writev);

#define IOCTL(symbol) \
	static void *next_##symbol; \
	static int hook_##symbol(int fd, unsigned long request, ...) \
	{ \
		int old_errno = errno, result; \
		void *argument; \
		va_list rest; \
\
		va_start(rest, request); \
		argument = va_arg(rest, void *); \
		va_end(rest); \
		return i2c_dev_ioctl(fd, request, argument, &result) ? \
			       to_libc_result(result, old_errno) : \
			       NEXT(symbol)(fd, request, argument); \
	} \
	typeof(hook_##symbol) export_##symbol __asm__(#symbol) EXPORT_AS(symbol)

IOCTL(ioctl);
IOCTL(__ioctl_time64);

/* If a bus with a panel on it could not be opened, returns a fake file for it instead. */
static int fall_back_to_fake(int fd, const char *path, int flags)
{
	int old_errno = errno;
	unsigned int bus;

	if (fd < 0 && (errno == EACCES || errno == ENOENT) && i2c_dev_is_panels_bus(path, &bus))
		fd = bus_file_open_fake(bus, flags);
	errno = old_errno;
	return fd;
}

#define OPEN(symbol) \
	static void *next_##symbol; \
	static int hook_##symbol(const char *path, int flags, ...) \
	{ \
		bool creates = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE; \
		va_list rest; \
		int mode; \
\
		va_start(rest, flags); \
		mode = creates ? va_arg(rest, int) : 0; \
		va_end(rest); \
		return fall_back_to_fake(NEXT(symbol)(path, flags, mode), path, flags); \
	} \
	typeof(hook_##symbol) export_##symbol __asm__(#symbol) EXPORT_AS(symbol)

OPEN(open);
OPEN(open64);
OPEN(__open_2);
OPEN(__open64_2);

/* The helper is installed beside this library. */
static __attribute__((constructor)) void find_helper(void)
{
	const char *slash;
	Dl_info library;

	slash = dladdr(find_helper, &library) ? strrchr(library.dli_fname, '/') : NULL;
	if (slash)
		snprintf(timer_helper_path, PATH_MAX, "%.*s/tinyoled-run-helper",
			 (int)(slash - library.dli_fname), library.dli_fname);
}

static __attribute__((destructor)) void before_exit(void)
{
	panel_for_each(timer_before_exit);
}

/* This runs no destructors. Signal handlers call it, so it must not look anything up in libc. */
static void hook__exit(int status)
{
	before_exit();
	syscall(SYS_exit_group, status);
}

typeof(hook__exit) export__exit __asm__("_exit") EXPORT_AS(_exit);
typeof(hook__exit) export__Exit __asm__("_Exit") EXPORT_AS(_exit);
