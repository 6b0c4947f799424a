// SPDX-License-Identifier: GPL-2.0-only
/* Unloads the driver at the first moment that the kernel allows it. */

#include "guest.h"

#include <sched.h>
#include <signal.h>
#include <sys/syscall.h>
#include <sys/wait.h>

/* Longer than an unload takes if it waits for nobody. */
#define HOG_NS 50000000

/* After this many polls of the use count, the sleep between them grows by a microsecond. */
#define POLLS_PER_STEP 5000

static bool module_in_use(void)
{
	struct blob count = must_read("/sys/module/tinyoled/refcnt");
	bool in_use = atoi(count.bytes);

	free(count.bytes);
	return in_use;
}

static pid_t start_client(const char *fb)
{
	int ready[2];
	pid_t pid;
	char *map;

	if (pipe(ready))
		err(1, "pipe");
	pid = fork();
	if (pid) {
		close(ready[1]);
		if (read(ready[0], &(char){ 0 }, 1) != 1)
			errx(1, "the client did not start");
		return pid;
	}

	map = mmap(NULL, 4096, PROT_WRITE, MAP_SHARED, open(fb, O_RDWR), 0);
	if (map == MAP_FAILED)
		err(1, "%s", fb);
	*map = -1;
	if (write(ready[1], "", 1) == 1)
		pause();
	_exit(1);
}

/* Keeps a client of the lowest priority from running, from the moment that the pipe has a byte. */
static void start_hog(int go)
{
	if (fork())
		return;

	if (read(go, &(char){ 0 }, 1) == 1)
		for (int64_t end = now_ns() + HOG_NS; now_ns() < end;)
			;
	_exit(0);
}

/*
 * Unbinds the panel under a client that has FB mapped, and kills the client. While
 * that exits, it is interrupted every few microseconds by an attempt to unload.
 * Once the module's use count allows that, the client gets almost no CPU time, so
 * it is still where it was when the module's code is freed.
 */
int unload_main(char **args)
{
	pid_t client = start_client(args[0]);
	int go[2], status;

	if (print_to(args[1], "%s", args[2]) || pipe(go))
		err(1, "%s", args[1]);

	start_hog(go[0]);
	sched_setscheduler(client, SCHED_IDLE, &(struct sched_param){});
	sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 });
	kill(client, SIGKILL);

	/* A sleep that is shorter than the kernel's task switch starves the client, so it grows. */
	for (int polls = 0; module_in_use(); polls++)
		usleep(atoi(args[3]) + polls / POLLS_PER_STEP);

	if (write(go[1], "", 1) != 1 || syscall(SYS_delete_module, "tinyoled", O_NONBLOCK))
		err(1, "delete_module");

	while (wait(&status) > 0)
		;
	return 0;
}
