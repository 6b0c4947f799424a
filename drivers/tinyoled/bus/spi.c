// SPDX-License-Identifier: GPL-2.0-only
/* SPI: 4-wire with a D/C line, or 3-wire with D/C as the first of nine bits. */

#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>

#include "../probe/drivers.h"
#include "../probe/probe.h"

/* A command that does nothing on any of the chips. */
#define NOP_COMMAND		0xe3

/* An estimate for setting D/C, chip select and the controller up. */
#define TRANSFER_US	20

struct tinyoled_spi {
	struct tinyoled_bus bus;
	struct spi_device *spi;
	struct gpio_desc *dc;
	u32 speed_hz;
	u8 *buffer;	/* allocated apart, to be safe for DMA */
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

	memcpy(spi->buffer, xfer->buf, xfer->len);
	gpiod_set_value_cansleep(spi->dc, xfer->dc == TINYOLED_DATA);
	return send_buffer(spi, xfer->len);
}

/* Eight words fill nine bytes. Only a write's last transfer is padded, so never a command. */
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

static int use_3wire(struct tinyoled_spi *spi, const struct tinyoled_config *cfg, size_t limit)
{
	struct tinyoled_cost *cost = &spi->bus.ideal_cost;

	if (!cfg->type->three_wire || limit < 9) {
		dev_err(&spi->spi->dev, "tinyoled,three-wire is set; allowed: not on %s\n",
			cfg->type->three_wire ? "this SPI controller" : cfg->type->name);
		return -EINVAL;
	}

	spi->bus.write = tinyoled_3wire_write;
	cost->byte = 9;
	cost->transfer += 4 * cost->byte;	/* the usual padding */
	cost->max_len = 8 * min_t(size_t, max(cost->max_len / 8, 1U), limit / 9);
	return 0;
}

static int use_4wire(struct tinyoled_spi *spi, size_t limit)
{
	struct device *dev = &spi->spi->dev;

	spi->dc = devm_gpiod_get_optional(dev, "dc", GPIOD_OUT_LOW);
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

static int tinyoled_spi_probe(struct spi_device *device)
{
	size_t limit = spi_max_transfer_size(device);
	struct device *dev = &device->dev;
	struct tinyoled_candidates candidates;
	struct tinyoled_spi *spi;
	int ret;

	ret = tinyoled_match_and_read(&candidates, dev, device->modalias, false);
	if (ret)
		return ret;

	spi = devm_kzalloc(dev, sizeof(*spi), GFP_KERNEL);
	if (!spi)
		return -ENOMEM;

	spi->buffer = devm_kmalloc(dev, TINYOLED_MAX_WRITE / 8 * 9, GFP_KERNEL);
	if (!spi->buffer)
		return -ENOMEM;

	spi->spi = device;
	spi->speed_hz = min_not_zero(device->max_speed_hz, candidates.declared.type->max_spi_hz);
	spi->bus.error_hint = "the SPI controller and the supplies";
	spi->bus.ideal_cost.transfer = DIV_ROUND_UP(TRANSFER_US * spi->speed_hz, USEC_PER_SEC);
	spi->bus.ideal_cost.max_len = candidates.declared.max_transfer ?: TINYOLED_MAX_WRITE;

	if (device_property_present(dev, "tinyoled,three-wire"))
		ret = use_3wire(spi, &candidates.declared, limit);
	else
		ret = use_4wire(spi, limit);
	if (ret)
		return ret;

	return tinyoled_probe(&candidates, &spi->bus);
}

static void tinyoled_spi_shutdown(struct spi_device *device)
{
	tinyoled_shutdown(&device->dev);
}

/* The SPI core asks for modules by these names, even for a device tree node. */
static const struct spi_device_id tinyoled_spi_ids[] = {
	{ "sh1106" }, { "sh1106-tinyoled" },
	{ "sh1107-tinyoled" },
	{ "ssd1305" }, { "ssd1305-tinyoled" },
	{ "ssd1306" }, { "ssd1306-tinyoled" },
	{ "ssd1309" }, { "ssd1309-tinyoled" },
	{ "ssd1315-tinyoled" },
	{ }
};
MODULE_DEVICE_TABLE(spi, tinyoled_spi_ids);

static struct spi_driver tinyoled_spi_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_of_match + TINYOLED_I2C_ONLY_MATCHES,
		.dev_groups = tinyoled_dev_groups,
		.pm = pm_sleep_ptr(&tinyoled_pm_ops),
	},
	.id_table = tinyoled_spi_ids,
	.probe = tinyoled_spi_probe,
	.shutdown = tinyoled_spi_shutdown,
};

static int tinyoled_spi_register(void)
{
	return spi_register_driver(&tinyoled_spi_driver);
}

static void tinyoled_spi_unregister(void)
{
	spi_unregister_driver(&tinyoled_spi_driver);
}

const struct tinyoled_bus_driver tinyoled_spi_bus_driver = {
	tinyoled_spi_register, tinyoled_spi_unregister
};
