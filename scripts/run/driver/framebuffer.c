// SPDX-License-Identifier: GPL-2.0-only
/* Reads and writes the picture in the driver's framebuffer, at any of its three depths. */

#include <fcntl.h>
#include <linux/fb.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "framebuffer.h"

/* One frame in the framebuffer's format. The process's lock protects it. */
static union {
	uint32_t xrgb8888[CHIP_COLUMNS * CHIP_ROWS];
	uint16_t rgb565[CHIP_COLUMNS * CHIP_ROWS];
	uint8_t bits[CHIP_COLUMNS * CHIP_ROWS];
} frame;

static unsigned int pixel_count(const struct driver *driver)
{
	return driver->layout.width * driver->layout.height;
}

static unsigned int pixels_in_a_row(const struct driver *driver)
{
	return driver->layout.swap_xy ? driver->layout.height : driver->layout.width;
}

static unsigned int pitch(const struct driver *driver)
{
	return (pixels_in_a_row(driver) * driver->depth + 7) / 8;
}

static ssize_t frame_size(const struct driver *driver)
{
	return pitch(driver) * pixel_count(driver) / pixels_in_a_row(driver);
}

/* Returns the number of a pixel's bit at depth 1, where each row begins with a new byte. */
static unsigned int bit_number(const struct driver *driver, unsigned int index)
{
	return index / pixels_in_a_row(driver) * 8 * pitch(driver) +
	       index % pixels_in_a_row(driver);
}

static int open_node(const struct driver *driver, int flags)
{
	return driver_still_has_framebuffer(driver) ? open(driver->node, flags | O_CLOEXEC) : -1;
}

/* @direction is O_RDONLY or O_WRONLY. */
static bool transfer_frame(const struct driver *driver, int direction)
{
	int fd = open_node(driver, direction);
	ssize_t size = frame_size(driver), done;

	if (fd < 0)
		return false;

	done = direction == O_RDONLY ? read(fd, &frame, size) : write(fd, &frame, size);
	close(fd);
	return done == size;
}

static uint32_t colour_at(const struct driver *driver, unsigned int index)
{
	uint32_t colour;

	if (driver->depth == 32)
		return frame.xrgb8888[index];
	if (driver->depth == 1) {
		unsigned int bit = bit_number(driver, index);

		return frame.bits[bit / 8] >> bit % 8 & 1 ? 0xffffff : 0;
	}

	/* Widen each channel to 8 bits, by repeating its highest bits below it. */
	colour = frame.rgb565[index];
	colour = (colour & 0xf800) << 8 | (colour & 0x07e0) << 5 | (colour & 0x001f) << 3;
	return colour | (colour >> 5 & 0x070007) | (colour >> 6 & 0x000300);
}

/* Colours become lit or dark as in the driver, except that greys are not dithered. */
bool framebuffer_read(const struct driver *driver, struct picture *picture)
{
	char conversion[DRIVER_TEXT_SIZE];
	unsigned int threshold;
	bool by_brightest;

	if (!transfer_frame(driver, O_RDONLY) ||
	    !driver_read_text(driver, "conversion", conversion) ||
	    !driver_read_number(driver, "threshold", &threshold))
		return false;

	by_brightest = !strcmp(conversion, "brightest\n");
	memset(picture, 0, sizeof(*picture));
	for (unsigned int i = 0; i < pixel_count(driver); i++) {
		uint32_t colour = colour_at(driver, i);
		uint8_t red = colour >> 16, green = colour >> 8, blue = colour;

		if (by_brightest)
			picture->pixels[i] = red >= threshold || green >= threshold ||
					     blue >= threshold;
		else
			picture->pixels[i] = 3U * red + 6U * green + blue >= 10 * threshold;
	}
	return true;
}

bool framebuffer_write(const struct driver *driver, const struct picture *picture)
{
	unsigned int count = pixel_count(driver);

	if (driver->depth == 32) {
		for (unsigned int i = 0; i < count; i++)
			frame.xrgb8888[i] = -picture->pixels[i];
	} else if (driver->depth == 16) {
		for (unsigned int i = 0; i < count; i++)
			frame.rgb565[i] = -picture->pixels[i];
	} else {
		memset(frame.bits, 0, frame_size(driver));
		for (unsigned int i = 0; i < count; i++) {
			unsigned int bit = bit_number(driver, i);

			frame.bits[bit / 8] |= picture->pixels[i] << bit % 8;
		}
	}
	return transfer_frame(driver, O_WRONLY);
}

/* Writes the framebuffer's own contents back to it, which wakes the display and keeps its greys. */
bool framebuffer_redraw(const struct driver *driver)
{
	return transfer_frame(driver, O_RDONLY) && transfer_frame(driver, O_WRONLY);
}

/* Waits until the last frame has reached the panel. */
void framebuffer_wait(const struct driver *driver)
{
	int fd = open_node(driver, O_WRONLY);

	if (fd < 0)
		return;

	ioctl(fd, FBIO_WAITFORVSYNC, &(uint32_t){ 0 });
	close(fd);
}
