// SPDX-License-Identifier: GPL-2.0-only
/* The SPI transport: 4-wire with a D/C line, or 3-wire with D/C as the first of nine bits. */

#include <linux/gpio/consumer.h>
#include <linux/spi/spi.h>

#include "bus.h"
#include "shared_gpio.h"

/* A command that does nothing on any of the chips. */
#define NOP_COMMAND 0xe3

/* An estimate of the time to set up D/C, the chip select and the controller for a transfer. */
#define TRANSFER_US 20

struct tinyoled_spi {
	struct tinyoled_bus bus;
	struct spi_device *spi;
	struct tinyoled_shared_gpio *dc;
	u32 speed_hz;
	u8 *buffer; /* a separate allocation, so that it is safe for DMA */
};

#define to_spi(b) container_of(b, struct tinyoled_spi, bus)

static int send_buffer(struct tinyoled_spi *spi, size_t len)
{
	struct spi_transfer transfer = {
		.tx_buf = spi->buffer,
		.len = len,
		.bits_per_word = 8,
		.speed_hz = spi->speed_hz,
	};

	return spi_sync_transfer(spi->spi, &transfer, 1);
}

static int tinyoled_4wire_write(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	struct tinyoled_spi *spi = to_spi(bus);
	int ret;

	memcpy(spi->buffer, xfer->buf, xfer->len);

	/* Another panel on the same D/C line must not change it before the last byte is sent. */
	mutex_lock(&spi->dc->lock);
	gpiod_set_value_cansleep(spi->dc->desc, xfer->dc == TINYOLED_DATA);
	ret = send_buffer(spi, xfer->len);
	mutex_unlock(&spi->dc->lock);
	return ret;
}

/*
 * Few controllers have 9-bit words, so eight words are packed into nine bytes. The last
 * group is padded with NOPs. Only the last transfer of a write needs that, so the padding
 * never lands within a command.
 */
static int tinyoled_3wire_write(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	struct tinyoled_spi *spi = to_spi(bus);
	u8 *out = spi->buffer;
	u32 dc = (xfer->dc == TINYOLED_DATA) << 8, bits = 0;

	for (size_t i = 0; i < round_up(xfer->len, 8); i++) {
		bits = bits << 9 | (i < xfer->len ? dc | xfer->buf[i] : NOP_COMMAND);
		*out++ = bits >> (i % 8 + 1);
		if (i % 8 == 7)
			*out++ = bits;
	}
	return send_buffer(spi, out - spi->buffer);
}

static int use_3wire(struct tinyoled_spi *spi, size_t limit)
{
	struct tinyoled_cost *cost = &spi->bus.ideal_cost;

	if (limit < 9) {
		dev_err(&spi->spi->dev,
			"tinyoled,three-wire is set; allowed: not on this SPI controller\n");
		return -EINVAL;
	}

	spi->bus.write = tinyoled_3wire_write;
	cost->byte = 9;
	cost->transfer += 4 * cost->byte; /* the average padding */
	cost->max_len = 8 * min_t(size_t, max(cost->max_len / 8, 1U), limit / 9);
	return 0;
}

static int use_4wire(struct tinyoled_spi *spi, size_t limit)
{
	struct device *dev = &spi->spi->dev;

	spi->dc = tinyoled_shared_gpio_get(dev, "dc");
	if (IS_ERR(spi->dc))
		return dev_err_probe(dev, PTR_ERR(spi->dc), "cannot get dc-gpios\n");
	if (!spi->dc) {
		dev_err(dev, "dc-gpios is missing; allowed: a D/C line, or tinyoled,three-wire\n");
		return -EINVAL;
	}

	spi->bus.write = tinyoled_4wire_write;
	spi->bus.ideal_cost.byte = 8;
	spi->bus.ideal_cost.max_len = min_t(size_t, spi->bus.ideal_cost.max_len, limit);
	return 0;
}

struct tinyoled_bus *tinyoled_spi_create(struct spi_device *device, u32 max_transfer, u32 max_hz,
					 bool three_wire)
{
	struct tinyoled_spi *spi = devm_kzalloc(&device->dev, sizeof(*spi), GFP_KERNEL);
	size_t limit = spi_max_transfer_size(device);
	int ret;

	if (!spi)
		return ERR_PTR(-ENOMEM);

	spi->buffer = devm_kmalloc(&device->dev, TINYOLED_MAX_WRITE / 8 * 9, GFP_KERNEL);
	if (!spi->buffer)
		return ERR_PTR(-ENOMEM);

	spi->spi = device;
	spi->speed_hz = min_not_zero(device->max_speed_hz, max_hz);
	spi->bus.error_hint = "the SPI controller and the supplies";
	spi->bus.ideal_cost.transfer = DIV_ROUND_UP(TRANSFER_US * spi->speed_hz, USEC_PER_SEC);
	spi->bus.ideal_cost.max_len = max_transfer ?: TINYOLED_MAX_WRITE;

	ret = three_wire ? use_3wire(spi, limit) : use_4wire(spi, limit);
	return ret ? ERR_PTR(ret) : &spi->bus;
}
