// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serves the host's requests. A request is three words (operation, length of
 * the argument, length of the data) and those two strings. A reply is a status,
 * a length and that many bytes.
 */

#include "guest.h"

#include <sys/wait.h>

#define OUTPUT "/tmp/.output"

static char *receive(size_t len)
{
	char *buf = calloc(1, len + 1);

	channel_read(buf, len);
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
	while (wait(&status) != pid) /* as init, it also reaps orphans */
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

static void sleep_until_multiple_of(int64_t ns)
{
	sleep_until((now_ns() / ns + 1) * ns);
}

int agent_main(char **args)
{
	int kmsg = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	uint32_t header[3];

	channel_open(args[0]);

	for (;;) {
		struct blob output = {};
		uint32_t reply[2] = {};
		char *arg, *data;

		channel_read(header, sizeof(header));
		arg = receive(header[1]);
		data = receive(header[2]);

		if (header[0] == 'x')
			reply[0] = execute(arg, &output);
		else if (header[0] == 'r')
			reply[0] = read_file(arg, &output);
		else if (header[0] == 'w')
			reply[0] = write_file(arg, data, header[2]);
		else if (header[0] == 's')
			sleep_until(now_ns() + atoll(arg));
		else if (header[0] == 'm')
			sleep_until_multiple_of(atoll(arg));
		else if (header[0] == 'k')
			new_messages(kmsg, &output);

		reply[1] = output.len;
		channel_write(reply, sizeof(reply));
		channel_write(output.bytes, output.len);
		free(output.bytes);
		free(arg);
		free(data);
	}
}
