/* SPDX-License-Identifier: GPL-2.0-only */
/* Makes the supervisor an ancestor of the program, for kernels that require it. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

bool ancestor_is_needed(void);
pid_t ancestor_fork(const int sockets[2], int *report);
void ancestor_watch_program(pid_t program, int report);
