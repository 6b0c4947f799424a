// SPDX-License-Identifier: GPL-2.0-only
/* The 8080 and 6800 buses on GPIO lines. Both take a byte as a strobe ends. */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/platform_device.h>

#include "../probe/drivers.h"
#include "../probe/probe.h"

#define DATA_LINES	8

/* ndelay() may end a tick of its timer early, which on a Raspberry Pi is 52 ns. */
#define TICK_NS		55

/**
 * struct tinyoled_parallel - the lines to a chip
 * @bus: for the chip
 * @data: D0 to D7
 * @dc: high for data
 * @cs: optional chip select
 * @write: the strobe for a write, WR# or E
 * @read: the strobe for a read, RD# or E; NULL if there can be none
 * @rw: on a 6800 bus, makes E a read
 * @half_ns: half a cycle, which covers every pulse, set-up and hold time
 */
struct tinyoled_parallel {
	struct tinyoled_bus bus;
	struct gpio_descs *data;
	struct gpio_desc *dc, *cs, *write, *read, *rw;
	unsigned int half_ns;
};

#define to_parallel(b) container_of(b, struct tinyoled_parallel, bus)

static void set_and_wait(struct tinyoled_parallel *par, struct gpio_desc *line, bool value)
{
	gpiod_set_value_cansleep(line, value);
	ndelay(par->half_ns);
}

static void begin_access(struct tinyoled_parallel *par, enum tinyoled_kind kind)
{
	gpiod_set_value_cansleep(par->cs, 1);
	set_and_wait(par, par->dc, kind == TINYOLED_DATA);
}

static int write_byte(struct tinyoled_parallel *par, unsigned long byte)
{
	int ret;

	ret = gpiod_set_array_value_cansleep(DATA_LINES, par->data->desc, par->data->info, &byte);
	if (ret)
		return ret;

	set_and_wait(par, par->write, 1);
	set_and_wait(par, par->write, 0);
	return 0;
}

static int tinyoled_parallel_write(struct tinyoled_bus *bus, const struct tinyoled_piece *piece)
{
	struct tinyoled_parallel *par = to_parallel(bus);
	int ret = 0;

	begin_access(par, piece->kind);
	for (size_t i = 0; i < piece->len && !ret; i++)
		ret = write_byte(par, piece->buf[i]);
	gpiod_set_value_cansleep(par->cs, 0);
	return ret;
}

static int turn_data_lines(struct tinyoled_parallel *par, bool output)
{
	for (unsigned int i = 0; i < DATA_LINES; i++) {
		struct gpio_desc *line = par->data->desc[i];
		int ret = output ? gpiod_direction_output(line, 0) : gpiod_direction_input(line);

		if (ret)
			return ret;
	}
	return 0;
}

static int read_status(struct tinyoled_parallel *par, u8 *status)
{
	unsigned long byte = 0;
	int ret;

	gpiod_set_value_cansleep(par->rw, 1);
	begin_access(par, TINYOLED_COMMAND);

	/* The access time is up to a whole cycle. */
	set_and_wait(par, par->read, 1);
	ndelay(par->half_ns);
	ret = gpiod_get_array_value_cansleep(DATA_LINES, par->data->desc, par->data->info, &byte);
	set_and_wait(par, par->read, 0);

	gpiod_set_value_cansleep(par->cs, 0);
	gpiod_set_value_cansleep(par->rw, 0);
	*status = byte;
	return ret;
}

/* RAM is of no use: here every chip reads it back, so that would not tell them apart. */
static int tinyoled_parallel_read(struct tinyoled_bus *bus, enum tinyoled_kind kind, u8 *buf,
				  size_t len)
{
	struct tinyoled_parallel *par = to_parallel(bus);
	int ret, restored;

	if (kind != TINYOLED_COMMAND || len != 1)
		return -EOPNOTSUPP;

	ret = turn_data_lines(par, false);
	if (!ret)
		ret = read_status(par, buf);
	restored = turn_data_lines(par, true);
	return ret ? ret : restored;
}

static int refuse(struct device *dev, const char *why)
{
	dev_err(dev, "%s\n", why);
	return -EINVAL;
}

