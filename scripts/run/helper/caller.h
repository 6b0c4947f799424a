/* SPDX-License-Identifier: GPL-2.0-only */
/* Reaches the files and the memory of the thread that has made a system call. */
#pragma once

#include <linux/seccomp.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

struct caller {
	pid_t thread;
	unsigned int word_size; /* of its pointers and its longs, in bytes */
	uint64_t args[3];
	int memory; /* its /proc/N/mem, or -1 */
};

struct caller caller_of(const struct seccomp_notif *request);
pid_t caller_process(const struct caller *caller);
bool caller_load_waiting_read(struct caller *caller, size_t *len);

bool caller_stat_file(const struct caller *caller, struct statx *file);
int caller_file_flags(const struct caller *caller);
int caller_copy_file(const struct caller *caller, pid_t process, int fd);

bool caller_open_memory(struct caller *caller);
bool caller_read(const struct caller *caller, uint64_t address, void *buffer, size_t size);
bool caller_write(const struct caller *caller, uint64_t address, const void *buffer, size_t size);
uint64_t caller_word(const struct caller *caller, const uint8_t *bytes);
