// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes the supervisor an ancestor of the program, which two cases need. With
 * kernel.yama.ptrace_scope at 1, as on Ubuntu, a process without privileges may inspect only its
 * own descendants. And a container ends with its first process, which must therefore wait until
 * the program's last picture has been shown.
 *
 * The program then cannot be the process that the user started. That process stays as a proxy:
 * it passes signals to the program, and ends as the program ends. Its child is the supervisor,
 * and the supervisor's child is the program. The supervisor can thus outlive the proxy, as it
 * must for a program that leaves a daemon behind.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../common/options.h"
#include "ancestor.h"
#include "supervisor.h"

static pid_t proxy, program;
static int report_fd; /* the pipe on which the supervisor tells the proxy about the program */

bool ancestor_is_needed(void)
{
	int fd = open("/proc/sys/kernel/yama/ptrace_scope", O_RDONLY);
	char scope;
	bool is_restricted = read(fd, &scope, 1) == 1 && scope == '1';

	close(fd);
	return (is_restricted && (geteuid() || prctl(PR_CAPBSET_READ, CAP_SYS_PTRACE) < 1)) ||
	       (options.show_at_exit && !options.in_service);
}

static void report_number(int number)
{
	(void)!write(report_fd, &number, sizeof(number));
}

static int read_report(int fd)
{
	int number;

	if (read(fd, &number, sizeof(number)) != sizeof(number))
		errx(1, "the supervisor of the program has ended early");
	return number;
}

static __attribute__((noreturn)) void end_like(int status)
{
	sigset_t fatal;

	if (WIFEXITED(status))
		exit(WEXITSTATUS(status));

	/* A core dump of the proxy would replace the program's. */
	setrlimit(RLIMIT_CORE, &(struct rlimit){});
	signal(WTERMSIG(status), SIG_DFL);
	raise(WTERMSIG(status));
	sigemptyset(&fatal);
	sigprocmask(SIG_SETMASK, &fatal, NULL);
	exit(128 + WTERMSIG(status));
}

static __attribute__((noreturn)) void run_proxy(int reports)
{
	struct pollfd events[] = { { reports, POLLIN }, { .events = POLLIN } };
	struct signalfd_siginfo info;
	sigset_t passed_on;

	program = read_report(reports);

	/* These go to the whole process group, and the shell must see this process stop. */
	sigfillset(&passed_on);
	sigdelset(&passed_on, SIGTSTP);
	sigdelset(&passed_on, SIGTTIN);
	sigdelset(&passed_on, SIGTTOU);
	sigprocmask(SIG_SETMASK, &passed_on, NULL);
	events[1].fd = signalfd(-1, &passed_on, 0);

	while (poll(events, 2, -1) < 0 || !events[0].revents) {
		if (!events[1].revents || read(events[1].fd, &info, sizeof(info)) < 0)
			continue;
		/* The terminal's signals, such as Ctrl-C, have reached the program already. */
		if (info.ssi_code != SI_KERNEL || info.ssi_signo == SIGHUP)
			kill(program, info.ssi_signo);
	}
	end_like(read_report(reports));
}

/*
 * Splits this process into the proxy, the supervisor and the program. @sockets connect the last
 * two. Returns 0 in the program, and the program's ID in the supervisor, where @report becomes the
 * pipe to the proxy. It does not return in the proxy.
 */
pid_t ancestor_fork(const int sockets[2], int *report)
{
	int reports[2];
	pid_t child;

	proxy = getpid();
	child = pipe2(reports, O_CLOEXEC) ? -1 : fork();
	if (child > 0) {
		close(sockets[0]);
		close(sockets[1]);
		close(reports[1]);
		run_proxy(reports[0]);
	}
	if (!child) {
		/* Orphans must stay our descendants, and the proxy's death must wake us. */
		prctl(PR_SET_CHILD_SUBREAPER, 1);
		prctl(PR_SET_PDEATHSIG, SIGCHLD);
		child = fork();
	}
	if (child < 0)
		err(1, "cannot start the supervisor");

	if (child) {
		signal(SIGCHLD, SIG_DFL);
		report_fd = reports[1];
		report_number(child);
		*report = report_fd;
	}
	return child;
}

static void *reap_children(void *unused)
{
	sigset_t child_ended;
	pid_t child;
	int status;

	sigemptyset(&child_ended);
	sigaddset(&child_ended, SIGCHLD);
	while ((child = waitpid(-1, &status, WNOHANG)) >= 0) {
		if (child && child == program) {
			program = 0;
			supervisor_catch_up();
			report_number(status);
		}
		if (child)
			continue;

		/* SIGKILL is the one signal that ends the proxy without being passed on. */
		if (program && getppid() != proxy)
			kill(program, SIGKILL);
		sigwaitinfo(&child_ended, NULL);
	}
	return NULL;
}

/* Starts a thread in the supervisor, which reports the program's exit status to the proxy. */
void ancestor_watch_program(pid_t id, int report)
{
	pthread_t thread;

	program = id;
	report_fd = report;
	if (pthread_create(&thread, NULL, reap_children, NULL))
		exit(1);
}
