/* SPDX-License-Identifier: GPL-2.0-only */
/* Tells the user, once, why a program cannot work as it is. */
#ifndef RUN_WARNING_H
#define RUN_WARNING_H

#include <stdbool.h>

void warning_raise(const char *line);
bool warning_is_pending(void);
void warning_print(int fd);

#endif
