// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shares the emulated chip between processes. A real chip keeps its state from one process
 * to the next, which a script of i2cset commands relies on. So the state is in a file, which
 * each of a user's processes maps.
 *
 * Each user has a file of their own, because whoever can write to one could make its readers
 * overrun their memory. Only root's file is trusted by other users. Nothing that another user
 * does, and no full file system, may hold a program up or end it.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared.h"

#define ROOTS_FOLDER "/run/tinyoled"
#define USERS_FOLDER "/dev/shm"
#define PATH_SIZE    96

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

static void init_shared(struct shared *shared, int kind)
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

/*
 * Opens the file of the user @owner, or returns -1 with the name that it should get in @path.
 * Anyone can create files in the users' folder, so names that others have taken are passed over.
 */
static int open_state_file(const struct driver *driver, size_t size, uid_t owner, char *path)
{
	struct stat file;

	for (unsigned int attempt = 0;; attempt++) {
		snprintf(path, PATH_SIZE, "%s/tinyoled-%u-%s-%u-%zu-%u",
			 owner ? USERS_FOLDER : ROOTS_FOLDER, owner,
			 strrchr(driver->folder, '/') + 1, driver->kind, size, attempt);
		if (lstat(path, &file))
			return -1;
		if (S_ISREG(file.st_mode) && file.st_uid == owner && file.st_nlink == 1)
			return open(path, (owner == geteuid() ? O_RDWR : O_RDONLY) | O_CLOEXEC);
	}
}

/* The file gets its name only when it is whole, so it needs no lock, and no more space later. */
static void create_state_file(const struct driver *driver, const void *initial, size_t size,
			      const char *path)
{
	struct stat node;
	char unnamed[32];
	int fd;

	if (!geteuid() && !mkdir(ROOTS_FOLDER, 0755))
		chmod(ROOTS_FOLDER, 0755);
	fd = open(geteuid() ? USERS_FOLDER : ROOTS_FOLDER, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600);
	if (fd < 0)
		return;

	/* The file holds the picture, so only those who may read the framebuffer may read it. */
	if (!geteuid() && !stat(driver->node, &node) && !fchown(fd, -1, node.st_gid))
		fchmod(fd, 0600 | (node.st_mode & 0044));
	snprintf(unnamed, sizeof(unnamed), "/proc/self/fd/%d", fd);
	if (write(fd, initial, size) == size)
		(void)!linkat(AT_FDCWD, unnamed, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
	close(fd);
}

/*
 * Maps the state of a panel, or with a @size of 1 the register of a multiplexer. Returns NULL on
 * failure. If no file can be used, the memory is anonymous, and only forked children share it.
 */
void *shared_map(const struct driver *driver, size_t size)
{
	int access = PROT_READ | PROT_WRITE, fd;
	void *memory = mmap(NULL, size, access, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	char path[PATH_SIZE];

	if (memory == MAP_FAILED)
		return NULL;
	if (size == sizeof(struct shared))
		init_shared(memory, driver->kind);

	fd = open_state_file(driver, size, geteuid(), path);
	if (fd < 0) {
		create_state_file(driver, memory, size, path);
		fd = open_state_file(driver, size, geteuid(), path);
	}
	if (fd >= 0) {
		memory = mmap(memory, size, access, MAP_SHARED | MAP_FIXED, fd, 0);
		close(fd);
	}
	return memory == MAP_FAILED ? NULL : memory;
}

/*
 * Takes over root's state if root was the last to use the panel. A service often initialises
 * the chip at boot, and a user's script then only draws. Call with the locks held.
 */
void shared_inherit_from_root(struct shared *shared, const struct driver *driver)
{
	static struct panel_state roots;
	char path[PATH_SIZE];
	int fd = geteuid() ? open_state_file(driver, sizeof(*shared), 0, path) : -1;

	if (fd < 0)
		return;

	if (pread(fd, &roots, sizeof(roots), offsetof(struct shared, state)) == sizeof(roots) &&
	    roots.used_at > shared->state.used_at) {
		shared->state = roots;
		interpreter_drop_command(&shared->state.interpreter);
	}
	close(fd);
}
