/* SPDX-License-Identifier: GPL-2.0-only */
/* A program's open /dev/i2c-N, and the address that it has selected there. */
#pragma once

#include <stdbool.h>

#define I2C_DEV_MAJOR 89

struct bus_file {
	int fd;
	unsigned int number;
	bool is_fake;
};

bool bus_file_identify(struct bus_file *bus, int fd);
int bus_file_open(unsigned int number);
int bus_file_open_fake(unsigned int number, int flags);

int bus_file_store_address(int fd, unsigned int address);
int bus_file_address(int fd);

int bus_file_ioctl(const struct bus_file *bus, unsigned long request, void *argument);
