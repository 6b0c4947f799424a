// SPDX-License-Identifier: GPL-2.0-only
/*
 * Answers the system calls that the seccomp filter passes on, in two threads.
 *
 * The receiver never waits for a bus. It gives most calls for other devices straight back to the
 * kernel, and writes the rest to the inbox, which is a stand-in without a bus. The main thread
 * carries out those calls and the program's writes one at a time and in order, as a bus would.
 */

#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../common/clock.h"
#include "../common/options.h"
#include "../i2c_dev/route.h"
#include "../mux/mux.h"
#include "../panel/panel.h"
#include "calls.h"
#include "stand_in.h"
#include "standby.h"
#include "supervisor.h"

/* How long a read() may go unnoticed, while other messages flow and after a long silence. */
#define BUSY_READ_NS (20 * MS)
#define IDLE_READ_MS 250

static int listener, inbox;

/* @result is the call's result, or a negative error code. */
static void answer(const struct seccomp_notif *request, int result, unsigned int flags)
{
	struct seccomp_notif_resp response = { request->id, MAX(result, 0), MIN(result, 0), flags };

	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

static bool selects_address(const struct seccomp_notif *request)
{
	unsigned int number = request->data.args[1];

	return filter_call_kind(&request->data) == CALL_IOCTL &&
	       (number == I2C_SLAVE || number == I2C_SLAVE_FORCE);
}

/* A real file never has an emulated address selected, so few calls on it can be for a panel. */
static bool may_be_for_panel(const struct seccomp_notif *request)
{
	struct caller caller = caller_of(request);
	struct statx file;

	if (!caller_stat_file(&caller, &file))
		return false;
	if (S_ISSOCK(file.stx_mode))
		return stand_in_find(file.stx_ino);
	if (!S_ISCHR(file.stx_mode) || file.stx_rdev_major != I2C_DEV_MAJOR)
		return false;
	if (selects_address(request))
		return panel_may_have_address(caller.args[2]) ||
		       mux_all_channels(file.stx_rdev_minor).count;
	return (unsigned int)caller.args[1] == I2C_RDWR && route_has_panel(file.stx_rdev_minor);
}

static void *receive_calls(void *unused)
{
	struct pollfd event = { listener, POLLIN };

	while (poll(&event, 1, -1) < 0 || !(event.revents & POLLHUP)) {
		struct seccomp_notif request = {};

		if (!(event.revents & POLLIN) ||
		    ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request))
			continue;
		if (!may_be_for_panel(&request) || write(inbox, &request, sizeof(request)) < 0)
			answer(&request, 0, SECCOMP_USER_NOTIF_FLAG_CONTINUE);
	}
	close(inbox);
	return NULL;
}

static void detach(struct panel *panel)
{
	panel->is_attached = false;
}

/* One supervisor serves all processes of a script, and each begins with what the panel shows. */
static void notice_process(pid_t process)
{
	static pid_t last;

	if (last != process)
		panel_for_each(detach);
	last = process;
}

/*
 * Gives the caller's descriptor a stand-in or the real file, whichever its new address needs.
 * On a bus with an emulated multiplexer, any address may turn out to be behind that.
 */
static void swap_file(const struct seccomp_notif *request, const struct caller *caller,
		      pid_t process, const struct bus_file *bus, bool has_stand_in)
{
	bool needs_stand_in = route_is_emulated(bus->number, caller->args[2]) ||
			      mux_all_channels(bus->number).count;
	struct seccomp_notif_addfd swap = { request->id, SECCOMP_ADDFD_FLAG_SETFD };

	if (needs_stand_in == has_stand_in)
		return;

	swap.newfd = caller->args[0];
	swap.newfd_flags = caller_file_flags(caller) & O_CLOEXEC;
	swap.srcfd = needs_stand_in ? stand_in_create(bus->fd, process, swap.newfd) : dup(bus->fd);
	ioctl(listener, SECCOMP_IOCTL_NOTIF_ADDFD, &swap);
	close(swap.srcfd);
}

static void carry_out(const struct seccomp_notif *request)
{
	struct caller caller = caller_of(request);
	pid_t process = caller_process(&caller);
	struct stand_in *stand_in = NULL;
	struct bus_file bus;
	struct statx file;
	int fd, result;

	if (caller_stat_file(&caller, &file) && S_ISSOCK(file.stx_mode))
		stand_in = stand_in_find(file.stx_ino);
	fd = stand_in ? dup(stand_in->bus) : caller_copy_file(&caller, process, caller.args[0]);

	/* ID_VALID comes last: if the caller was killed, its ID may now be another process's. */
	if (bus_file_identify(&bus, fd) && !bus.is_fake && caller_open_memory(&caller) &&
	    !ioctl(listener, SECCOMP_IOCTL_NOTIF_ID_VALID, &request->id)) {
		notice_process(process);
		if (stand_in)
			stand_in->process = process;
		result = calls_carry_out(&caller, filter_call_kind(&request->data), fd);
		if (!result && selects_address(request))
			swap_file(request, &caller, process, &bus, stand_in);
		answer(request, result, 0);
	} else {
		answer(request, 0, SECCOMP_USER_NOTIF_FLAG_CONTINUE);
	}
	close(caller.memory);
	close(fd);
}

static void deliver(struct message *message)
{
	if (message->from->number < 0) {
		carry_out((const struct seccomp_notif *)message->bytes);
	} else {
		notice_process(message->from->process);
		calls_read_write(message->from->bus, message->bytes, message->len, false);
	}
}

/* A socket cannot pass an error on, so a read that fails gives no bytes. */
static void answer_read(const struct stand_in *stand_in, size_t len)
{
	uint8_t bytes[I2C_DEV_MAX_MESSAGE];
	ssize_t result = calls_read_write(stand_in->bus, bytes, MIN(len, sizeof(bytes)), true);

	send(stand_in->socket, bytes, MAX(result, 0), MSG_DONTWAIT);
}

/* Returns when no process has the filter any more, and all that they wrote is delivered. */
void supervisor_serve(int fd)
{
	int pause_ms = 1, is_busy;
	bool is_receiving = false;
	int64_t look_at = 0;
	pthread_t receiver;

	listener = fd;
	inbox = stand_in_create(-1, 0, -1);
	while ((is_busy = stand_in_wait(pause_ms)) >= 0) {
		ino_t reader = 0;
		size_t len;

		if (standby_keep(listener) || !is_receiving)
			is_receiving = !pthread_create(&receiver, NULL, receive_calls, NULL);

		/* Look first, so that all which the reader wrote is delivered before its answer. */
		if (!is_busy || now() > look_at) {
			reader = stand_in_find_reader(&len);
			look_at = now() + BUSY_READ_NS;
		}
		stand_in_deliver_all(deliver);
		if (stand_in_find(reader))
			answer_read(stand_in_find(reader), len);
		pause_ms = is_busy || reader ? 1 : MIN(2 * pause_ms, IDLE_READ_MS);
	}
}

/* Waits for up to five seconds until all that was written is shown. Call this in another thread. */
void supervisor_catch_up(void)
{
	for (int64_t limit = now() + 5000 * MS; stand_in_wait(0) > 0 && now() < limit;)
		usleep(1000);
	if (options.show_at_exit)
		panel_for_each(panel_show_unfinished);
}
