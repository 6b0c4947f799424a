// SPDX-License-Identifier: GPL-2.0-only
/*
 * Overview of `tinyoled run`.
 *
 * Programs such as those written with luma.oled drive the chip themselves, through
 * /dev/i2c-N. That fails once the driver has the panel. So `tinyoled run` emulates the chip for
 * such a program, and writes the picture that results to the driver's framebuffer.
 *
 * There are two ways to catch the program's calls: a preloaded library (preload/), and a
 * seccomp filter with a supervising process (helper/). Both pass them to this file, and from
 * here they go down through these folders:
 *
 *   i2c_dev/      turns them into I2C messages, and passes those for other devices to the kernel
 *   mux/          stands in for a multiplexer that the program switches
 *   panel/        takes a panel's messages, and decides when a picture is to be shown
 *   shared/       holds the emulated chip in memory that a user's processes share
 *   driver/       uses the kernel driver's framebuffer and sysfs files
 *   interpreter/  is the emulated chip, which turns messages into pictures
 *
 * shared/ has the two locks. A mutex for the process protects its table of panels. A mutex
 * in shared memory, which is taken second, protects the emulated chip.
 */

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "../common/options.h"
#include "i2c_dev.h"
#include "route.h"

static int set_address(const struct bus_file *bus, unsigned long request, void *argument)
{
	unsigned int address = (unsigned long)argument;
	bool ours = route_is_emulated(bus->number, address);

	/*
	 * Force an emulated address, which a driver holds. A write that bypasses this
	 * code then at least cannot reach the device that was selected before.
	 */
	int ret = bus_file_ioctl(bus, ours ? I2C_SLAVE_FORCE : request, argument);

	if (ours)
		return bus_file_store_address(bus->fd, address);
	if (!ret || bus->is_fake)
		bus_file_store_address(bus->fd, address);
	return ret;
}

/* Turns an SMBus call into I2C messages, as the kernel does. Its "command" is the control byte. */
static int emulate_smbus(const struct bus_file *bus, unsigned int address,
			 const struct i2c_smbus_ioctl_data *call)
{
	bool reading = call->read_write == I2C_SMBUS_READ;
	uint8_t out[2 + I2C_SMBUS_BLOCK_MAX] = { call->command };
	struct i2c_msg messages[] = { { address, 0, 1, out }, { address, I2C_M_RD } };
	uint8_t *payload = (uint8_t *)call->data;
	unsigned int len;

	if (call->size == I2C_SMBUS_QUICK || (call->size == I2C_SMBUS_BYTE && !reading)) {
		messages[0].len = call->size == I2C_SMBUS_BYTE;
		return route_messages(bus, messages, 1);
	}
	if (!payload)
		return -EINVAL;

	switch (call->size) {
	case I2C_SMBUS_BYTE:
		return route_messages(bus, &(struct i2c_msg){ address, I2C_M_RD, 1, payload }, 1);
	case I2C_SMBUS_BYTE_DATA:
		len = 1;
		break;
	case I2C_SMBUS_WORD_DATA:
		len = 2;
		break;
	case I2C_SMBUS_BLOCK_DATA:
		if (reading || *payload > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		len = 1 + *payload;
		break;
	case I2C_SMBUS_I2C_BLOCK_BROKEN:
	case I2C_SMBUS_I2C_BLOCK_DATA:
		if (reading && call->size == I2C_SMBUS_I2C_BLOCK_BROKEN)
			*payload = I2C_SMBUS_BLOCK_MAX;
		len = *payload++;
		if (len > I2C_SMBUS_BLOCK_MAX)
			return -EINVAL;
		break;
	default:
		return -EOPNOTSUPP;
	}

	if (reading) {
		messages[1].buf = payload;
		messages[1].len = len;
	} else {
		memcpy(out + 1, payload, len);
		messages[0].len += len;
	}
	return route_messages(bus, messages, 1 + reading);
}

static int handle_ioctl(const struct bus_file *bus, unsigned long request, void *argument)
{
	const struct i2c_rdwr_ioctl_data *messages = argument;
	int address = request == I2C_SMBUS ? bus_file_address(bus->fd) : -1;

	if (request == I2C_SLAVE || request == I2C_SLAVE_FORCE)
		return set_address(bus, request, argument);
	if (address >= 0 && argument && route_is_emulated(bus->number, address))
		return emulate_smbus(bus, address, argument);
	if (address >= 0 && argument)
		return route_to_kernel(bus, address, I2C_SMBUS, argument);
	if (request == I2C_RDWR && messages && messages->msgs && messages->nmsgs &&
	    messages->nmsgs <= I2C_RDWR_IOCTL_MAX_MSGS)
		return route_messages(bus, messages->msgs, messages->nmsgs) ?: (int)messages->nmsgs;

	if (!bus->is_fake || request == I2C_SMBUS || request == I2C_RDWR)
		return bus_file_ioctl(bus, request, argument);
	if (request == I2C_FUNCS)
		*(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	return 0;
}

bool i2c_dev_ioctl(int fd, unsigned long request, void *argument, int *result)
{
	struct bus_file bus;

	if ((unsigned int)request >> 8 != I2C_SLAVE >> 8 || !bus_file_identify(&bus, fd))
		return false;

	*result = handle_ioctl(&bus, (unsigned int)request, argument);
	return true;
}

/* For a file that is no I2C bus, this costs one system call. */
bool i2c_dev_read_write(int fd, void *buf, size_t len, bool reading, ssize_t *result)
{
	struct i2c_msg message = { .flags = reading * I2C_M_RD, .buf = buf };
	int address = bus_file_address(fd);
	struct bus_file bus;

	if (address < 0 || !bus_file_identify(&bus, fd) ||
	    !(bus.is_fake || route_must_see(bus.number, address)))
		return false;

	message.addr = address;
	message.len = len < I2C_DEV_MAX_MESSAGE ? len : I2C_DEV_MAX_MESSAGE;
	*result = route_messages(&bus, &message, 1) ?: message.len;
	return true;
}

/*
 * Returns whether @path is a bus with a panel on it, or behind a multiplexer on it. If so,
 * @number is that bus's.
 */
bool i2c_dev_is_panels_bus(const char *path, unsigned int *number)
{
	static const char prefix[] = "/dev/i2c-";

	if (strncmp(path, prefix, strlen(prefix)))
		return false;

	path += strlen(prefix);
	*number = parse_number(path);
	return *path && !path[strspn(path, "0123456789")] && route_has_panel(*number);
}
