/* SPDX-License-Identifier: GPL-2.0-only */
/* Handles a program's calls on /dev/i2c-N. */
#ifndef RUN_I2C_DEV_H
#define RUN_I2C_DEV_H

#include <stdbool.h>
#include <sys/types.h>

/* The first two return false if the call is not for this library. Otherwise they set @result. */
bool i2c_dev_ioctl(int fd, unsigned long request, void *argument, int *result);
bool i2c_dev_read_write(int fd, void *buf, size_t len, bool reading, ssize_t *result);
int i2c_dev_open_fake(const char *path, int flags);

#endif
