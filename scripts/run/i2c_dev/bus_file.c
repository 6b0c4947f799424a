// SPDX-License-Identifier: GPL-2.0-only
/*
 * Recognises a program's I2C files, and remembers the address that it selects on each.
 *
 * That address has to follow the file through dup(), fork() and exec(), and must end when the
 * file is closed. So it is stored in the kernel's own open file, in two settings that mean
 * nothing to i2c-dev: the signal for asynchronous I/O holds six bits, and O_APPEND the seventh.
 */

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "bus_file.h"

#define LOW_BITS 0x3f
#define HIGH_BIT 0x40

/* A fake bus is a memory file whose size is the number of the bus. These seals keep it so. */
#define SEALS (F_SEAL_SEAL | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_WRITE)

/* Returns whether @fd is a real or a fake I2C bus, and if so describes it in @bus. */
bool bus_file_identify(struct bus_file *bus, int fd)
{
	struct stat file;

	if (fstat(fd, &file))
		return false;

	if (S_ISCHR(file.st_mode) && major(file.st_rdev) == I2C_DEV_MAJOR)
		*bus = (struct bus_file){ fd, minor(file.st_rdev), false };
	else if (S_ISREG(file.st_mode) && !file.st_nlink && fcntl(fd, F_GETSIG) > 0)
		*bus = (struct bus_file){ fd, file.st_size, true };
	else
		return false;
	return true;
}

/*
 * Returns a fake file for a bus that could not be opened, or -1. Only emulated addresses
 * work on it. The user then needs neither the i2c group nor the i2c-dev module.
 */
int bus_file_open_fake(unsigned int number, int flags)
{
	int fd =
		memfd_create("tinyoled", MFD_ALLOW_SEALING | (flags & O_CLOEXEC ? MFD_CLOEXEC : 0));

	if (fd >= 0 && (ftruncate(fd, number) || fcntl(fd, F_ADD_SEALS, SEALS) ||
			bus_file_store_address(fd, 0))) {
		close(fd);
		return -1;
	}
	return fd;
}

/* Returns 0, or a negative error code. A 10-bit address is stored as one that nothing has. */
int bus_file_store_address(int fd, unsigned int address)
{
	int flags = fcntl(fd, F_GETFL) & ~O_APPEND;

	if (address > (HIGH_BIT | LOW_BITS))
		address = HIGH_BIT | LOW_BITS;
	if (fcntl(fd, F_SETFL, address & HIGH_BIT ? flags | O_APPEND : flags) ||
	    fcntl(fd, F_SETSIG, 1 + (address & LOW_BITS)))
		return -errno;
	return 0;
}

/* Returns the stored address, or -1 if there is none. For most files this is one system call. */
int bus_file_address(int fd)
{
	int signal = fcntl(fd, F_GETSIG);

	if (signal <= 0)
		return -1;
	return (signal - 1) | (fcntl(fd, F_GETFL) & O_APPEND ? HIGH_BIT : 0);
}

/* Opens /dev/i2c-@number, past the library's hooks. Returns a negative error code on failure. */
int bus_file_open(unsigned int number)
{
	char path[32];
	int fd;

	snprintf(path, sizeof(path), "/dev/i2c-%u", number);
	fd = syscall(SYS_openat, AT_FDCWD, path, O_RDWR | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

/* Puts the real bus in the place of a fake one. At boot, the permission for it may come late. */
static bool make_real(const struct bus_file *bus)
{
	int real = bus_file_open(bus->number), address = bus_file_address(bus->fd);
	bool is_done;

	if (real < 0)
		return false;

	syscall(SYS_ioctl, real, I2C_SLAVE, address);
	is_done = !bus_file_store_address(real, address) &&
		  dup3(real, bus->fd, fcntl(bus->fd, F_GETFD) ? O_CLOEXEC : 0) >= 0;
	close(real);
	return is_done;
}

/* Passes an ioctl to the kernel. Returns its result, or a negative error code. */
int bus_file_ioctl(const struct bus_file *bus, unsigned long request, void *argument)
{
	int ret;

	if (bus->is_fake && !make_real(bus))
		return -EACCES;

	ret = syscall(SYS_ioctl, bus->fd, request, argument);
	return ret < 0 ? -errno : ret;
}
