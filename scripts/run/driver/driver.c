// SPDX-License-Identifier: GPL-2.0-only
/* Talks to the kernel driver through its sysfs files. */

#include <fcntl.h>
#include <linux/fb.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../common/options.h"
#include "driver.h"

#define DEVICES	      "/sys/bus/i2c/devices/"
#define LENGTH(array) (sizeof(array) / sizeof(*(array)))

/* clang-format off */
#define FIELD(name, limit) { "layout/" #name, offsetof(struct layout, name), limit }

static const struct {
	const char *file;
	size_t offset;
	unsigned int limit;
} layout_files[] = {
	FIELD(width, CHIP_COLUMNS), FIELD(height, 64), FIELD(rows, 64),
	FIELD(col_offset, CHIP_COLUMNS), FIELD(page_offset, 7), FIELD(com_offset, 63),
	FIELD(segment_remap, 1), FIELD(com_reverse, 1), FIELD(com_seq, 1), FIELD(com_lrremap, 1),
	FIELD(swap_xy, 1), FIELD(flip_x, 1), FIELD(flip_y, 1),
}; /* clang-format on */

static int open_file(const struct driver *driver, const char *file, int flags)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", driver->folder, file);
	return open(path, flags | O_CLOEXEC);
}

bool driver_read_text(const struct driver *driver, const char *file, char text[DRIVER_TEXT_SIZE])
{
	int fd = open_file(driver, file, O_RDONLY);
	ssize_t len;

	if (fd < 0)
		return false;

	len = read(fd, text, DRIVER_TEXT_SIZE - 1);
	close(fd);
	text[len > 0 ? len : 0] = 0;
	return len > 0;
}

bool driver_read_number(const struct driver *driver, const char *file, unsigned int *value)
{
	char text[DRIVER_TEXT_SIZE];

	if (!driver_read_text(driver, file, text))
		return false;

	*value = parse_number(text);
	return true;
}

static bool read_depth(const struct driver *driver, unsigned int *depth)
{
	char file[48];

	snprintf(file, sizeof(file), "graphics/fb%u/bits_per_pixel", driver->fb);
	return driver_read_number(driver, file, depth);
}

/* After this, the functions that read and write files work for any I2C device. */
void driver_set_folder(struct driver *driver, unsigned int bus, unsigned int address)
{
	snprintf(driver->folder, sizeof(driver->folder), DEVICES "%u-%04x", bus, address);
}

/* Fills in @driver, and returns whether the driver has a panel at this bus and address. */
bool driver_find(struct driver *driver, unsigned int bus, unsigned int address)
{
	char name[DRIVER_TEXT_SIZE];

	driver_set_folder(driver, bus, address);
	if (!driver_read_text(driver, "chip", name))
		return false;

	name[strcspn(name, "\n")] = 0;
	driver->kind = chip_find_kind(name);
	if (driver->kind < 0)
		return false;

	for (size_t i = 0; i < LENGTH(layout_files); i++) {
		unsigned int *value = (void *)&driver->layout + layout_files[i].offset;

		if (!driver_read_number(driver, layout_files[i].file, value) ||
		    *value > layout_files[i].limit)
			return false;
	}

	for (driver->fb = 0; driver->fb < FB_MAX; driver->fb++) {
		snprintf(driver->node, sizeof(driver->node), "/dev/fb%u", driver->fb);
		if (read_depth(driver, &driver->depth))
			return driver->depth <= 32;
	}
	return false;
}

bool driver_has_panel_on_bus(unsigned int bus)
{
	struct driver driver;

	return driver_find(&driver, bus, 0x3c) || driver_find(&driver, bus, 0x3d);
}

/* After an unbind, the framebuffer's number may belong to another screen. */
bool driver_still_has_framebuffer(const struct driver *driver)
{
	unsigned int depth;

	return read_depth(driver, &depth) && depth == driver->depth;
}

bool driver_write_text(const struct driver *driver, const char *file, const char *text)
{
	int fd = open_file(driver, file, O_WRONLY);
	bool written;

	if (fd < 0)
		return false;

	written = write(fd, text, strlen(text)) > 0;
	close(fd);
	return written;
}

bool driver_write_number(const struct driver *driver, const char *file, unsigned int value)
{
	char text[DRIVER_TEXT_SIZE];

	snprintf(text, sizeof(text), "%u", value);
	return driver_write_text(driver, file, text);
}

/* Returns false if the last program to draw has switched the display off. */
bool driver_is_on(const struct driver *driver)
{
	char client[DRIVER_TEXT_SIZE];

	return driver_read_text(driver, "client", client) && strcmp(client, "none\n");
}

/*
 * A brightness of 0 means that the owner has switched the display off, so it is left alone.
 * A contrast of 0 is still visible on a real chip, so it becomes 1.
 */
void driver_set_contrast(const struct driver *driver, unsigned int contrast)
{
	unsigned int brightness;
	char file[64];

	snprintf(file, sizeof(file), "backlight/tinyoled-%s/brightness",
		 driver->folder + strlen(DEVICES));
	if (driver_read_number(driver, file, &brightness) && brightness)
		driver_write_number(driver, file, contrast ? contrast : 1);
}
