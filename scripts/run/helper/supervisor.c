// SPDX-License-Identifier: GPL-2.0-only
/*
 * Answers the system calls that the seccomp filter passes on.
 *
 * Most have nothing to do with the bus, and go back to the kernel at once. Each call on the bus
 * gets a thread, because it may have to wait, and the program's other calls must not wait for it.
 */

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "../panel/i2c_dev.h"
#include "../panel/options.h"
#include "../panel/panel.h"
#include "../panel/warning.h"
#include "calls.h"
#include "supervisor.h"

/* Linux 6.6 added these, which let the program and the supervisor take turns on one CPU. */
#ifndef SECCOMP_IOCTL_NOTIF_SET_FLAGS
#define SECCOMP_IOCTL_NOTIF_SET_FLAGS	   SECCOMP_IOW(4, __u64)
#define SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP 1
#endif

#define THREAD_STACK_SIZE (256 * 1024)

static int listener;

/* @result is the call's result, or a negative error code. */
static void answer(const struct seccomp_notif *request, int result)
{
	struct seccomp_notif_resp response = { request->id, result < 0 ? 0 : result,
					       result < 0 ? result : 0 };

	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

static void leave_to_kernel(const struct seccomp_notif *request)
{
	struct seccomp_notif_resp response = { request->id,
					       .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE };

	ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
}

/* Check this after opening the caller's files. If it was killed, its ID may be another's by now. */
static bool is_still_waiting(const struct seccomp_notif *request)
{
	return !ioctl(listener, SECCOMP_IOCTL_NOTIF_ID_VALID, &request->id);
}

static void detach(struct panel *panel)
{
	panel->is_attached = false;
}

/* One supervisor serves all processes of a script, and each begins with what the panel shows. */
static void notice_new_process(pid_t process)
{
	static pid_t last;

	if (__atomic_exchange_n(&last, process, __ATOMIC_RELAXED) != process)
		panel_for_each(detach);
}

static void print_warning(const struct caller *caller, pid_t process)
{
	int errors = caller_copy_file(caller, process, STDERR_FILENO);

	warning_print(errors);
	if (errors >= 0)
		close(errors);
}

static void handle_bus_call(const struct seccomp_notif *request, struct caller *caller,
			    enum call_kind kind)
{
	pid_t process = caller_process(caller);
	int bus = caller_copy_file(caller, process, caller->args[0]), result = -EPERM;
	bool is_handled;

	if (bus >= 0 && caller_open_memory(caller) && is_still_waiting(request)) {
		if (i2c_dev_is_bus(bus))
			notice_new_process(process);
		is_handled = calls_carry_out(caller, kind, bus, &result);
		if (warning_is_pending())
			print_warning(caller, process);
	} else {
		/* Without its ioctls, a process cannot draw behind the driver's back. */
		is_handled = kind == CALL_IOCTL && bus != -EBADF;
	}

	if (bus >= 0)
		close(bus);
	if (is_handled)
		answer(request, result);
	else
		leave_to_kernel(request);
}

static void *run_request_thread(void *request)
{
	enum call_kind kind = filter_call_kind(&((struct seccomp_notif *)request)->data);
	struct caller caller = caller_of(request);

	if (kind == CALL_EXIT_GROUP) {
		panel_for_each(panel_show_unfinished);
		leave_to_kernel(request);
	} else {
		handle_bus_call(request, &caller, kind);
	}
	caller_close_memory(&caller);
	free(request);
	return NULL;
}

/* If no thread can be started, the call is handled here, and only holds the others up. */
static void handle_in_thread(const struct seccomp_notif *request)
{
	struct seccomp_notif *copy = malloc(sizeof(*copy));
	pthread_attr_t attributes;
	pthread_t thread;

	if (!copy) {
		answer(request, -ENOMEM);
		return;
	}

	*copy = *request;
	pthread_attr_init(&attributes);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
	if (pthread_create(&thread, &attributes, run_request_thread, copy))
		run_request_thread(copy);
	pthread_attr_destroy(&attributes);
}

/* Returns a fake bus if @address is the path of a panel's bus that cannot be opened, or else -1. */
static int open_fake_bus(struct caller *caller, uint64_t address)
{
	char path[sizeof("/dev/i2c-1000")] = "";
	unsigned int bus;

	/* A short path may end just before unmapped memory, so a short read is no error. */
	if (!caller_open_memory(caller) ||
	    pread(caller->memory, path, sizeof(path), address) <= 0 ||
	    !memchr(path, 0, sizeof(path)) || !i2c_dev_is_panels_bus(path, &bus) ||
	    !access(path, R_OK | W_OK))
		return -1;
	return bus_file_open_fake(bus, O_CLOEXEC);
}

/* @args are the path and the flags. */
static void handle_open(const struct seccomp_notif *request, struct caller *caller,
			const uint64_t *args)
{
	int fake = open_fake_bus(caller, args[0]), fd = -1;

	caller_close_memory(caller);
	if (fake >= 0) {
		struct seccomp_notif_addfd add = { request->id, .srcfd = fake,
						   .newfd_flags = args[1] & O_CLOEXEC };

		fd = ioctl(listener, SECCOMP_IOCTL_NOTIF_ADDFD, &add);
		close(fake);
	}
	if (fd >= 0)
		answer(request, fd);
	else
		leave_to_kernel(request);
}

static void handle_request(const struct seccomp_notif *request)
{
	enum call_kind kind = filter_call_kind(&request->data);
	struct caller caller = caller_of(request);

	if (kind == CALL_OPEN || kind == CALL_OPENAT)
		handle_open(request, &caller, caller.args + (kind == CALL_OPENAT));
	else if (kind == CALL_EXIT_GROUP ? options.show_at_exit :
					   kind == CALL_IOCTL || caller_may_use_bus(&caller))
		handle_in_thread(request);
	else
		leave_to_kernel(request);
}

/* Returns when no process has the filter any more. */
void supervisor_serve(int fd)
{
	struct pollfd event = { fd, POLLIN };

	listener = fd;
	ioctl(listener, SECCOMP_IOCTL_NOTIF_SET_FLAGS, SECCOMP_USER_NOTIF_FD_SYNC_WAKE_UP);
	while (poll(&event, 1, -1) < 0 || !(event.revents & POLLHUP)) {
		struct seccomp_notif request = {};

		if (event.revents & POLLIN && !ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &request))
			handle_request(&request);
	}
}
