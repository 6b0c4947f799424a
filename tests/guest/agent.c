// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serves the host over a virtio port. A request is three words (operation,
 * length of the argument, length of the data) and those two strings. A reply
 * is a status, a length and that many bytes.
 */

#include "guest.h"

#include <glob.h>
#include <poll.h>
#include <sched.h>
#include <sys/wait.h>

#define OUTPUT		"/tmp/.output"
#define PORT_DRIVER	"/sys/bus/virtio/drivers/virtio_console"

static int port;
static bool spin;

/*
 * With QEMU's instruction counting an idle guest skips ahead in time. Spinning
 * at the lowest priority keeps the clock slow while the host thinks.
 */
static void move(void *buf, size_t len, bool out)
{
	while (len) {
		ssize_t done = out ? write(port, buf, len) : read(port, buf, len);

		if (done > 0) {
			buf += done;
			len -= done;
		} else if (!spin) {
			poll(&(struct pollfd){ port, out ? POLLOUT : POLLIN }, 1, 100);
		}
	}
}

static char *receive(size_t len)
{
	char *buf = calloc(1, len + 1);

	move(buf, len, false);
	return buf;
}

/* Output goes to a file, which a command left in the background cannot hold up. */
static int execute(const char *command, struct blob *output)
{
	int status;
	pid_t pid;

	unlink(OUTPUT);
	pid = vfork();
	if (!pid) {
		dup2(open(OUTPUT, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600), 1);
		dup2(1, 2);
		execl("/bin/sh", "sh", "-ec", command, NULL);
		_exit(127);
	}
	while (wait(&status) != pid)	/* as init, it also buries orphans */
		;
	read_file(OUTPUT, output);
	return status;
}

static void new_messages(int kmsg, struct blob *output)
{
	FILE *all = open_memstream(&output->bytes, &output->len);
	char record[8192];
	ssize_t len;

	while ((len = read(kmsg, record, sizeof(record))) > 0 || errno == EPIPE)
		fwrite(record, 1, len > 0 ? len : 0, all);
	fclose(all);
}

static void open_port(void)
{
	glob_t found;

	for (port = -1; port < 0; usleep(1000))
		if (!glob("/dev/vport*", 0, NULL, &found))
			port = open(found.gl_pathv[0], O_RDWR | O_NONBLOCK | O_CLOEXEC);
}

/* In Linux 7.3 the port does not survive a resume, so start its driver afresh. */
static int suspend(struct blob *output)
{
	int error = print_to("/sys/power/state", "freeze");

	close(port);
	execute("cd " PORT_DRIVER "; set virtio*; echo $1 > unbind; echo $1 > bind", output);
	open_port();
	return error;
}

static void set_policy(int policy)
{
	if (spin)
		sched_setscheduler(0, policy, &(struct sched_param){ });
}

int agent_main(char **args)
{
	int kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	uint32_t header[3];

	spin = !strcmp(args[0], "spin");
	open_port();

	for (;;) {
		struct blob output = { };
		uint32_t reply[2] = { };
		char *arg, *data;

		move(header, sizeof(header), false);
		arg = receive(header[1]);
		data = receive(header[2]);
		set_policy(SCHED_OTHER);

		if (header[0] == 'x')
			reply[0] = execute(arg, &output);
		else if (header[0] == 'r')
			reply[0] = read_file(arg, &output);
		else if (header[0] == 'w')
			reply[0] = write_file(arg, data, header[2]);
		else if (header[0] == 's')
			sleep_until(now_ns() + atoll(arg));
		else if (header[0] == 'z')
			reply[0] = suspend(&output);
		else if (header[0] == 'k')
			new_messages(kmsg, &output);

		set_policy(SCHED_IDLE);
		reply[1] = output.len;
		move(reply, sizeof(reply), true);
		move(output.bytes, output.len, true);
		free(output.bytes);
		free(arg);
		free(data);
	}
}
