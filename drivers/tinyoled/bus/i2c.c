// SPDX-License-Identifier: GPL-2.0-only
/*
 * The I2C and SMBus transport. A control byte at the start of each transfer says whether
 * the bytes after it are commands or data.
 */

#include <linux/i2c.h>

#include "bus.h"

/* The longest that a transfer keeps other devices waiting. At 100 kHz it is 128 bytes. */
#define DEFAULT_HOLD_US 12000

/* The Co bit of a control byte. It means that one byte follows, and then another control byte. */
#define CONTROL_CO 0x80

struct tinyoled_i2c {
	struct tinyoled_bus bus;
	struct i2c_client *client;
	u16 flags;
	u8 buffer[1 + TINYOLED_MAX_WRITE];
};

#define to_i2c(b) container_of(b, struct tinyoled_i2c, bus)

static const u8 control_byte[] = { [TINYOLED_COMMAND] = 0x00, [TINYOLED_DATA] = 0x40 };

/* Some adapters do not declare their length limit, and just refuse a longer transfer. */
static int translate_write_error(int ret)
{
	return ret == -EINVAL || ret == -EOPNOTSUPP ? -EMSGSIZE : ret;
}

static int tinyoled_i2c_write(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	struct tinyoled_i2c *i2c = to_i2c(bus);
	struct i2c_msg msg = {
		.addr = i2c->client->addr,
		.flags = i2c->flags,
		.len = 2 * xfer->prefix_len + 1 + xfer->len,
		.buf = i2c->buffer,
	};
	u8 *out = i2c->buffer;
	int ret;

	for (size_t i = 0; i < xfer->prefix_len; i++) {
		*out++ = CONTROL_CO | control_byte[xfer->prefix[i].dc];
		*out++ = xfer->prefix[i].value;
	}
	*out++ = control_byte[xfer->dc];
	memcpy(out, xfer->buf, xfer->len);

	ret = i2c_transfer(i2c->client->adapter, &msg, 1);
	if (ret < 0)
		return translate_write_error(ret);

	return ret == 1 ? 0 : -EIO;
}

static int tinyoled_smbus_write(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	struct i2c_client *client = to_i2c(bus)->client;
	u8 control = control_byte[xfer->dc];
	int ret;

	if (!i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_WRITE_I2C_BLOCK))
		return i2c_smbus_write_byte_data(client, control, *xfer->buf);

	ret = i2c_smbus_write_i2c_block_data(client, control, xfer->len, xfer->buf);
	return translate_write_error(ret);
}

static int tinyoled_i2c_read(struct tinyoled_bus *bus, enum tinyoled_dc dc, u8 *buf, size_t len)
{
	/* Set Co for a read of RAM, as does the firmware that is known to work on real chips. */
	u8 control = control_byte[dc] | (dc == TINYOLED_DATA ? CONTROL_CO : 0);
	struct i2c_client *client = to_i2c(bus)->client;
	int ret;

	/* The helper's fallback increments the register address, which here is the control byte. */
	if (len > 1 && !i2c_check_functionality(client->adapter, I2C_FUNC_SMBUS_READ_I2C_BLOCK))
		return -EOPNOTSUPP;

	ret = i2c_smbus_read_i2c_block_data_or_emulated(client, control, len, buf);
	if (ret < 0)
		return ret;

	return ret == len ? 0 : -EIO;
}

/* Uses plain I2C if the adapter has it, and otherwise the longest SMBus write that it offers. */
static int choose_write_method(struct tinyoled_i2c *i2c, bool ignore_nak)
{
	struct i2c_adapter *adapter = i2c->client->adapter;
	u32 functions = i2c_get_functionality(adapter);
	struct tinyoled_bus *bus = &i2c->bus;
	struct device *dev = &i2c->client->dev;

	if (functions & I2C_FUNC_I2C) {
		bus->write = tinyoled_i2c_write;
		bus->ideal_cost.can_join = true;
		if (adapter->quirks && adapter->quirks->max_write_len > 1)
			bus->ideal_cost.max_len =
				min(bus->ideal_cost.max_len, adapter->quirks->max_write_len - 1U);
	} else if (functions & I2C_FUNC_SMBUS_WRITE_I2C_BLOCK) {
		bus->write = tinyoled_smbus_write;
		bus->ideal_cost.max_len = min_t(u32, bus->ideal_cost.max_len, I2C_SMBUS_BLOCK_MAX);
	} else if (functions & I2C_FUNC_SMBUS_WRITE_BYTE_DATA) {
		bus->write = tinyoled_smbus_write;
		bus->ideal_cost.max_len = 1;
	} else {
		return dev_err_probe(dev, -EOPNOTSUPP, "the adapter cannot write a data byte\n");
	}

	if (!ignore_nak) {
		bus->read = tinyoled_i2c_read;
		return 0;
	}

	i2c->flags = I2C_M_IGNORE_NAK;
	if (!i2c_check_functionality(adapter, I2C_FUNC_I2C | I2C_FUNC_PROTOCOL_MANGLING)) {
		dev_err(dev,
			"tinyoled,ignore-nak is set; allowed: only on an adapter that can ignore a NAK\n");
		return -EINVAL;
	}
	return 0;
}

struct tinyoled_bus *tinyoled_i2c_create(struct i2c_client *client, u32 max_transfer,
					 bool ignore_nak)
{
	struct tinyoled_i2c *i2c = devm_kzalloc(&client->dev, sizeof(*i2c), GFP_KERNEL);
	int ret;

	if (!i2c)
		return ERR_PTR(-ENOMEM);

	i2c->client = client;
	i2c->bus.error_hint = client->addr & 1 ? "the wiring, or try address 0x3c" :
						 "the wiring, or try address 0x3d";
	/* A byte has 8 bits and an ACK. A transfer adds START, address, control byte and STOP. */
	i2c->bus.ideal_cost.byte = 9;
	i2c->bus.ideal_cost.transfer = 1 + 9 + 9 + 1;
	i2c->bus.ideal_cost.max_len = max_transfer ?: TINYOLED_MAX_WRITE;
	i2c->bus.max_hold_us = max_transfer ? 0 : DEFAULT_HOLD_US;

	ret = choose_write_method(i2c, ignore_nak);
	return ret ? ERR_PTR(ret) : &i2c->bus;
}
