/* SPDX-License-Identifier: GPL-2.0-only */
/* Answers the system calls that the seccomp filter passes on. */
#pragma once

void supervisor_serve(int listener);
void supervisor_catch_up(void);
