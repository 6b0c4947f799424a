// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shares the emulated chip between processes. A real chip keeps its state from one process
 * to the next, which a script of i2cset commands relies on. So the state is in a file in
 * /dev/shm, which each of a user's processes maps.
 *
 * Each user has a file of their own, because whoever can write to one could make its readers
 * overrun their memory. Only root's file is trusted by other users.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "framebuffer.h"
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
		interpreter_drop_command(&shared->state.interpreter);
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
	pthread_mutex_init(&shared->timer_lock, &attributes);
	sem_init(&shared->deadline_was_set, true, 0);
	interpreter_reset(&shared->state.interpreter, kind);
}

/* Opens the file of the user @owner. Anyone can create files in /dev/shm, so it is checked. */
static int open_state_file(const struct driver *driver, size_t size, uid_t owner, int flags)
{
	struct stat file;
	char path[96];
	int fd;

	snprintf(path, sizeof(path), "/dev/shm/tinyoled-%u-%s-%u-%zu", owner,
		 strrchr(driver->folder, '/') + 1, driver->kind, size);
	fd = open(path, flags | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600);
	if (fd < 0)
		return -1;
	if (!fstat(fd, &file) && S_ISREG(file.st_mode) && file.st_uid == owner &&
	    file.st_nlink == 1)
		return fd;

	close(fd);
	return -1;
}

/* The file holds the picture, so only the group that may read the framebuffer may read it. */
static void let_others_read(int fd, const struct driver *driver)
{
	struct stat node;

	if (framebuffer_stat(driver, &node) && !fchown(fd, -1, node.st_gid))
		fchmod(fd, 0600 | (node.st_mode & 0044));
}

/*
 * Maps the state of a panel, and returns NULL on failure. If the file cannot be used, the
 * memory is anonymous, and only forked children share it.
 */
struct shared *shared_map(const struct driver *driver)
{
	int fd = open_state_file(driver, sizeof(struct shared), geteuid(), O_RDWR | O_CREAT);
	bool has_file = fd >= 0 && !flock(fd, LOCK_EX) && !ftruncate(fd, sizeof(struct shared));
	struct shared *shared;

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE,
		      MAP_SHARED | (has_file ? 0 : MAP_ANONYMOUS), has_file ? fd : -1, 0);
	/* A new file is all zeros, and an initialised chip never scans zero rows. */
	if (shared != MAP_FAILED &&
	    !interpreter_stream(&shared->state.interpreter)->shown.scan.rows)
		init_shared(shared, driver->kind);
	if (has_file && !geteuid())
		let_others_read(fd, driver);
	if (fd >= 0) {
		flock(fd, LOCK_UN);
		close(fd);
	}
	return shared == MAP_FAILED ? NULL : shared;
}

/* Maps the register of a multiplexer in the same way. It begins as 0. */
atomic_uchar *shared_map_byte(const struct driver *device)
{
	int fd = open_state_file(device, 1, geteuid(), O_RDWR | O_CREAT);
	bool has_file = fd >= 0 && !ftruncate(fd, 1);
	void *byte = mmap(NULL, 1, PROT_READ | PROT_WRITE,
			  MAP_SHARED | (has_file ? 0 : MAP_ANONYMOUS), has_file ? fd : -1, 0);

	if (fd >= 0)
		close(fd);
	return byte == MAP_FAILED ? NULL : byte;
}

/*
 * Takes over root's state if root was the last to use the panel. A service often initialises
 * the chip at boot, and a user's script then only draws. Call with the locks held.
 */
void shared_inherit_from_root(struct shared *shared, const struct driver *driver)
{
	static struct panel_state roots;
	int fd = geteuid() ? open_state_file(driver, sizeof(*shared), 0, O_RDONLY) : -1;

	if (fd < 0)
		return;

	if (pread(fd, &roots, sizeof(roots), offsetof(struct shared, state)) == sizeof(roots) &&
	    roots.used_at > shared->state.used_at) {
		shared->state = roots;
		interpreter_drop_command(&shared->state.interpreter);
	}
	close(fd);
}
