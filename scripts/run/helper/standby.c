// SPDX-License-Identifier: GPL-2.0-only
/*
 * Without a supervisor, every I2C ioctl of the program would fail, also those for a fan. So a
 * second process waits for the supervisor to end. The two share one table of descriptors, and
 * so lose neither the filter's listener nor the stand-ins, with the calls that wait in them.
 */

#include <poll.h>
#include <sched.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../shared/shared.h"
#include "standby.h"

/* Returns in a new supervisor. That needs fork(), since libc knows nothing of a raw clone(). */
static void stand_by(int supervisor, int listener)
{
	struct pollfd filter = { listener };
	pid_t child;

	poll(&(struct pollfd){ supervisor, POLLIN }, 1, -1);
	if (poll(&filter, 1, 0) > 0)
		_exit(0); /* The program has ended. */
	while ((child = fork()) < 0)
		sleep(1);
	if (child)
		_exit(0);
}

/*
 * Starts a standby unless one is running. Returns true in a process that has just taken over,
 * which has no other threads yet.
 */
bool standby_keep(int listener)
{
	static pid_t standby;
	static int supervisor = -1;
	struct thread_state saved;

	if (standby > 0 && !waitpid(standby, NULL, WNOHANG | __WCLONE))
		return false;

	close(supervisor);
	supervisor = syscall(__NR_pidfd_open, getpid(), 0);
	/* The copy must not inherit the lock from a thread that it lacks. */
	shared_lock(&saved, NULL);
	standby = syscall(SYS_clone, CLONE_FILES, 0, 0, 0, 0);
	shared_unlock(&saved, NULL);
	if (standby)
		return false;

	stand_by(supervisor, listener);
	return true;
}
