/* SPDX-License-Identifier: GPL-2.0-only */
/* Lets a background process drop what it has inherited from the program. */
#pragma once

#include <sys/syscall.h>
#include <unistd.h>

/*
 * Closes all files from @first on, or whoever reads the program's output would wait for this
 * process too. It also leaves the current folder, which could otherwise not be unmounted.
 */
static inline void release_files_from(int first)
{
	if (syscall(__NR_close_range, first, ~0U, 0))
		for (long fd = first, limit = sysconf(_SC_OPEN_MAX); fd < limit; fd++)
			close(fd);
	(void)!chdir("/");
}
