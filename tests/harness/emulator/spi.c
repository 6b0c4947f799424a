// SPDX-License-Identifier: GPL-2.0-only
/* An SPI controller with 8-bit words only, like the Raspberry Pi's. */

#include <linux/mm.h>
#include <linux/of.h>
#include <linux/sched/task_stack.h>
#include <linux/spi/spi.h>

#include "emulator.h"

/* An assumption: the cost of D/C, chip select and setting the controller up. */
#define SETUP_NS 20000

static size_t emu_spi_max_transfer(struct spi_device *spi)
{
	return *(u32 *)spi_controller_get_devdata(spi->controller);
}

/* Chip select goes up after each transfer, which drops a partial word. */
static int shift_out(struct wire *wire, const u8 *buf, unsigned int len)
{
	struct slot *slot = wire->slot;
	bool data = slot->dc_line >= 0 && emu_lines[slot->dc_line];
	bool slow = slot->model.chip == SSD1305 || model_is_sh110x(&slot->model);
	int word_bits = slot->three_wire ? 9 : 8, bits = 0;
	u32 shifter = 0;

	slot->spi_hz = wire->hz;
	if (wire->hz > (slow ? 4000000 : 10000000))
		model_report(&slot->model, "SPI too fast, MHz:", wire->hz / 1000000);

	wire->kind = (slot->three_wire ? buf[0] & 0x80 : data) ? 'D' : 'C';
	wire->bytes = buf;
	for (; wire->len < len; wire->len++) {
		if (wire_refuses(wire))
			return -EIO;

		shifter = shifter << 8 | buf[wire->len];
		bits += 8;
		if (bits < word_bits)
			continue;

		bits -= word_bits;
		if (slot->three_wire)
			data = shifter >> bits & 0x100;
		if (slot_listens(slot))
			wire_deliver(wire, data, shifter >> bits);
	}
	return 0;
}

static int emu_spi_transfer(struct spi_controller *controller, struct spi_device *spi,
			    struct spi_transfer *transfer)
{
	const u8 *buf = transfer->tx_buf;
	struct wire wire;
	int ret = 0;

	if (WARN(!virt_addr_valid(buf) || object_is_on_stack(buf), "oledemu: unsafe for DMA\n") ||
	    transfer->len > emu_spi_max_transfer(spi))
		return -EINVAL;

	wire_begin(&wire, dev_get_drvdata(controller->dev.parent), EMU_SPI + controller->bus_num,
		   spi_get_chipselect(spi, 0), transfer->speed_hz);
	wire.setup_ns = SETUP_NS;
	wire.clocks = 8 * transfer->len;
	if (wire.slot)
		ret = shift_out(&wire, buf, transfer->len);
	wire_end(&wire);
	return ret;
}

static int emu_spi_probe(struct platform_device *pdev)
{
	struct spi_controller *controller;
	u32 *max_transfer, number = 0;
	struct bus_state *state;

	controller = __devm_spi_alloc_controller(&pdev->dev, sizeof(*max_transfer), false);
	state = devm_kzalloc(&pdev->dev, sizeof(*state), GFP_KERNEL);
	if (!controller || !state)
		return -ENOMEM;

	platform_set_drvdata(pdev, state);
	max_transfer = spi_controller_get_devdata(controller);
	*max_transfer = U32_MAX;
	of_property_read_u32(pdev->dev.of_node, "max-transfer", max_transfer);
	of_property_read_u32(pdev->dev.of_node, "number", &number);

	controller->dev.of_node = pdev->dev.of_node;
	controller->bus_num = number;
	controller->num_chipselect = 3;
	controller->bits_per_word_mask = SPI_BPW_MASK(8);
	controller->max_transfer_size = emu_spi_max_transfer;
	controller->transfer_one = emu_spi_transfer;
	return devm_spi_register_controller(&pdev->dev, controller);
}

struct platform_driver emu_spi_driver = {
	.driver.name = "oledemu-spi",
	.driver.of_match_table = EMU_MATCH("oledemu-spi"),
	.driver.pm = &emu_pm_ops,
	.probe = emu_spi_probe,
	.shutdown = emu_shutdown,
};
