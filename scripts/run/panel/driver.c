// SPDX-License-Identifier: GPL-2.0-only
/* Talks to the kernel driver, through its sysfs files and its framebuffer. */

#include <fcntl.h>
#include <linux/fb.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "driver.h"

#define DEVICES	      "/sys/bus/i2c/devices/"
#define LENGTH(array) (sizeof(array) / sizeof(*(array)))

/* clang-format off */
#define FIELD(name, limit) { "layout/" #name, offsetof(struct layout, name), limit }
/* clang-format on */

/* clang-format off */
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

static const char *const chip_names[] = {
	[CHIP_SSD1306] = "ssd1306\n", [CHIP_SSD1315] = "ssd1315\n", [CHIP_SSD1309] = "ssd1309\n",
	[CHIP_SSD1305] = "ssd1305\n", [CHIP_SH1106] = "sh1106\n",
};

static int open_file(const struct driver *driver, const char *file, int flags)
{
	char path[128];

	snprintf(path, sizeof(path), "%s/%s", driver->folder, file);
	return open(path, flags | O_CLOEXEC);
}

static bool read_text(const struct driver *driver, const char *file, char text[16])
{
	int fd = open_file(driver, file, O_RDONLY);
	ssize_t len;

	if (fd < 0)
		return false;

	len = read(fd, text, 15);
	close(fd);
	text[len > 0 ? len : 0] = 0;
	return len > 0;
}

/* This avoids strtoul(), whose symbol would tie the library to the newest libc. */
static bool read_number(const struct driver *driver, const char *file, unsigned int *value)
{
	char text[16];

	if (!read_text(driver, file, text))
		return false;

	*value = 0;
	for (const char *digit = text; *digit >= '0' && *digit <= '9'; digit++)
		*value = 10 * *value + *digit - '0';
	return true;
}

static bool read_depth(const struct driver *driver, unsigned int *depth)
{
	char file[48];

	snprintf(file, sizeof(file), "graphics/fb%u/bits_per_pixel", driver->fb);
	return read_number(driver, file, depth);
}

/* Fills in @driver, and returns whether the driver has a panel at this bus and address. */
bool driver_find(struct driver *driver, unsigned int bus, unsigned int address)
{
	char name[16];

	snprintf(driver->folder, sizeof(driver->folder), DEVICES "%u-%04x", bus, address);
	if (!read_text(driver, "chip", name))
		return false;

	for (driver->kind = 0; strcmp(name, chip_names[driver->kind]); driver->kind++)
		if (driver->kind + 1 == LENGTH(chip_names))
			return false;

	for (size_t i = 0; i < LENGTH(layout_files); i++) {
		unsigned int *value = (void *)&driver->layout + layout_files[i].offset;

		if (!read_number(driver, layout_files[i].file, value) ||
		    *value > layout_files[i].limit)
			return false;
	}

	for (driver->fb = 0; driver->fb < FB_MAX; driver->fb++)
		if (read_depth(driver, &driver->depth))
			return driver->depth <= 32;

	return false;
}

bool driver_has_panel_on_bus(unsigned int bus)
{
	struct driver driver;

	return driver_find(&driver, bus, 0x3c) || driver_find(&driver, bus, 0x3d);
}

/*
 * Writes the picture of @chip to the framebuffer. With @wait_for_previous, it first waits
 * until the previous frame has reached the panel. Returns false if the panel has gone, or
 * may not be used. The caller holds the process's lock, which protects the static buffer.
 */
bool driver_write_frame(const struct driver *driver, const struct chip *chip,
			bool wait_for_previous)
{
	static uint8_t pixels[CHIP_COLUMNS * 64 * 4];
	unsigned int size = layout_render(&driver->layout, chip, driver->depth, pixels), depth;
	char node[24];
	bool written;
	int fd;

	/* After an unbind, the framebuffer's number may belong to another screen. */
	if (!read_depth(driver, &depth) || depth != driver->depth)
		return false;

	snprintf(node, sizeof(node), "/dev/fb%u", driver->fb);
	fd = open(node, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return false;

	if (wait_for_previous)
		ioctl(fd, FBIO_WAITFORVSYNC, &(uint32_t){ 0 });
	written = write(fd, pixels, size) == (ssize_t)size;
	close(fd);
	return written;
}

bool driver_write_attribute(const struct driver *driver, const char *file, unsigned int value)
{
	int fd = open_file(driver, file, O_WRONLY);
	char text[16];
	bool written;

	if (fd < 0)
		return false;

	written = write(fd, text, snprintf(text, sizeof(text), "%u", value)) > 0;
	close(fd);
	return written;
}

/* A contrast of 0 is still visible on a real chip, but a brightness of 0 means off. */
void driver_set_brightness(const struct driver *driver, unsigned int level)
{
	char file[64];

	snprintf(file, sizeof(file), "backlight/tinyoled-%s/brightness",
		 driver->folder + strlen(DEVICES));
	driver_write_attribute(driver, file, level ? level : 1);
}
