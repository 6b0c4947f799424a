/* SPDX-License-Identifier: GPL-2.0-only */
/* The seccomp filter, and the system calls that it sends to the supervisor. */
#pragma once

#include <linux/seccomp.h>

enum call_kind { CALL_IOCTL, CALL_PREAD, CALL_PWRITE };

int filter_install(void);
enum call_kind filter_call_kind(const struct seccomp_data *data);
