/* SPDX-License-Identifier: GPL-2.0-only */
/* Puts this process under a seccomp filter, and starts the supervisor for it. */
#ifndef RUN_START_H
#define RUN_START_H

void start_supervisor(char **command);

#endif
