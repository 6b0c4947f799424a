/* SPDX-License-Identifier: GPL-2.0-only */
/* Handles a program's calls on /dev/i2c-N. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "bus_file.h"

#define I2C_DEV_MAX_MESSAGE 8192

/* These two return false if the call is for the kernel. Otherwise they set @result. */
bool i2c_dev_ioctl(int fd, unsigned long request, void *argument, int *result);
bool i2c_dev_read_write(int fd, void *buf, size_t len, bool reading, ssize_t *result);

bool i2c_dev_is_panels_bus(const char *path, unsigned int *number);
