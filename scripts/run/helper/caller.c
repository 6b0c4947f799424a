// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reaches the files and the memory of the thread that has made a system call. Memory goes
 * through /proc, because process_vm_readv() in a 32-bit helper cannot reach a 64-bit program.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/audit.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../panel/i2c_dev.h"
#include "../panel/options.h"
#include "caller.h"

/* Linux 6.9 added this. It works even after the process's first thread has exited. */
#ifndef PIDFD_THREAD
#define PIDFD_THREAD O_EXCL
#endif

struct caller caller_of(const struct seccomp_notif *request)
{
	bool is_64_bit = request->data.arch & __AUDIT_ARCH_64BIT;
	struct caller caller = { request->pid, is_64_bit ? 8 : 4, .memory = -1 };

	for (int i = 0; i < 3; i++)
		caller.args[i] = request->data.args[i] & (is_64_bit ? UINT64_MAX : UINT32_MAX);
	return caller;
}

static int open_in_proc(const struct caller *caller, const char *name, int flags)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/%s", caller->thread, name);
	return open(path, flags | O_CLOEXEC);
}

/* Returns the ID of the thread's process, or 0 if it has gone. */
pid_t caller_process(const struct caller *caller)
{
	static const char label[] = "\nTgid:\t";
	int fd = open_in_proc(caller, "status", O_RDONLY);
	char text[256] = "", *found;

	if (fd < 0)
		return 0;

	found = read(fd, text, sizeof(text) - 1) > 0 ? strstr(text, label) : NULL;
	close(fd);
	return found ? parse_number(found + strlen(label)) : 0;
}

/*
 * Returns whether the file in the first argument could be a real or a fake bus. This is asked
 * for every read and write that the program makes, so it takes only one system call.
 */
bool caller_may_use_bus(const struct caller *caller)
{
	struct statx file;
	char path[48];

	snprintf(path, sizeof(path), "/proc/%d/fd/%d", caller->thread, (int)caller->args[0]);
	/* Do not ask the server of a network file, because all other calls would wait for that. */
	if (statx(AT_FDCWD, path, AT_STATX_DONT_SYNC, STATX_TYPE | STATX_NLINK, &file))
		return false;

	return (S_ISCHR(file.stx_mode) && file.stx_rdev_major == I2C_DEV_MAJOR) ||
	       (S_ISREG(file.stx_mode) && !file.stx_nlink);
}

/* Returns a descriptor for the same open file as the caller's @fd, or a negative error code. */
int caller_copy_file(const struct caller *caller, pid_t process, int fd)
{
	int pidfd = syscall(__NR_pidfd_open, caller->thread, PIDFD_THREAD), copy;

	if (pidfd < 0)
		pidfd = syscall(__NR_pidfd_open, process, 0);
	if (pidfd < 0)
		return -errno;

	copy = syscall(__NR_pidfd_getfd, pidfd, fd, 0);
	if (copy < 0)
		copy = -errno;
	close(pidfd);
	return copy;
}

bool caller_open_memory(struct caller *caller)
{
	caller->memory = open_in_proc(caller, "mem", O_RDWR);
	return caller->memory >= 0;
}

void caller_close_memory(struct caller *caller)
{
	if (caller->memory >= 0)
		close(caller->memory);
	caller->memory = -1;
}

bool caller_read(const struct caller *caller, uint64_t address, void *buffer, size_t size)
{
	return !size || pread(caller->memory, buffer, size, address) == (ssize_t)size;
}

bool caller_write(const struct caller *caller, uint64_t address, const void *buffer, size_t size)
{
	return !size || pwrite(caller->memory, buffer, size, address) == (ssize_t)size;
}

/* Returns the pointer or the long at @bytes, which were read from the caller. */
uint64_t caller_word(const struct caller *caller, const uint8_t *bytes)
{
	uint64_t word = 0;

	memcpy(&word, bytes, caller->word_size);
	return word;
}
