// SPDX-License-Identifier: GPL-2.0-only
/*
 * Carries out another process's calls on /dev/i2c-N. The arguments are copied from its memory,
 * given to ../i2c_dev/i2c_dev.c as the preloaded library would give them, and copied back.
 *
 * The caller's pointers may have another size than ours. So its structures are read as bytes,
 * and each function says how they are laid out.
 */

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../i2c_dev/i2c_dev.h"
#include "calls.h"

#define MAX_WORD 8
/* In struct i2c_msg and in struct i2c_smbus_ioctl_data, the pointer follows this many bytes. */
#define BEFORE_POINTER 8

/* Reads or writes at the address that is selected on @bus, whether that is emulated or not. */
ssize_t calls_read_write(int bus, void *buffer, size_t len, bool reading)
{
	ssize_t result;

	if (i2c_dev_read_write(bus, buffer, len, reading, &result))
		return result;

	result = reading ? read(bus, buffer, len) : write(bus, buffer, len);
	return result < 0 ? -errno : result;
}

static int read_or_write(const struct caller *caller, int bus, bool reading)
{
	uint8_t buffer[I2C_DEV_MAX_MESSAGE];
	size_t len = MIN(caller->args[2], sizeof(buffer));
	ssize_t result;

	if (!reading && !caller_read(caller, caller->args[1], buffer, len))
		return -EFAULT;

	result = calls_read_write(bus, buffer, len, reading);
	if (reading && result > 0 && !caller_write(caller, caller->args[1], buffer, result))
		return -EFAULT;
	return result;
}

static int local_ioctl(int bus, unsigned long request, void *argument)
{
	int result = -ENOTTY;

	i2c_dev_ioctl(bus, request, argument, &result);
	return result;
}

/* A message is three 16-bit numbers and a pointer. @buffer gets that pointer. */
static int copy_message_in(const struct caller *caller, uint64_t address, struct i2c_msg *message,
			   uint64_t *buffer)
{
	uint8_t bytes[BEFORE_POINTER + MAX_WORD];

	if (!caller_read(caller, address, bytes, BEFORE_POINTER + caller->word_size))
		return -EFAULT;

	memcpy(message, bytes, BEFORE_POINTER);
	*buffer = caller_word(caller, bytes + BEFORE_POINTER);
	if (message->len > I2C_DEV_MAX_MESSAGE)
		return -EINVAL;

	message->buf = malloc(message->len + 1);
	if (!message->buf)
		return -ENOMEM;
	return caller_read(caller, *buffer, message->buf, message->len) ? 0 : -EFAULT;
}

/* I2C_RDWR. Its argument is a pointer to the messages, followed by their 32-bit count. */
static int transfer_messages(const struct caller *caller, int bus)
{
	struct i2c_msg messages[I2C_RDWR_IOCTL_MAX_MSGS] = {};
	uint64_t buffers[I2C_RDWR_IOCTL_MAX_MSGS], first;
	struct i2c_rdwr_ioctl_data all = { messages };
	unsigned int word = caller->word_size;
	uint8_t bytes[MAX_WORD + 4];
	int result = 0;

	if (!caller_read(caller, caller->args[2], bytes, word + 4))
		return -EFAULT;

	first = caller_word(caller, bytes);
	memcpy(&all.nmsgs, bytes + word, 4);
	if (!first || all.nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
		return -EINVAL;

	for (unsigned int i = 0; i < all.nmsgs && !result; i++)
		result = copy_message_in(caller, first + i * (BEFORE_POINTER + word), &messages[i],
					 &buffers[i]);
	if (!result)
		result = local_ioctl(bus, I2C_RDWR, &all);

	for (unsigned int i = 0; i < all.nmsgs; i++) {
		if (result >= 0 && messages[i].flags & I2C_M_RD &&
		    !caller_write(caller, buffers[i], messages[i].buf, messages[i].len))
			result = -EFAULT;
		free(messages[i].buf);
	}
	return result;
}

/* Returns how much of an SMBus call's data the kernel would touch. Programs may provide no more. */
static size_t smbus_data_size(const struct i2c_smbus_ioctl_data *call)
{
	switch (call->size) {
	case I2C_SMBUS_QUICK:
		return 0;
	case I2C_SMBUS_BYTE:
		return call->read_write == I2C_SMBUS_READ;
	case I2C_SMBUS_BYTE_DATA:
		return 1;
	case I2C_SMBUS_WORD_DATA:
	case I2C_SMBUS_PROC_CALL:
		return 2;
	default:
		return sizeof(union i2c_smbus_data);
	}
}

/* I2C_SMBUS. Its argument is two bytes and a 32-bit number, followed by a pointer to the data. */
static int transfer_smbus(const struct caller *caller, int bus)
{
	uint8_t bytes[BEFORE_POINTER + MAX_WORD];
	struct i2c_smbus_ioctl_data call;
	union i2c_smbus_data data = {};
	bool has_answer;
	uint64_t address;
	size_t size;
	int result;

	if (!caller_read(caller, caller->args[2], bytes, BEFORE_POINTER + caller->word_size))
		return -EFAULT;

	memcpy(&call, bytes, BEFORE_POINTER);
	address = caller_word(caller, bytes + BEFORE_POINTER);
	call.data = address ? &data : NULL;
	size = address ? smbus_data_size(&call) : 0;
	if (!caller_read(caller, address, &data, size))
		return -EFAULT;

	result = local_ioctl(bus, I2C_SMBUS, &call);
	has_answer = call.read_write == I2C_SMBUS_READ || call.size == I2C_SMBUS_PROC_CALL ||
		     call.size == I2C_SMBUS_BLOCK_PROC_CALL;
	return !result && has_answer && !caller_write(caller, address, &data, size) ? -EFAULT :
										      result;
}

/* I2C_FUNCS. Its argument points to a long. */
static int get_functions(const struct caller *caller, int bus)
{
	unsigned long functions = 0;
	int result = local_ioctl(bus, I2C_FUNCS, &functions);
	uint64_t word = functions;

	return !result && !caller_write(caller, caller->args[2], &word, caller->word_size) ?
		       -EFAULT :
		       result;
}

/* @bus is the real file behind the first argument. Returns the result, or a negative error code. */
int calls_carry_out(const struct caller *caller, enum call_kind kind, int bus)
{
	unsigned int request = caller->args[1];

	if (kind != CALL_IOCTL)
		return read_or_write(caller, bus, kind == CALL_PREAD);

	switch (request) {
	case I2C_RDWR:
		return transfer_messages(caller, bus);
	case I2C_SMBUS:
		return transfer_smbus(caller, bus);
	case I2C_FUNCS:
		return get_functions(caller, bus);
	default: /* All others take a number. */
		return local_ioctl(bus, request, (void *)(uintptr_t)caller->args[2]);
	}
}
