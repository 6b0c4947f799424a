// SPDX-License-Identifier: GPL-2.0-only
/*
 * A real chip keeps its state from one process to the next, as for a script of
 * i2cset commands. So this one is in a file that each of a user's processes
 * maps, and they and their threads take turns.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared.h"

static pthread_mutex_t process_lock = PTHREAD_MUTEX_INITIALIZER;

/*
 * Programs clear the panel in their signal handlers, so none may run meanwhile.
 * @shared is NULL for a turn at the process's own data alone.
 */
void shared_lock(struct thread_state *saved, struct shared *shared)
{
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &saved->signals);
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &saved->cancel);
	pthread_mutex_lock(&process_lock);
	if (shared && pthread_mutex_lock(&shared->lock) == EOWNERDEAD) {
		shared->stream.chip.received = 0;
		pthread_mutex_consistent(&shared->lock);
	}
}

void shared_unlock(const struct thread_state *saved, struct shared *shared)
{
	if (shared)
		pthread_mutex_unlock(&shared->lock);
	pthread_mutex_unlock(&process_lock);
	pthread_setcancelstate(saved->cancel, NULL);
	pthread_sigmask(SIG_SETMASK, &saved->signals, NULL);
}

static __thread struct thread_state saved_at_fork;

static void before_fork(void)
{
	shared_lock(&saved_at_fork, NULL);
}

static void after_fork(void)
{
	shared_unlock(&saved_at_fork, NULL);
}

/* A child must not inherit the lock from a thread that it does not have. */
static __attribute__((constructor)) void prepare_for_forks(void)
{
	pthread_atfork(before_fork, after_fork, after_fork);
}

static void init_shared(struct shared *shared, enum chip_kind kind)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
	pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
	pthread_mutex_init(&shared->lock, &attributes);
	chip_reset(&shared->stream.chip, kind);
	stream_end_frame(&shared->stream);
}

/* Anyone may have put a file there first. */
static bool is_private(int fd)
{
	struct stat file;

	return !fstat(fd, &file) && S_ISREG(file.st_mode) && file.st_uid == geteuid() &&
	       file.st_nlink == 1;
}

/* Without a file of this user's own, only forked children share the chip. NULL on failure. */
struct shared *shared_map(unsigned int bus, unsigned int address, enum chip_kind kind)
{
	struct shared *shared;
	char path[80];
	bool has_file;
	int fd;

	snprintf(path, sizeof(path), "/dev/shm/tinyoled-%u-%u-%04x-%u-%zu", geteuid(), bus, address,
		 kind, sizeof(*shared));
	fd = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	has_file = is_private(fd) && !flock(fd, LOCK_EX) && !ftruncate(fd, sizeof(*shared));

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE,
		      MAP_SHARED | (has_file ? 0 : MAP_ANONYMOUS), has_file ? fd : -1, 0);
	if (shared != MAP_FAILED && !shared->stream.shown.scan.rows)
		init_shared(shared, kind);
	if (fd >= 0) {
		flock(fd, LOCK_UN);
		close(fd);
	}
	return shared == MAP_FAILED ? NULL : shared;
}
