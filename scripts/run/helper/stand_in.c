// SPDX-License-Identifier: GPL-2.0-only
/*
 * A seccomp filter cannot tell the bus from other files, so it must leave every read() and write()
 * alone. Instead, when the program selects the display, its descriptor is made to refer to a
 * socket: a stand-in. Each write() is then one message to the supervisor. When the program selects
 * another device, it gets the real file back.
 */

#include <dirent.h>
#include <poll.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../common/clock.h"
#include "../common/options.h"
#include "stand_in.h"

#define MAX_STAND_INS 256

/*
 * A write() that has to wait for room can be interrupted by a signal, so there is room for two
 * frames of small messages. A program that is further ahead than LATE_NS gets less until it
 * pauses, or its picture would fall seconds behind. The kernel doubles both sizes.
 */
#define MUCH_ROOM   (64 * 1024)
#define LITTLE_ROOM (I2C_DEV_MAX_MESSAGE / 2 + 32)
#define LATE_NS	    (100 * MS)

/* This memory is shared with the standby, as the descriptors in it are. */
static struct stand_in *table;

static struct stand_in *first_in_use(struct stand_in *from)
{
	while (from < table + MAX_STAND_INS && !from->socket)
		from++;
	return from < table + MAX_STAND_INS ? from : NULL;
}

#define for_each_stand_in(each) \
	for (struct stand_in * (each) = first_in_use(table); each; \
	     (each) = first_in_use((each) + 1))

static __attribute__((constructor)) void map_table(void)
{
	table = mmap(NULL, MAX_STAND_INS * sizeof(*table), PROT_READ | PROT_WRITE,
		     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static void set_option(int socket, int name, int value)
{
	setsockopt(socket, SOL_SOCKET, name, &value, sizeof(value));
}

/* Returns the program's end of a new stand-in for @bus, or -1. */
int stand_in_create(int bus, pid_t process, int number)
{
	struct stand_in *entry = table;
	struct stat file;
	int ends[2];

	while (entry < table + MAX_STAND_INS && entry->socket)
		entry++;
	if (entry == table + MAX_STAND_INS || socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends))
		return -1;

	set_option(ends[0], SO_TIMESTAMPNS, true);
	set_option(ends[0], SO_PASSCRED, true);
	set_option(ends[1], SO_SNDBUF, MUCH_ROOM);
	/* A reader that stand_in_find_reader() does not find must not wait for ever. */
	setsockopt(ends[1], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){ 2 },
		   sizeof(struct timeval));
	fstat(ends[1], &file);
	*entry = (struct stand_in){ ends[0], dup(bus), file.st_ino, process, number, MUCH_ROOM };
	return ends[1];
}

struct stand_in *stand_in_find(ino_t inode)
{
	for_each_stand_in(each)
		if (each->inode == inode)
			return each;
	return NULL;
}

/* Returns 1 if there is something to deliver, 0 if there is not, and -1 if no stand-in is left. */
int stand_in_wait(int timeout_ms)
{
	struct pollfd events[MAX_STAND_INS];
	unsigned int count = 0;

	for_each_stand_in(each)
		events[count++] = (struct pollfd){ each->socket, POLLIN };
	return count ? poll(events, count, timeout_ms) > 0 : -1;
}

/* Reads the first message without removing it. Frees a stand-in that the program has closed. */
static bool peek(struct stand_in *from, struct message *message)
{
	struct cmsghdr control[8], *stamp = control;
	struct iovec part = { message->bytes, sizeof(message->bytes) };
	struct msghdr header = { NULL, 0, &part, 1, control, sizeof(control) };

	message->len = recvmsg(from->socket, &header, MSG_PEEK | MSG_DONTWAIT);
	if (message->len < 0)
		return false;
	/* Unlike the end of the file, an empty message has a time and a sender. */
	if (!header.msg_controllen) {
		struct stand_in closed = *from;

		from->socket = 0;
		close(closed.socket);
		close(closed.bus);
		return false;
	}

	message->from = from;
	message->sent_at = nanoseconds((struct timespec *)CMSG_DATA(stamp));
	from->process = ((struct ucred *)CMSG_DATA(CMSG_NXTHDR(&header, stamp)))->pid;
	return true;
}

static void give_room(struct stand_in *stand_in, int room)
{
	struct caller owner = { stand_in->process };
	struct stat file;
	int fd;

	if (stand_in->room == room)
		return;

	stand_in->room = room;
	fd = caller_copy_file(&owner, stand_in->process, stand_in->number);
	if (!fstat(fd, &file) && file.st_ino == stand_in->inode)
		set_option(fd, SO_SNDBUF, room);
	close(fd);
}

/*
 * Delivers what has been written until now to all stand-ins, in the order of writing. A message is
 * removed only afterwards, so that the standby finds it if this process is killed.
 */
void stand_in_deliver_all(void (*deliver)(struct message *message))
{
	static struct message message;
	int64_t until = time_on(CLOCK_REALTIME);

	for (;;) {
		struct stand_in *first = NULL;
		int64_t earliest = INT64_MAX, age;

		for_each_stand_in(each)
			if (peek(each, &message) && message.sent_at < earliest) {
				earliest = message.sent_at;
				first = each;
			}
		/* The age is negative if the clock has been set back. */
		age = time_on(CLOCK_REALTIME) - earliest;
		if (!first || (earliest > until && age >= 0) || !peek(first, &message))
			return;

		if (earliest - first->idle_since > LATE_NS)
			give_room(first, MUCH_ROOM);
		else if (age > LATE_NS)
			give_room(first, LITTLE_ROOM);
		deliver(&message);
		/* If the program has closed its end with an answer unread, this fails once. */
		if (recv(first->socket, NULL, 0, MSG_DONTWAIT) < 0)
			recv(first->socket, NULL, 0, MSG_DONTWAIT);
		first->idle_since = time_on(CLOCK_REALTIME);
	}
}

static bool is_reading(pid_t thread, ino_t inode, size_t *len)
{
	struct caller caller = { thread };
	struct statx file;

	return caller_load_waiting_read(&caller, len) && caller_stat_file(&caller, &file) &&
	       S_ISSOCK(file.stx_mode) && file.stx_ino == inode;
}

/*
 * Returns the inode of a stand-in on which a thread waits in read(), or 0. A socket does not tell
 * its other end about that, and an answer that was sent in advance would be out of date.
 */
ino_t stand_in_find_reader(size_t *len)
{
	for_each_stand_in(each) {
		struct dirent *thread;
		char path[32];
		DIR *threads;

		snprintf(path, sizeof(path), "/proc/%d/task", each->process);
		threads = each->number < 0 ? NULL : opendir(path);
		if (!threads)
			continue;
		do
			thread = readdir(threads);
		while (thread && !is_reading(parse_number(thread->d_name), each->inode, len));
		closedir(threads);
		if (thread)
			return each->inode;
	}
	return 0;
}
