// SPDX-License-Identifier: GPL-2.0-only
/*
 * Builds and installs the seccomp filter. It stops only the ioctls of i2c-dev, which it knows by
 * their numbers, so that calls on other files never depend on the supervisor.
 */

#include <errno.h>
#include <linux/audit.h>
#include <linux/filter.h>
#include <linux/i2c-dev.h>
#include <stddef.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../common/options.h"
#include "filter.h"

/* Every kernel that the driver supports has this, but Debian 11's headers do not. */
#ifndef SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV
#define SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV 0x20
#endif

/* clang-format off */
/*
 * A call is stopped if the bits of @mask in one argument have @value. The numbers are not taken
 * from the headers, because a 64-bit kernel also runs 32-bit programs, whichever this helper is.
 *
 * The rules for offset 0 are used only with options.pwrite. Node.js reads and writes the bus in
 * that way, which the socket of stand_in.c refuses.
 */
static const struct rule {
	enum call_kind kind;
	__u32 architecture, number, argument, mask, value;
} rules[] = {
	{ CALL_IOCTL,  AUDIT_ARCH_AARCH64,  29, 1, ~0xffU, I2C_SLAVE & ~0xffU },
	{ CALL_IOCTL,  AUDIT_ARCH_ARM,      54, 1, ~0xffU, I2C_SLAVE & ~0xffU },
	{ CALL_IOCTL,  AUDIT_ARCH_X86_64,   16, 1, ~0xffU, I2C_SLAVE & ~0xffU },
	{ CALL_PREAD,  AUDIT_ARCH_AARCH64,  67, 3, ~0U, 0 },
	{ CALL_PREAD,  AUDIT_ARCH_ARM,     180, 4, ~0U, 0 },
	{ CALL_PREAD,  AUDIT_ARCH_X86_64,   17, 3, ~0U, 0 },
	{ CALL_PWRITE, AUDIT_ARCH_AARCH64,  68, 3, ~0U, 0 },
	{ CALL_PWRITE, AUDIT_ARCH_ARM,     181, 4, ~0U, 0 },
	{ CALL_PWRITE, AUDIT_ARCH_X86_64,   18, 3, ~0U, 0 },
}; /* clang-format on */

#define RULE_COUNT  (sizeof(rules) / sizeof(*rules))
#define RULE_LENGTH 8

#define LOAD(field)	  BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define SKIP_UNLESS(k, n) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, k, 0, n)

enum call_kind filter_call_kind(const struct seccomp_data *data)
{
	const struct rule *rule = rules;

	while (rule->architecture != data->arch || rule->number != data->nr)
		rule++;
	return rule->kind;
}

/* Returns the number of instructions. */
static unsigned short build(struct sock_filter *code)
{
	unsigned short length = 0;

	for (const struct rule *rule = rules; rule < rules + RULE_COUNT; rule++) {
		/* This loads the low half of the argument, because all three are little-endian. */
		const struct sock_filter steps[RULE_LENGTH] = {
			LOAD(arch),
			SKIP_UNLESS(rule->architecture, 6),
			LOAD(nr),
			SKIP_UNLESS(rule->number, 4),
			LOAD(args[rule->argument]),
			BPF_STMT(BPF_ALU | BPF_AND | BPF_K, rule->mask),
			SKIP_UNLESS(rule->value, 1),
			BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF),
		};

		if (rule->kind == CALL_IOCTL || options.pwrite)
			for (int i = 0; i < RULE_LENGTH; i++)
				code[length++] = steps[i];
	}
	code[length] = (struct sock_filter)BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
	return length + 1;
}

/*
 * Installs the filter for this process and all that it starts. Returns the file from which the
 * supervisor receives the calls, or -1 with errno set.
 */
int filter_install(void)
{
	/*
	 * Without the second flag, a signal would repeat a transfer that was carried out already.
	 * Without the third, the kernel would slow the program down against speculation attacks.
	 */
	unsigned int flags = SECCOMP_FILTER_FLAG_NEW_LISTENER |
			     SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV |
			     SECCOMP_FILTER_FLAG_SPEC_ALLOW;
	struct sock_filter code[RULE_COUNT * RULE_LENGTH + 1];
	struct sock_fprog filter = { build(code), code };
	int listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);

	/* Anyone but root must first give up gaining privileges, which stops sudo from working. */
	if (listener < 0 && errno == EACCES && !prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
		listener = syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, flags, &filter);
	return listener;
}
