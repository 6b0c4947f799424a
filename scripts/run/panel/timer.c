// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shows an unfinished frame when its deadline passes.
 *
 * The program may end before that, and in many ways: by exit(), _exit(), exec or a signal. The
 * frame cannot simply be shown then, because the next process may send the rest of it, as in a
 * script of i2cset commands. So the timer is a process of its own, in a session of its own and
 * with all signals blocked. It is started when first needed, and ends when the program has
 * ended and no frame is unfinished.
 *
 * If that process cannot be started, or cannot map the same state, a thread takes its place. So
 * it does in a service, where systemd could not tell which of two processes is the main one.
 */

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../common/clock.h"
#include "../common/files.h"
#include "../common/options.h"
#include "timer.h"

/* The timer sleeps in steps, because another write may bring the deadline forward. */
#define STEP_NS (20 * MS)

char timer_helper_path[PATH_MAX];

/* Shows unfinished frames until there is none. It returns with both locks held. */
static void lock_when_idle(struct panel *panel, struct thread_state *saved)
{
	shared_lock(saved, panel->shared);
	while (panel->shared->deadline) {
		int64_t deadline = panel->shared->deadline;

		if (deadline <= now()) {
			panel_show_unfinished(panel);
			return;
		}
		shared_unlock(saved, panel->shared);
		sleep_until(deadline < now() + STEP_NS ? deadline : now() + STEP_NS);
		shared_lock(saved, panel->shared);
	}
}

static void *run_timer_thread(void *context)
{
	struct panel *panel = context;
	struct thread_state saved;

	lock_when_idle(panel, &saved);
	panel->timer_thread_pid = 0;
	shared_unlock(&saved, panel->shared);
	return NULL;
}

/* The thread inherits the blocked signals, so it never receives the program's. */
static void start_timer_thread(struct panel *panel)
{
	pthread_t thread;

	if (panel->timer_thread_pid == getpid())
		return;

	if (pthread_create(&thread, NULL, run_timer_thread, panel)) {
		panel_show_unfinished(panel);
		return;
	}
	pthread_detach(thread);
	panel->timer_thread_pid = getpid();
}

/* The kernel releases the lock when its holder dies, so it shows whether a timer process runs. */
static bool try_timer_lock(struct shared *shared)
{
	int error = pthread_mutex_trylock(&shared->timer_lock);

	if (error == EOWNERDEAD)
		error = pthread_mutex_consistent(&shared->timer_lock);
	return !error;
}

static bool timer_process_is_running(struct shared *shared)
{
	if (!try_timer_lock(shared))
		return true;

	pthread_mutex_unlock(&shared->timer_lock);
	return false;
}

static atomic_bool program_has_ended;

static void *wait_for_program(void *panel)
{
	poll(&(struct pollfd){ STDIN_FILENO, POLLIN }, 1, -1);
	program_has_ended = true;
	sem_post(&((struct panel *)panel)->shared->deadline_was_set);
	return NULL;
}

/* The timer process. Closing its inherited files tells start_timer_process() that it is ready. */
int timer_process_main(unsigned int bus, unsigned int address, pid_t program)
{
	struct panel *panel = panel_find(bus, address);
	struct thread_state saved;
	pthread_t thread;

	if (!panel || !try_timer_lock(panel->shared))
		return 1;

	/* A pidfd becomes readable when its process has ended. */
	program_has_ended = dup2(syscall(__NR_pidfd_open, program, 0), STDIN_FILENO) < 0 ||
			    pthread_create(&thread, NULL, wait_for_program, panel);
	release_files_from(STDOUT_FILENO);

	for (;;) {
		lock_when_idle(panel, &saved);
		if (program_has_ended)
			break;
		shared_unlock(&saved, panel->shared);
		sem_wait(&panel->shared->deadline_was_set);
	}
	pthread_mutex_unlock(&panel->shared->timer_lock);
	shared_unlock(&saved, panel->shared);
	return 0;
}

struct launch {
	char *argv[6];
	int ready_fd;
};

/* Runs in a short-lived child, so that the timer is not a child of the program. */
static int launch_helper(void *context)
{
	struct launch *launch = context;

	setsid();
	fcntl(launch->ready_fd, F_SETFD, 0);
	if (!vfork()) {
		execve(launch->argv[0], launch->argv, (char *[]){ NULL });
		syscall(SYS_exit, 1);
	}
	return 0;
}

/*
 * This uses clone() with no exit signal, because the program must not get a SIGCHLD, or a child
 * from wait(), that it does not know of. The process's lock protects the stack.
 */
static void start_timer_process(const struct panel *panel)
{
	static char stack[32 * 1024] __attribute__((aligned(16)));
	char bus[12], address[12], program[12], unused;
	struct launch launch = { { timer_helper_path, "timer", bus, address, program } };
	int ready[2];
	pid_t child;

	if (pipe2(ready, O_CLOEXEC))
		return;

	snprintf(bus, sizeof(bus), "%u", panel->bus);
	snprintf(address, sizeof(address), "%u", panel->address);
	snprintf(program, sizeof(program), "%d", getpid());
	launch.ready_fd = ready[1];
	child = clone(launch_helper, stack + sizeof(stack), CLONE_VM | CLONE_VFORK, &launch);
	if (child > 0)
		waitpid(child, NULL, __WCLONE);

	close(ready[1]);
	while (read(ready[0], &unused, 1) < 0 && errno == EINTR)
		;
	close(ready[0]);
}

/* Makes sure that something watches the deadline. Call with both locks held. */
void timer_start(struct panel *panel, bool is_new_deadline)
{
	struct shared *shared = panel->shared;

	if (timer_helper_path[0] && !options.in_service && !panel->needs_timer_thread &&
	    !timer_process_is_running(shared)) {
		start_timer_process(panel);
		panel->needs_timer_thread = !timer_process_is_running(shared);
	}

	if (!timer_process_is_running(shared))
		start_timer_thread(panel);
	else if (is_new_deadline)
		sem_post(&shared->deadline_was_set);
}

/* Shows an unfinished frame now, if its timer might not outlive the program. */
void timer_before_exit(struct panel *panel)
{
	if (options.show_at_exit || panel->timer_thread_pid == getpid())
		panel_show_unfinished(panel);
}
