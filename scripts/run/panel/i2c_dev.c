// SPDX-License-Identifier: GPL-2.0-only
/*
 * Emulates /dev/i2c-N for the panel's address, and passes everything else to the kernel.
 *
 * A program selects an address with an ioctl. That address has to follow the file through
 * dup(), fork() and exec(), and must end when the file is closed. So it is stored in the
 * kernel's own open file, with F_SETSIG. That normally chooses the signal for asynchronous
 * I/O, which i2c-dev never sends.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "driver.h"
#include "i2c_dev.h"
#include "panel.h"

#define I2C_MAJOR   89
#define MAX_MESSAGE 8192
/* What is stored for any address but the panel's, which is 0x3c or 0x3d. */
#define OTHER_ADDRESS 0x3b

/* A fake bus is a memory file whose size is the number of the bus. These seals keep it so. */
#define SEALS (F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE)

struct i2c_file {
	int fd;
	unsigned int number;
	bool is_fake;
};

/* Returns whether @fd is a real or a fake I2C bus, and if so describes it in @bus. */
static bool identify_i2c_file(struct i2c_file *bus, int fd)
{
	struct stat file;

	if (fstat(fd, &file))
		return false;

	if (S_ISCHR(file.st_mode) && major(file.st_rdev) == I2C_MAJOR)
		*bus = (struct i2c_file){ fd, minor(file.st_rdev), false };
	else if (S_ISREG(file.st_mode) && !file.st_nlink && fcntl(fd, F_GETSIG) >= OTHER_ADDRESS)
		*bus = (struct i2c_file){ fd, file.st_size, true };
	else
		return false;
	return true;
}

/* Passes an ioctl to the kernel. Returns its result, or a negative error code. */
static int kernel_ioctl(const struct i2c_file *bus, unsigned long request, void *argument)
{
	int ret;

	if (bus->is_fake)
		return -EACCES;

	ret = syscall(SYS_ioctl, bus->fd, request, argument);
	return ret < 0 ? -errno : ret;
}

static int set_address(const struct i2c_file *bus, unsigned long request, void *argument)
{
	unsigned int address = (unsigned long)argument;
	bool ours = panel_find(bus->number, address);

	/*
	 * Force the panel's address, which the driver holds. A write that bypasses this
	 * library then at least cannot reach the device that was selected before.
	 */
	int ret = kernel_ioctl(bus, ours ? I2C_SLAVE_FORCE : request, argument);

	if (ours)
		return fcntl(bus->fd, F_SETSIG, address) ? -errno : 0;
	if (!ret || bus->is_fake)
		fcntl(bus->fd, F_SETSIG, OTHER_ADDRESS);
	return ret;
}

/* Sends each run of consecutive messages to the panel or to the kernel, in order. */
static int transfer_messages(const struct i2c_file *bus, const struct i2c_rdwr_ioctl_data *all)
{
	struct i2c_rdwr_ioctl_data run = { all->msgs };
	struct i2c_msg *end = all->msgs + all->nmsgs;

	for (; run.msgs < end; run.msgs += run.nmsgs) {
		struct panel *panel = panel_find(bus->number, run.msgs->addr);
		int ret;

		for (run.nmsgs = 1; run.msgs + run.nmsgs < end; run.nmsgs++)
			if (panel_find(bus->number, run.msgs[run.nmsgs].addr) != panel)
				break;

		ret = panel ? panel_transfer(panel, run.msgs, run.nmsgs) :
			      kernel_ioctl(bus, I2C_RDWR, &run);
		if (ret < 0)
			return ret;
	}
	return all->nmsgs;
}

