/* SPDX-License-Identifier: GPL-2.0-only */
/* The seccomp filter, and the system calls that it sends to the supervisor. */
#ifndef RUN_FILTER_H
#define RUN_FILTER_H

#include <linux/seccomp.h>

enum call_kind {
	CALL_WRITE,
	CALL_READ,
	CALL_IOCTL,
	CALL_WRITEV,
	CALL_READV,
	CALL_PWRITE,
	CALL_PREAD,
	CALL_OPENAT,
	CALL_OPEN,
	CALL_EXIT_GROUP,
	CALL_KIND_COUNT
};

int filter_install(void);
enum call_kind filter_call_kind(const struct seccomp_data *data);

#endif
