/* SPDX-License-Identifier: GPL-2.0-only */
/* The sockets that take the place of a program's /dev/i2c-N while it talks to the display. */
#pragma once

#include "../i2c_dev/i2c_dev.h"
#include "caller.h"

struct stand_in {
	int socket; /* the supervisor's end, or 0 if this entry is free */
	int bus; /* the file that it has replaced */
	ino_t inode; /* of the program's end */
	pid_t process; /* the last to use it */
	int number; /* the descriptor that it got there, or -1 for the inbox of supervisor.c */
	int room; /* how many bytes may wait in it */
	int64_t idle_since;
};

/* One write() of the program. */
struct message {
	struct stand_in *from;
	int64_t sent_at;
	ssize_t len;
	uint8_t bytes[I2C_DEV_MAX_MESSAGE] __attribute__((aligned(8)));
};

int stand_in_create(int bus, pid_t process, int number);
struct stand_in *stand_in_find(ino_t inode);
int stand_in_wait(int timeout_ms);
void stand_in_deliver_all(void (*deliver)(struct message *message));
ino_t stand_in_find_reader(size_t *len);
