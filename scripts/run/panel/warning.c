// SPDX-License-Identifier: GPL-2.0-only
/*
 * A warning waits here until the program's call returns. Only the code that caught that call
 * knows where the program's standard error is, which may be in another process.
 */

#include <stdatomic.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "warning.h"

static const char *_Atomic pending, *_Atomic last_raised;

/* @line must be a string constant. Raising the same one again does nothing. */
void warning_raise(const char *line)
{
	if (atomic_exchange(&last_raised, line) != line)
		pending = line;
}

bool warning_is_pending(void)
{
	return pending;
}

void warning_print(int fd)
{
	const char *line = atomic_exchange(&pending, NULL);

	if (line)
		syscall(SYS_write, fd, line, strlen(line));
}
