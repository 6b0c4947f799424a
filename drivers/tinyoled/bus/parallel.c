// SPDX-License-Identifier: GPL-2.0-only
/*
 * The 8080 and 6800 parallel buses, driven through GPIO lines. On both, the chip latches a
 * byte at the end of a strobe pulse.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>

#include "bus.h"

#define DATA_LINES 8

/* ndelay() may end one tick of its timer early, which is 52 ns on a Raspberry Pi. */
#define TICK_NS 55

/**
 * struct tinyoled_parallel - the GPIO lines of a parallel bus
 * @bus: the transport that they make up
 * @data: D0 to D7
 * @dc: the D/C line, which is high for data
 * @cs: the chip select, or NULL
 * @write_strobe: WR# on an 8080 bus, or E on a 6800 bus
 * @read_strobe: RD# on an 8080 bus, or E on a 6800 bus; NULL if reading is not wired
 * @rw: the R/W line of a 6800 bus, which is high for a read
 * @half_cycle_ns: half a bus cycle, which is longer than every pulse, set-up and hold time
 */
struct tinyoled_parallel {
	struct tinyoled_bus bus;
	struct gpio_descs *data;
	struct gpio_desc *dc, *cs, *write_strobe, *read_strobe, *rw;
	unsigned int half_cycle_ns;
};

#define to_parallel(b) container_of(b, struct tinyoled_parallel, bus)

static void set_and_wait(struct tinyoled_parallel *par, struct gpio_desc *line, bool value)
{
	gpiod_set_value_cansleep(line, value);
	ndelay(par->half_cycle_ns);
}

static void begin_access(struct tinyoled_parallel *par, enum tinyoled_dc dc)
{
	gpiod_set_value_cansleep(par->cs, 1);
	set_and_wait(par, par->dc, dc == TINYOLED_DATA);
}

static int write_byte(struct tinyoled_parallel *par, unsigned long byte)
{
	int ret;

	ret = gpiod_set_array_value_cansleep(DATA_LINES, par->data->desc, par->data->info, &byte);
	if (ret)
		return ret;

	set_and_wait(par, par->write_strobe, 1);
	set_and_wait(par, par->write_strobe, 0);
	return 0;
}

static int tinyoled_parallel_write(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	struct tinyoled_parallel *par = to_parallel(bus);
	int ret = 0;

	begin_access(par, xfer->dc);
	for (size_t i = 0; i < xfer->len && !ret; i++)
		ret = write_byte(par, xfer->buf[i]);
	gpiod_set_value_cansleep(par->cs, 0);
	return ret;
}

static int set_data_direction(struct tinyoled_parallel *par, bool output)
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

	/* The chip may take a whole cycle to put its data on the lines. */
	set_and_wait(par, par->read_strobe, 1);
	ndelay(par->half_cycle_ns);
	ret = gpiod_get_array_value_cansleep(DATA_LINES, par->data->desc, par->data->info, &byte);
	set_and_wait(par, par->read_strobe, 0);

	gpiod_set_value_cansleep(par->cs, 0);
	gpiod_set_value_cansleep(par->rw, 0);
	*status = byte;
	return ret;
}

/*
 * Reads the status only. RAM is read just to detect an SH1106, and that cannot work here:
 * on a parallel bus, every chip can read its RAM back.
 */
static int tinyoled_parallel_read(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf,
				  size_t len)
{
	struct tinyoled_parallel *par = to_parallel(bus);
	int ret, restored;

	if (dc != TINYOLED_COMMAND || len != 1)
		return -EOPNOTSUPP;

	ret = set_data_direction(par, false);
	if (!ret)
		ret = read_status(par, buf);
	restored = set_data_direction(par, true);
	return ret ? ret : restored;
}

static int report_bad_lines(struct device *dev, const char *why)
{
	dev_err(dev, "%s\n", why);
	return -EINVAL;
}

/*
 * Claims the control lines in their idle state. This must come before the data lines become
 * outputs, because the chip drives those for as long as it sees a read strobe.
 */
static int get_control_lines(struct tinyoled_parallel *par, struct device *dev)
{
	struct gpio_desc *wr, *rd, *enable;
	const struct {
		const char *name;
		struct gpio_desc **line;
		bool active_low;
	} lines[] = {
		{ "cs", &par->cs, true }, { "rd", &rd, true }, { "wr", &wr, true },
		{ "enable", &enable },	  { "rw", &par->rw },  { "dc", &par->dc },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(lines); i++) {
		struct gpio_desc *line = devm_gpiod_get_optional(dev, lines[i].name, GPIOD_OUT_LOW);

		if (IS_ERR(line))
			return dev_err_probe(dev, PTR_ERR(line), "cannot get %s-gpios\n",
					     lines[i].name);
		if (line && !gpiod_is_active_low(line) == lines[i].active_low)
			dev_warn(dev,
				 "%s-gpios is active %s, which is wrong unless the line is inverted\n",
				 lines[i].name, lines[i].active_low ? "high" : "low");
		*lines[i].line = line;
	}

	if (!par->dc)
		return report_bad_lines(dev, "dc-gpios is missing; allowed: a D/C line");
	if (!wr && !enable)
		return report_bad_lines(dev,
					"wr-gpios and enable-gpios are both missing; allowed: one");
	if (wr && enable)
		return report_bad_lines(dev,
					"wr-gpios and enable-gpios are both set; allowed: one");
	if (wr && par->rw)
		return report_bad_lines(dev, "rw-gpios is set; allowed: only with enable-gpios");
	if (enable && rd)
		return report_bad_lines(dev, "rd-gpios is set; allowed: only with wr-gpios");

	par->write_strobe = wr ? wr : enable;
	par->read_strobe = par->rw ? enable : rd;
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

struct tinyoled_bus *tinyoled_parallel_create(struct device *dev, u32 max_transfer, u32 cycle_ns)
{
	struct tinyoled_parallel *par = devm_kzalloc(dev, sizeof(*par), GFP_KERNEL);
	int ret;

	if (!par)
		return ERR_PTR(-ENOMEM);

	ret = get_control_lines(par, dev);
	if (!ret)
		ret = get_data_lines(par, dev);
	if (ret)
		return ERR_PTR(ret);

	par->half_cycle_ns = cycle_ns / 2 + TICK_NS;
	par->bus.write = tinyoled_parallel_write;
	par->bus.read = par->read_strobe ? tinyoled_parallel_read : NULL;
	par->bus.error_hint = "the GPIO controller and the supplies";
	/*
	 * The unit is one GPIO call. A byte takes one for the data and two for the strobe.
	 * A transfer takes one for D/C and two for the chip select.
	 */
	par->bus.ideal_cost.byte = 3;
	par->bus.ideal_cost.transfer = 3;
	par->bus.ideal_cost.max_len = max_transfer ?: TINYOLED_MAX_WRITE;
	return &par->bus;
}
