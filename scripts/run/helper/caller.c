// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reaches the files and the memory of the thread that has made a system call. Memory goes
 * through /proc, because process_vm_readv() in a 32-bit helper cannot reach a 64-bit program.
 */

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/audit.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../common/options.h"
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
	char path[48];

	snprintf(path, sizeof(path), "/proc/%d/%s", caller->thread, name);
	return open(path, flags | O_CLOEXEC);
}

/* Returns what follows @label near the start of a file in the thread's /proc folder, or "". */
static const char *read_after(const struct caller *caller, const char *name, const char *label)
{
	static char text[256];
	int fd = open_in_proc(caller, name, O_RDONLY);
	ssize_t len = read(fd, text, sizeof(text) - 1);

	close(fd);
	text[len > 0 ? len : 0] = 0;
	return strstr(text, label) ? strstr(text, label) + strlen(label) : "";
}

/* Returns the ID of the thread's process, or 0 if it has gone. */
pid_t caller_process(const struct caller *caller)
{
	return parse_number(read_after(caller, "status", "\nTgid:\t"));
}

/* Returns the flags of the file in the first argument, with its descriptor's O_CLOEXEC. */
int caller_file_flags(const struct caller *caller)
{
	char name[24];

	snprintf(name, sizeof(name), "fdinfo/%d", (int)caller->args[0]);
	return strtol(read_after(caller, name, "flags:"), NULL, 8);
}

/* If the thread waits in a read, this loads the descriptor as its first argument. */
bool caller_load_waiting_read(struct caller *caller, size_t *len)
{
	/* read() and readv(), on arm64, on ARM and on x86-64. None is another call that waits. */
	static const unsigned char reads[] = { 63, 65, 3, 145, 0, 19 };
	unsigned char number;

	return sscanf(read_after(caller, "syscall", ""), "%hhu %" SCNx64 " %*x %zx", &number,
		      caller->args, len) == 3 &&
	       memchr(reads, number, sizeof(reads));
}

/* Describes the file in the first argument. */
bool caller_stat_file(const struct caller *caller, struct statx *file)
{
	char path[48];

	snprintf(path, sizeof(path), "/proc/%d/fd/%d", caller->thread, (int)caller->args[0]);
	/* Do not ask the server of a network file, because all other calls would wait for that. */
	return !statx(AT_FDCWD, path, AT_STATX_DONT_SYNC, STATX_TYPE | STATX_INO, file);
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
