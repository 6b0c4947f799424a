// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shares the emulated chip between processes. A real chip keeps its state from one process
 * to the next, which a script of i2cset commands relies on. So the state is in a file in
 * /dev/shm, which each of a user's processes maps.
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
 * Takes the process's lock, and then that of @shared unless it is NULL. Signals are blocked
 * until shared_unlock(), because programs often clear the panel in a signal handler, which
 * would deadlock.
 */
void shared_lock(struct thread_state *saved, struct shared *shared)
{
	sigset_t all;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &saved->signals);
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &saved->cancel);
	pthread_mutex_lock(&process_lock);
	/* If the last holder died, drop any command that it left half sent. */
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

/* Holds the lock across fork(). A child must not inherit it locked by a thread that it lacks. */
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

/* Anyone can create files in /dev/shm, so check that this one is really the user's own. */
static bool is_private(int fd)
{
	struct stat file;

	return !fstat(fd, &file) && S_ISREG(file.st_mode) && file.st_uid == geteuid() &&
	       file.st_nlink == 1;
}

/*
 * Maps the state of a panel, and returns NULL on failure. If the file cannot be used, the
 * memory is anonymous, and only forked children share it.
 */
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
	/* A new file is all zeros, and an initialised chip never scans zero rows. */
	if (shared != MAP_FAILED && !shared->stream.shown.scan.rows)
		init_shared(shared, kind);
	if (fd >= 0) {
		flock(fd, LOCK_UN);
		close(fd);
	}
	return shared == MAP_FAILED ? NULL : shared;
}
