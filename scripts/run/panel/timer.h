/* SPDX-License-Identifier: GPL-2.0-only */
/* Shows an unfinished frame when its deadline passes, even if the program has ended. */
#pragma once

#include "panel.h"

/* The path of tinyoled-run-helper. If it is empty, the timer is a thread of this process. */
extern char timer_helper_path[];

void timer_start(struct panel *panel, bool is_new_deadline);
void timer_before_exit(struct panel *panel);
int timer_process_main(unsigned int bus, unsigned int address, pid_t program);