/* Turns an SMBus call into I2C messages, as the kernel does. Its "command" is the control byte. */
static int transfer_smbus(struct panel *panel, const struct i2c_smbus_ioctl_data *call)
{
	bool reading = call->read_write == I2C_SMBUS_READ;
	uint8_t out[2 + I2C_SMBUS_BLOCK_MAX] = { call->command };
	struct i2c_msg messages[] = { { .len = 1, .buf = out }, { .flags = I2C_M_RD } };
	uint8_t *payload = (uint8_t *)call->data;
	unsigned int len;

	if (call->size == I2C_SMBUS_QUICK || (call->size == I2C_SMBUS_BYTE && !reading)) {
		messages[0].len = call->size == I2C_SMBUS_BYTE;
		return panel_transfer(panel, messages, 1);
	}
	if (!payload)
		return -EINVAL;

	switch (call->size) {
	case I2C_SMBUS_BYTE:
		return panel_transfer(panel, &(struct i2c_msg){ 0, I2C_M_RD, 1, payload }, 1);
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
	return panel_transfer(panel, messages, 1 + reading);
}

static int handle_ioctl(const struct i2c_file *bus, unsigned long request, void *argument)
{
	struct panel *panel = panel_find(bus->number, fcntl(bus->fd, F_GETSIG));
	const struct i2c_rdwr_ioctl_data *messages = argument;

	if (request == I2C_SLAVE || request == I2C_SLAVE_FORCE)
		return set_address(bus, request, argument);
	if (request == I2C_SMBUS && panel && argument)
		return transfer_smbus(panel, argument);
	if (request == I2C_RDWR && messages && messages->msgs && messages->nmsgs &&
	    messages->nmsgs <= I2C_RDWR_IOCTL_MAX_MSGS)
		return transfer_messages(bus, messages);

	if (!bus->is_fake || request == I2C_SMBUS || request == I2C_RDWR)
		return kernel_ioctl(bus, request, argument);
	if (request == I2C_FUNCS)
		*(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	return 0;
}

bool i2c_dev_ioctl(int fd, unsigned long request, void *argument, int *result)
{
	struct i2c_file bus;

	if ((unsigned int)request >> 8 != I2C_SLAVE >> 8 || !identify_i2c_file(&bus, fd))
		return false;

	*result = handle_ioctl(&bus, (unsigned int)request, argument);
	return true;
}

/* Handles read() and write(). For any other file, this costs one system call. */
bool i2c_dev_read_write(int fd, void *buf, size_t len, bool reading, ssize_t *result)
{
	struct i2c_msg message = { 0, reading * I2C_M_RD, len < MAX_MESSAGE ? len : MAX_MESSAGE };
	int address = fcntl(fd, F_GETSIG);
	struct panel *panel;
	struct i2c_file bus;

	if (address < OTHER_ADDRESS || !identify_i2c_file(&bus, fd))
		return false;

	panel = panel_find(bus.number, address);
	message.buf = buf;
	*result = panel ? panel_transfer(panel, &message, 1) : -EACCES;
	if (!*result)
		*result = message.len;
	return panel || bus.is_fake;
}

/*
 * Returns a fake file for a bus that could not be opened, or -1 if @path is not a bus with
 * a panel. Only the panel's address works on it. The user then needs neither the i2c group
 * nor the i2c-dev module.
 */
int i2c_dev_open_fake(const char *path, int flags)
{
	static const char prefix[] = "/dev/i2c-";
	unsigned int number = 0;
	int fd;

	if (strncmp(path, prefix, strlen(prefix)) || !path[strlen(prefix)])
		return -1;
	for (path += strlen(prefix); *path >= '0' && *path <= '9'; path++)
		number = 10 * number + *path - '0';
	if (*path || !driver_has_panel_on_bus(number))
		return -1;

	fd = memfd_create("tinyoled", MFD_ALLOW_SEALING | (flags & O_CLOEXEC ? MFD_CLOEXEC : 0));
	if (fd >= 0 && (ftruncate(fd, number) || fcntl(fd, F_ADD_SEALS, SEALS) ||
			fcntl(fd, F_SETSIG, OTHER_ADDRESS))) {
		close(fd);
		return -1;
	}
	return fd;
}