/* Idle, and before the data lines, which the chip drives while it takes itself to be read. */
static int get_control_lines(struct tinyoled_parallel *par, struct device *dev)
{
	struct gpio_desc *wr, *rd, *enable;
	const struct {
		const char *name;
		struct gpio_desc **line;
		bool active_low;
	} lines[] = {
		{ "cs", &par->cs, true }, { "rd", &rd, true }, { "wr", &wr, true },
		{ "enable", &enable }, { "rw", &par->rw }, { "dc", &par->dc },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++) {
		struct gpio_desc *line = devm_gpiod_get_optional(dev, lines[i].name, GPIOD_OUT_LOW);

		if (IS_ERR(line))
			return dev_err_probe(dev, PTR_ERR(line), "cannot get %s-gpios\n",
					     lines[i].name);
		if (line && !gpiod_is_active_low(line) == lines[i].active_low)
			dev_warn(dev, "%s-gpios is active %s, which is wrong unless the line is inverted\n",
				 lines[i].name, lines[i].active_low ? "high" : "low");
		*lines[i].line = line;
	}

	if (!par->dc)
		return refuse(dev, "dc-gpios is missing; allowed: a D/C line");
	if (!wr && !enable)
		return refuse(dev, "wr-gpios and enable-gpios are both missing; allowed: one");
	if (wr && enable)
		return refuse(dev, "wr-gpios and enable-gpios are both set; allowed: one");
	if (wr && par->rw)
		return refuse(dev, "rw-gpios is set; allowed: only with enable-gpios");
	if (enable && rd)
		return refuse(dev, "rd-gpios is set; allowed: only with wr-gpios");

	par->write = wr ? wr : enable;
	par->read = par->rw ? enable : rd;
	return 0;
}

static int get_data_lines(struct tinyoled_parallel *par, struct device *dev)
{
	int count = max(gpiod_count(dev, "data"), 0);

	if (count != DATA_LINES) {
		dev_err(dev, "data-gpios has %d lines; allowed: %d\n", count, DATA_LINES);
		return -EINVAL;
	}

	par->data = devm_gpiod_get_array(dev, "data", GPIOD_OUT_LOW);
	if (IS_ERR(par->data))
		return dev_err_probe(dev, PTR_ERR(par->data), "cannot get data-gpios\n");

	return 0;
}

static int tinyoled_parallel_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct tinyoled_description desc;
	struct tinyoled_parallel *par;
	int ret;

	ret = tinyoled_describe(&desc, dev, pdev->name, false);
	if (ret)
		return ret;

	par = devm_kzalloc(dev, sizeof(*par), GFP_KERNEL);
	if (!par)
		return -ENOMEM;

	ret = get_control_lines(par, dev);
	if (ret)
		return ret;

	ret = get_data_lines(par, dev);
	if (ret)
		return ret;

	par->half_ns = desc.declared.type->cycle_ns / 2 + TICK_NS;
	par->bus.write = tinyoled_parallel_write;
	par->bus.read = par->read ? tinyoled_parallel_read : NULL;
	par->bus.advice = "the GPIO controller and the supplies";
	/* In changes of a line: the data and two edges; D/C and two of chip select. */
	par->bus.ideal.byte = 3;
	par->bus.ideal.transfer = 3;
	par->bus.ideal.max_len = desc.declared.max_transfer ?: TINYOLED_MAX_WRITE;

	return tinyoled_probe(&desc, &par->bus);
}

static void tinyoled_parallel_shutdown(struct platform_device *pdev)
{
	tinyoled_shutdown(&pdev->dev);
}

static struct platform_driver tinyoled_parallel_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_of_match + TINYOLED_MAINLINE_MATCHES,
		.dev_groups = tinyoled_dev_groups,
		.pm = pm_sleep_ptr(&tinyoled_pm_ops),
	},
	.probe = tinyoled_parallel_probe,
	.shutdown = tinyoled_parallel_shutdown,
};

static int tinyoled_parallel_register(void)
{
	return platform_driver_register(&tinyoled_parallel_driver);
}

static void tinyoled_parallel_unregister(void)
{
	platform_driver_unregister(&tinyoled_parallel_driver);
}

const struct tinyoled_bus_driver tinyoled_on_parallel = {
	tinyoled_parallel_register, tinyoled_parallel_unregister
};
