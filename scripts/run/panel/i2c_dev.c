// SPDX-License-Identifier: GPL-2.0-only
/*
 * Overview of `tinyoled run`.
 *
 * Programs such as those written with luma.oled drive the chip themselves, through
 * /dev/i2c-N. That fails once the driver has the panel. So `tinyoled run` emulates the chip for
 * such a program, and writes the picture that results to the driver's framebuffer.
 *
 * There are two ways to catch the program's calls: a preloaded library (../preload/), and a
 * seccomp filter with a supervising process (../helper/). Both pass them to this file:
 *
 *   i2c_dev.c        passes the panel's I2C messages on, and all others to the kernel
 *   transfer.c       gives them to the interpreter, and keeps the program's pace
 *   ../interpreter/  turns them into pictures
 *   timer.c          shows a picture that the program has left unfinished
 *   panel.c          passes pictures to the real panel, and takes over the one that it shows
 *   framebuffer.c, scroll.c and driver.c use the driver's public files
 *
 * shared.c has the two locks. A mutex for the process protects its table of panels. A mutex
 * in shared memory, which is taken second, protects the emulated chip.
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

#include "i2c_dev.h"
#include "options.h"
#include "transfer.h"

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

	if (S_ISCHR(file.st_mode) && major(file.st_rdev) == I2C_DEV_MAJOR)
		*bus = (struct i2c_file){ fd, minor(file.st_rdev), false };
	else if (S_ISREG(file.st_mode) && !file.st_nlink && fcntl(fd, F_GETSIG) >= OTHER_ADDRESS)
		*bus = (struct i2c_file){ fd, file.st_size, true };
	else
		return false;
	return true;
}

bool i2c_dev_is_bus(int fd)
{
	struct i2c_file bus;

	return identify_i2c_file(&bus, fd);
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
	 * code then at least cannot reach the device that was selected before.
	 */
	int ret = kernel_ioctl(bus, ours ? I2C_SLAVE_FORCE : request, argument);

	if (ours)
		return fcntl(bus->fd, F_SETSIG, address) ? -errno : 0;
	if (!ret || bus->is_fake)
		fcntl(bus->fd, F_SETSIG, OTHER_ADDRESS);
	return ret;
}

/* Sends each run of consecutive messages to the panel or to the kernel, in order. */
static int route_messages(const struct i2c_file *bus, const struct i2c_rdwr_ioctl_data *all)
{
	struct i2c_rdwr_ioctl_data run = { all->msgs };
	struct i2c_msg *end = all->msgs + all->nmsgs;

	for (; run.msgs < end; run.msgs += run.nmsgs) {
		struct panel *panel = panel_find(bus->number, run.msgs->addr);
		int ret;

		for (run.nmsgs = 1; run.msgs + run.nmsgs < end; run.nmsgs++)
			if (panel_find(bus->number, run.msgs[run.nmsgs].addr) != panel)
				break;

		ret = panel ? transfer_to_panel(panel, run.msgs, run.nmsgs) :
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
		return transfer_to_panel(panel, messages, 1);
	}
	if (!payload)
		return -EINVAL;

	switch (call->size) {
	case I2C_SMBUS_BYTE:
		return transfer_to_panel(panel, &(struct i2c_msg){ 0, I2C_M_RD, 1, payload }, 1);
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
	return transfer_to_panel(panel, messages, 1 + reading);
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
		return route_messages(bus, messages);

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

/*
 * Returns whether reads and writes on @fd are not for the kernel. @panel is then their panel, or
 * NULL for another address on a fake bus. For any other file, this costs one system call.
 */
static bool find_addressed_panel(int fd, struct panel **panel)
{
	int address = fcntl(fd, F_GETSIG);
	struct i2c_file bus;

	if (address < OTHER_ADDRESS || !identify_i2c_file(&bus, fd))
		return false;

	*panel = panel_find(bus.number, address);
	return *panel || bus.is_fake;
}

bool i2c_dev_handles_read_write(int fd)
{
	struct panel *panel;

	return find_addressed_panel(fd, &panel);
}

bool i2c_dev_read_write(int fd, void *buf, size_t len, bool reading, ssize_t *result)
{
	struct i2c_msg message = { .flags = reading * I2C_M_RD, .buf = buf };
	struct panel *panel;

	if (!find_addressed_panel(fd, &panel))
		return false;

	message.len = len < I2C_DEV_MAX_MESSAGE ? len : I2C_DEV_MAX_MESSAGE;
	*result = panel ? transfer_to_panel(panel, &message, 1) : -EACCES;
	if (!*result)
		*result = message.len;
	return true;
}

/* Returns whether @path is a bus with a panel on it. If so, @number is that bus's. */
bool i2c_dev_is_panels_bus(const char *path, unsigned int *number)
{
	static const char prefix[] = "/dev/i2c-";

	if (strncmp(path, prefix, strlen(prefix)))
		return false;

	path += strlen(prefix);
	*number = parse_number(path);
	return *path && !path[strspn(path, "0123456789")] && driver_has_panel_on_bus(*number);
}

/*
 * Returns a fake file for a bus that could not be opened, or -1. Only the panel's address
 * works on it. The user then needs neither the i2c group nor the i2c-dev module.
 */
int i2c_dev_open_fake(unsigned int number, int flags)
{
	int fd =
		memfd_create("tinyoled", MFD_ALLOW_SEALING | (flags & O_CLOEXEC ? MFD_CLOEXEC : 0));

	if (fd >= 0 && (ftruncate(fd, number) || fcntl(fd, F_ADD_SEALS, SEALS) ||
			fcntl(fd, F_SETSIG, OTHER_ADDRESS))) {
		close(fd);
		return -1;
	}
	return fd;
}
