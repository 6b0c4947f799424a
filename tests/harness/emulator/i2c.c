// SPDX-License-Identifier: GPL-2.0-only
/* An I2C adapter. Properties give it the limits of real ones. */

#include <linux/i2c.h>
#include <linux/of.h>

#include "emulator.h"

struct emu_i2c {
	struct i2c_adapter adapter;
	struct i2c_adapter_quirks quirks;
	struct bus_state state;
	u32 hz;
	u32 functions;
	u32 hidden_max_write;
	bool data; /* D/C of the last control byte, which reads follow */
	bool single; /* and its Co */
};

/* Each byte takes nine clocks. With Co set, a control byte governs only one byte. */
static int write_bytes(struct emu_i2c *i2c, struct wire *wire, const struct i2c_msg *msg)
{
	struct model *m = &wire->slot->model;
	bool control = true;

	wire->bytes = msg->buf + 1;
	for (int i = 0; i < msg->len; i++) {
		wire->clocks += 9;
		if (wire_refuses(wire))
			return -EREMOTEIO;

		if (control) {
			if (msg->buf[i] & 0x3f)
				model_report(m, "bad control byte", msg->buf[i]);
			i2c->single = msg->buf[i] & 0x80;
			i2c->data = msg->buf[i] & 0x40;
			wire->kind = i2c->data ? 'D' : 'C';
			control = false;
		} else {
			wire_deliver(wire, i2c->data, msg->buf[i]);
			wire->len++;
			control = i2c->single;
		}
	}
	return 0;
}

static int send_message(struct emu_i2c *i2c, struct wire *wire, struct i2c_msg *msg)
{
	bool ignore = (msg->flags & I2C_M_IGNORE_NAK) &&
		      (i2c->functions & I2C_FUNC_PROTOCOL_MANGLING);
	int taken = mux_take_message(wire, i2c->adapter.nr, msg);
	struct slot *slot = wire->slot;

	wire->messages++;
	wire->clocks += 1 + 9;
	if (taken) {
		wire->clocks += 9 * msg->len;
		return min(taken, 0);
	}
	if (!slot || !slot_listens(slot))
		return ignore ? 0 : slot && slot->hang_ms ? -ETIMEDOUT : -ENXIO;
	if ((slot->never_acks && !ignore) || wire_refuses(wire))
		return -ENXIO;
	if (!(msg->flags & I2C_M_RD)) {
		/* The datasheet ends a write with STOP. An SSD1306 has lost data without it. */
		if (wire->messages > 1)
			model_report(&slot->model, "write after a repeated start", msg->addr);
		return write_bytes(i2c, wire, msg);
	}

	wire->kind = 'R';
	slot->reads++;
	if (slot->reads_fail)
		return -ENXIO;

	/* The only read of RAM known to work on real chips: after C0, a dummy and one byte. */
	if (i2c->data && (!i2c->single || msg->len > 2))
		model_report(&slot->model, "unproven read of RAM, length", msg->len);

	wire->clocks += 9 * msg->len;
	for (int i = 0; i < msg->len; i++)
		msg->buf[i] = model_read(&slot->model, i2c->data);
	return 0;
}

static int emu_i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct emu_i2c *i2c = container_of(adapter, struct emu_i2c, adapter);
	struct wire wire;
	int ret = 0;

	if (msgs->len > i2c->hidden_max_write)
		return -EINVAL;

	wire_begin(&wire, &i2c->state, adapter->nr, msgs->addr, i2c->hz);
	for (int i = 0; i < count && !ret; i++)
		ret = send_message(i2c, &wire, &msgs[i]);
	wire.clocks++;
	wire_end(&wire);
	return ret ?: count;
}

static int emu_smbus_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			      char direction, u8 command, int size, union i2c_smbus_data *data)
{
	struct emu_i2c *i2c = container_of(adapter, struct emu_i2c, adapter);
	bool block = size == I2C_SMBUS_I2C_BLOCK_DATA, read = direction == I2C_SMBUS_READ;
	u8 out[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	struct i2c_msg msgs[] = { { address, 0, 1, out }, { address, I2C_M_RD } };

	if (block ? !(i2c->functions & I2C_FUNC_SMBUS_I2C_BLOCK) : size != I2C_SMBUS_BYTE_DATA)
		return -EOPNOTSUPP;

	msgs[1].buf = block ? data->block + 1 : &data->byte;
	msgs[1].len = block ? data->block[0] : 1;
	if (!read) {
		memcpy(out + 1, msgs[1].buf, msgs[1].len);
		msgs[0].len += msgs[1].len;
	}
	return min(emu_i2c_transfer(adapter, msgs, 1 + read), 0);
}

static u32 emu_i2c_functions(struct i2c_adapter *adapter)
{
	return container_of(adapter, struct emu_i2c, adapter)->functions;
}

static const struct i2c_algorithm plain = {
	.master_xfer = emu_i2c_transfer,
	.functionality = emu_i2c_functions,
};

static const struct i2c_algorithm smbus_only = {
	.smbus_xfer = emu_smbus_transfer,
	.functionality = emu_i2c_functions,
};

static void remove_adapter(void *adapter)
{
	i2c_del_adapter(adapter);
}

static int emu_i2c_probe(struct platform_device *pdev)
{
	struct emu_i2c *i2c = devm_kzalloc(&pdev->dev, sizeof(*i2c), GFP_KERNEL);
	struct device_node *node = pdev->dev.of_node;
	u32 max_write = 0;

	if (!i2c)
		return -ENOMEM;

	platform_set_drvdata(pdev, &i2c->state);
	i2c->adapter.nr = 1;
	i2c->hz = 100000;
	i2c->hidden_max_write = U32_MAX;
	i2c->functions = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
	of_property_read_u32(node, "number", &i2c->adapter.nr);
	of_property_read_u32(node, "clock-frequency", &i2c->hz);
	of_property_read_u32(node, "functions", &i2c->functions);
	of_property_read_u32(node, "max-write", &max_write);
	of_property_read_u32(node, "hidden-max-write", &i2c->hidden_max_write);

	i2c->quirks.max_write_len = max_write;
	i2c->adapter.quirks = &i2c->quirks;
	i2c->adapter.algo = i2c->functions & I2C_FUNC_I2C ? &plain : &smbus_only;
	i2c->adapter.dev.parent = &pdev->dev;
	i2c->adapter.dev.of_node = node;
	strscpy(i2c->adapter.name, "oledemu", sizeof(i2c->adapter.name));

	return i2c_add_numbered_adapter(&i2c->adapter) ?:
		       devm_add_action_or_reset(&pdev->dev, remove_adapter, &i2c->adapter);
}

struct platform_driver emu_i2c_driver = {
	.driver.name = "oledemu-i2c",
	.driver.of_match_table = EMU_MATCH("oledemu-i2c"),
	.driver.pm = &emu_pm_ops,
	.probe = emu_i2c_probe,
	.shutdown = emu_shutdown,
};
