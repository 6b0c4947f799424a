// SPDX-License-Identifier: GPL-2.0-only
/*
 * Builds and installs the seccomp filter. A filter sees only a call's number and arguments,
 * and not what a file is. So every read, write and open goes to the supervisor, but of the
 * ioctls only those of i2c-dev.
 */

#include <errno.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/i2c-dev.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "filter.h"

/* Every kernel that the driver supports has this, but Debian 11's headers do not. */
#ifndef SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
#define SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV 0x20
#endif

#define ARCHITECTURE_COUNT 3
#define NONE		   -1

/* clang-format off */
/*
 * The numbers of the calls, in the order of enum call_kind. They are not taken from the headers,
 * because a 64-bit kernel also runs 32-bit programs, whichever kind this helper is.
 */
static const struct architecture {
	__u32 id;
	int numbers[CALL_KIND_COUNT];
} architectures[ARCHITECTURE_COUNT] = {
	{ AUDIT_ARCH_AARCH64, { 64, 63, 29,  66,  65,  68,  67,  56, NONE,  94 } },
	{ AUDIT_ARCH_ARM,     {  4,  3, 54, 146, 145, 181, 180, 322,    5, 248 } },
	{ AUDIT_ARCH_X86_64,  {  1,  0, 16,  20,  19,  18,  17, 257,    2, 231 } },
}; /* clang-format on */

enum call_kind filter_call_kind(const struct seccomp_data *data)
{
	const struct architecture *architecture = architectures;
	enum call_kind kind = 0;

	/* The filter passes on only calls that are in the table. */
	while (architecture->id != data->arch)
		architecture++;
	while (architecture->numbers[kind] != data->nr)
		kind++;
	return kind;
}

/* The program has one block for each architecture, and then an ending that they share. */
#define BLOCK_LENGTH (4 + CALL_KIND_COUNT)
enum {
	UNKNOWN_ARCHITECTURE = ARCHITECTURE_COUNT * BLOCK_LENGTH,
	CHECK_IOCTL,
	NOTIFY = CHECK_IOCTL + 3,
	ALLOW,
	PROGRAM_LENGTH
};

struct program {
	struct sock_filter code[PROGRAM_LENGTH];
	unsigned short length;
};

static void add(struct program *program, __u16 opcode, __u32 value)
{
	program->code[program->length++] = (struct sock_filter)BPF_STMT(opcode, value);
}

static void add_load(struct program *program, size_t offset)
{
	add(program, BPF_LD | BPF_W | BPF_ABS, offset);
}

/* The two targets are positions in the program. */
static void add_branch(struct program *program, __u32 value, int if_equal, int otherwise)
{
	int next = program->length + 1;

	program->code[program->length++] = (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
									value, if_equal - next,
									otherwise - next);
}

static void add_block(struct program *program, const struct architecture *architecture)
{
	int next_block = program->length + BLOCK_LENGTH;

	add_load(program, offsetof(struct seccomp_data, arch));
	add_branch(program, architecture->id, program->length + 1, next_block);
	add_load(program, offsetof(struct seccomp_data, nr));
	for (enum call_kind kind = 0; kind < CALL_KIND_COUNT; kind++) {
		int number = architecture->numbers[kind];
		int target = kind == CALL_IOCTL ? CHECK_IOCTL : NOTIFY;

		add_branch(program, number, number == NONE ? ALLOW : target, program->length + 1);
	}
	add(program, BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
}

static void build(struct program *program)
{
	for (int i = 0; i < ARCHITECTURE_COUNT; i++)
		add_block(program, &architectures[i]);
	add(program, BPF_RET | BPF_K, SECCOMP_RET_ALLOW);

	/* This loads the low half of the request, because all three are little-endian. */
	add_load(program, offsetof(struct seccomp_data, args[1]));
	add(program, BPF_ALU | BPF_RSH | BPF_K, 8);
	add_branch(program, I2C_SLAVE >> 8, NOTIFY, ALLOW);

	add(program, BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF);
	add(program, BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
}

/*
 * Installs the filter for this process and all that it starts. Returns the file from which the
 * supervisor receives the calls, or -1 with errno set.
 */
int filter_install(void)
{
	/* Without the second flag, a signal would repeat a write that was carried out already. */
	unsigned int flags = SECCOMP_FILTER_FLAG_NEW_LISTENER |
			     SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
	struct program program = {};
	struct sock_fprog filter = { PROGRAM_LENGTH, program.code };
	int listener;

	build(&program);
	listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);

	/* Anyone but root must first give up gaining privileges, which stops sudo from working. */
	if (listener < 0 && errno == EACCES && !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);
	return listener;
}
