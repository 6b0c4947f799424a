// SPDX-License-Identifier: GPL-2.0-only
/*
 * The second of the two ways in which `tinyoled run` catches a program's calls. It works for
 * programs that do not use libc's symbols, or use no libc at all.
 *
 * A seccomp filter (filter.c) stops the program in each call that might be for the bus, and
 * the kernel notifies a supervising process (supervisor.c). If the call is for the panel, the
 * supervisor carries it out (calls.c) and supplies its result.
 *
 * This file starts both. The process that the user started becomes the program, so its ID, its
 * signals and its exit status are the program's own. The supervisor runs in the background with
 * all signals blocked, and ends after the last process that has the filter. On systems where
 * that cannot work, ancestor.c arranges the processes in another way.
 */

#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../panel/files.h"
#include "ancestor.h"
#include "caller.h"
#include "filter.h"
#include "start.h"
#include "supervisor.h"

/* This is set for a supervised program. `tinyoled doctor` looks for it too. */
#define MARK "TINYOLED_SUPERVISED"

enum { PROGRAMS_END, SUPERVISORS_END };

/* These avoid read() and write(), which would wait for a supervisor once the filter is in place. */
static void send_number(int socket, int number)
{
	send(socket, &number, sizeof(number), MSG_NOSIGNAL);
}

static int receive_number(int socket)
{
	int number;

	return recv(socket, &number, sizeof(number), 0) == sizeof(number) ? number : -EPIPE;
}

/*
 * Copies a file whose number the program sends, and reports whether that worked. Returns the
 * copy, or ends the supervisor.
 */
static int take_file(int socket, pid_t program)
{
	struct caller caller = { program, .memory = -1 };
	int fd = receive_number(socket);

	if (fd >= 0)
		fd = caller_open_memory(&caller) ? caller_copy_file(&caller, program, fd) : -errno;
	caller_close_memory(&caller);
	send_number(socket, fd);
	if (fd < 0)
		exit(1);
	return fd;
}

static void give_file(int socket, int fd)
{
	int result;

	send_number(socket, fd);
	result = receive_number(socket);
	close(fd);
	if (result < 0)
		errx(1, "the kernel does not let tinyoled inspect the program (%s); %s",
		     strerror(-result), "put sudo first, or give Docker --cap-add SYS_PTRACE");
}

static __attribute__((noreturn)) void run_supervisor(int socket, pid_t program, int report)
{
	int listener;

	setsid();
	close(take_file(socket, program));
	listener = take_file(socket, program);

	/* Move the files that are still needed to the lowest numbers. Ours are all above 2. */
	dup2(listener, 0);
	dup2(report < 0 ? listener : report, 1);
	release_files_from(2);
	if (report >= 0)
		ancestor_watch_program(program, 1);
	supervisor_serve(0);

	/* The process lives on until a timer thread has shown the last frame. */
	pthread_exit(NULL);
}

/* Returns 0 in the program, and the program's ID in the supervisor, which is not its child. */
static pid_t fork_into_background(void)
{
	pid_t program = getpid(), child = fork();

	if (child < 0)
		err(1, "cannot start the supervisor");
	if (child) {
		waitpid(child, NULL, 0);
		return 0;
	}
	if (fork())
		_exit(0);
	return program;
}

/*
 * A program's closed standard files would be taken by the files that are opened here, and the
 * supervisor moves its own to those numbers. So they are filled until the program starts.
 */
static void fill_standard_files(void)
{
	int fd;

	do
		fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

/* Some programs look for their own name in the list of processes, so as not to run twice. */
static void erase_words(char **words)
{
	for (; *words; words++)
		memset(*words, 0, strlen(*words));
}

/* Returns in the process that is to become the program, or exits with a message. */
void start_supervisor(char **command)
{
	int ends[2], report = -1, listener;
	sigset_t all, original;
	pid_t program;

	/* A process can have only one supervisor, and this one has ours already. */
	if (getenv(MARK) && prctl(PR_GET_SECCOMP) == SECCOMP_MODE_FILTER)
		return;

	fill_standard_files();
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		err(1, "cannot start the supervisor");

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &original);
	program = ancestor_is_needed() ? ancestor_fork(ends, &report) : fork_into_background();
	close(ends[program ? PROGRAMS_END : SUPERVISORS_END]);
	if (program) {
		erase_words(command);
		run_supervisor(ends[SUPERVISORS_END], program, report);
	}

	/* Try with any file first. Under a filter with no supervisor, no error could be printed. */
	give_file(ends[PROGRAMS_END], dup(ends[PROGRAMS_END]));
	listener = filter_install();
	if (listener < 0)
		err(1, "this system does not allow the seccomp filter that the program needs");
	give_file(ends[PROGRAMS_END], listener);

	setenv(MARK, "1", true);
	sigprocmask(SIG_SETMASK, &original, NULL);
}
