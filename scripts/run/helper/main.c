// SPDX-License-Identifier: GPL-2.0-only
/*
 * tinyoled-run-helper, which does the two jobs of `tinyoled run` that need a process:
 *
 *   tinyoled-run-helper supervise PATH NAME [ARGUMENT...]
 *     Runs the program at PATH under a seccomp filter, with NAME as its argv[0].
 *     `tinyoled run --service` writes this form into unit files, so it must keep working.
 *
 *   tinyoled-run-helper timer BUS ADDRESS PROCESS
 *     Shows the frames that a program leaves unfinished. ../panel/timer.c starts this.
 *
 * The filter (filter.c) is for programs that go round libc. It stops the program in each I2C
 * ioctl, and the kernel notifies a supervising process (supervisor.c). If the call is for the
 * panel, that carries it out (calls.c). Reads and writes reach it through a socket (stand_in.c).
 *
 * This file starts both. The process that the user started becomes the program, so its ID, its
 * signals and its exit status are the program's own. The supervisor runs in the background with
 * all signals blocked, and ends after the last process that has the filter. On systems where
 * that cannot work, ancestor.c arranges the processes in another way.
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../common/files.h"
#include "../common/options.h"
#include "../panel/timer.h"
#include "ancestor.h"
#include "caller.h"
#include "filter.h"
#include "supervisor.h"

/* This is set for a supervised program. `tinyoled doctor` looks for it too. */
#define MARK "TINYOLED_SUPERVISED"
/* If the supervisor and its standby are killed together, only a restart saves a service's fan. */
#define WATCHER "read ended || /bin/systemctl --no-block try-restart -- \"$TINYOLED_SERVICE\""

enum { PROGRAMS_END, SUPERVISORS_END };

/* The supervisor's side of give_file(). Returns the copy, or a negative error code. */
static int take_file(int socket, pid_t program)
{
	struct caller caller = { program, .memory = -1 };
	int fd;

	if (read(socket, &fd, sizeof(fd)) != sizeof(fd))
		return -EPIPE;

	fd = caller_open_memory(&caller) ? caller_copy_file(&caller, program, fd) : -errno;
	close(caller.memory);
	send(socket, &fd, sizeof(fd), MSG_NOSIGNAL);
	return fd;
}

/* Lets the supervisor copy a file, and closes it. Returns 0, or an error number. */
static int give_file(int socket, int fd)
{
	int result = -EPIPE;

	if (send(socket, &fd, sizeof(fd), MSG_NOSIGNAL) > 0)
		(void)!read(socket, &result, sizeof(result));
	close(fd);
	return result < 0 ? -result : 0;
}

static void write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	(void)!write(fd, text, strlen(text));
	close(fd);
}

/*
 * systemd finds the main process of a forking service only if that is alone in its control group.
 * In a group below it, the supervisor is not counted, but is still stopped with the service.
 */
static void enter_own_control_group(void)
{
	FILE *file = fopen("/proc/self/cgroup", "r");
	char group[256], path[320];

	if (file && fscanf(file, "0::%255[^\n]", group) == 1) {
		snprintf(path, sizeof(path), "/sys/fs/cgroup%s/tinyoled", group);
		mkdir(path, 0755);
		write_text(strcat(path, "/cgroup.procs"), "0");
	}
	if (file)
		fclose(file);
}

static __attribute__((noreturn)) void run_supervisor(int socket, pid_t program, int report)
{
	int listener;

	setsid();
	/* systemd stops a whole service if the kernel ends one of its processes to free memory. */
	write_text("/proc/self/oom_score_adj", "-1000");
	if (options.in_service)
		enter_own_control_group();
	close(take_file(socket, program));
	listener = take_file(socket, program);

	/* Move the files that are still needed to the lowest numbers. Ours are all above 2. */
	dup2(listener < 0 ? socket : listener, 0);
	dup2(report < 0 ? 0 : report, 1);
	dup2(0, STDERR_FILENO); /* or a bus could get this number, and our warnings with it */
	release_files_from(3);
	if (report >= 0)
		ancestor_watch_program(program, 1);
	if (listener >= 0) {
		FILE *watcher = getenv("TINYOLED_SERVICE") ? popen(WATCHER, "w") : NULL;

		supervisor_serve(0);
		if (watcher)
			dprintf(fileno(watcher), "ended\n");
	}

	/* The process lives on until a timer thread has shown the last frame. */
	pthread_exit(NULL);
}

/* Returns 0 in the program, and the program's ID in the supervisor, which is not its child. */
static pid_t fork_into_background(void)
{
	pid_t program = getpid(), child = fork();

	if (child > 0)
		waitpid(child, NULL, 0);
	if (child)
		return 0;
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

static void put_under_filter(int socket)
{
	/* Try with any file first, because a filter cannot be removed again. */
	int error = give_file(socket, dup(socket)), listener = error ? -1 : filter_install();

	if (error)
		warnx("warning: the kernel does not let tinyoled inspect the program (%s); %s",
		      strerror(error), "put sudo first, or give Docker --cap-add SYS_PTRACE");
	else if (listener < 0 && errno != EBUSY)
		warn("warning: this system refuses the seccomp filter that the program needs");
	else if (listener >= 0 && !give_file(socket, listener))
		setenv(MARK, "1", true);
}

/* Returns in the process that is to become the program, also if that cannot be supervised. */
static void start_supervisor(char **command)
{
	int ends[2] = { -1, -1 }, report = -1;
	sigset_t all, original;
	pid_t program;

	/* A process can have only one supervisor. Without the mark, EBUSY says that it has one. */
	if (getenv(MARK) && prctl(PR_GET_SECCOMP) == SECCOMP_MODE_FILTER)
		return;

	fill_standard_files();
	socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends);
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &original);
	program = ancestor_is_needed() ? ancestor_fork(ends, &report) : fork_into_background();
	close(ends[program ? PROGRAMS_END : SUPERVISORS_END]);
	if (program) {
		erase_words(command);
		run_supervisor(ends[SUPERVISORS_END], program, report);
	}

	put_under_filter(ends[PROGRAMS_END]);
	sigprocmask(SIG_SETMASK, &original, NULL);
}

int main(int argc, char **argv)
{
	/* Error messages begin with this, and users know only the command. */
	program_invocation_short_name = "tinyoled";

	if (argc == 5 && !strcmp(argv[1], "timer"))
		return timer_process_main(parse_number(argv[2]), parse_number(argv[3]),
					  parse_number(argv[4]));
	if (argc < 4 || strcmp(argv[1], "supervise"))
		errx(2, "this is a part of 'tinyoled run', and is not meant to be run by hand");

	start_supervisor(argv + 2);
	execvp(argv[2], argv + 3);
	err(1, "%s", argv[2]);
}
