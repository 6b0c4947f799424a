// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO chip and switchable supplies. To a panel, both are lines that are high or low. */

#include <linux/gpio/driver.h>
#include <linux/of.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "emulator.h"

static int emu_gpio_request(struct gpio_chip *chip, unsigned int line)
{
	return emu_line_fails(line) ? -EBUSY : 0;
}

static void emu_gpio_free(struct gpio_chip *chip, unsigned int line)
{
	set_bit(line, &emu_inputs);
}

/* Sets the lines of @mask, of which @inputs stop being driven. */
static int drive(u64 mask, u64 levels, unsigned long inputs)
{
	mutex_lock(&emu_lock);
	parallel_enter();
	emu_slots->gpio_calls++;
	emu_inputs = (emu_inputs & ~mask) | inputs;
	emu_set_lines(mask & ~inputs, levels);
	parallel_leave();
	mutex_unlock(&emu_lock);
	return 0;
}

static int emu_gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return drive(BIT(line), value ? BIT(line) : 0, 0);
}

static int emu_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return READ_ONCE(emu_slots->reads_fail) ? -EIO : drive(BIT(line), 0, BIT(line));
}

/* Sets levels. Unlike a change of direction, this leaves an input as an input. */
static int set_many(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	return drive(*mask, *bits, *mask & READ_ONCE(emu_inputs));
}

static int set_one(struct gpio_chip *chip, unsigned int line, int value)
{
	unsigned long mask = BIT(line), bits = value ? mask : 0;

	return set_many(chip, &mask, &bits);
}

static void set_many_void(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	set_many(chip, mask, bits);
}

static void set_one_void(struct gpio_chip *chip, unsigned int line, int value)
{
	set_one(chip, line, value);
}

static int emu_gpio_get(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	mutex_lock(&emu_lock);
	parallel_enter();
	*bits = parallel_sample() & *mask;
	parallel_leave();
	mutex_unlock(&emu_lock);
	return 0;
}

static int emu_gpio_get_one(struct gpio_chip *chip, unsigned int line)
{
	unsigned long mask = BIT(line), bits;

	emu_gpio_get(chip, &mask, &bits);
	return !!bits;
}

static int emu_gpio_direction(struct gpio_chip *chip, unsigned int line)
{
	return READ_ONCE(emu_inputs) & BIT(line) ? GPIO_LINE_DIRECTION_IN : GPIO_LINE_DIRECTION_OUT;
}

/* In newer kernels the set callbacks return an error code. */
#define WANTS_RESULT __same_type(((struct gpio_chip *)0)->set, &set_one)

static int emu_gpio_probe(struct platform_device *pdev)
{
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;

	chip->label = "oledemu";
	chip->parent = &pdev->dev;
	chip->base = -1;
	chip->ngpio = EMU_GPIOS;
	chip->can_sleep = true;
	chip->request = emu_gpio_request;
	chip->free = emu_gpio_free;
	chip->get_direction = emu_gpio_direction;
	chip->direction_output = emu_gpio_output;
	chip->direction_input = emu_gpio_input;
	chip->set = __builtin_choose_expr(WANTS_RESULT, set_one, set_one_void);
	chip->set_multiple = __builtin_choose_expr(WANTS_RESULT, set_many, set_many_void);
	chip->get = emu_gpio_get_one;
	chip->get_multiple = emu_gpio_get;
	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

struct platform_driver emu_gpio_driver = {
	.driver.name = "oledemu-gpio",
	.driver.of_match_table = EMU_MATCH("oledemu-gpio"),
	.probe = emu_gpio_probe,
};

static int emu_supply_enable(struct regulator_dev *supply)
{
	if (emu_line_fails(rdev_get_id(supply)))
		return -EIO;

	return drive(BIT_ULL(rdev_get_id(supply)), ~0ULL, 0);
}

static int emu_supply_disable(struct regulator_dev *supply)
{
	return drive(BIT_ULL(rdev_get_id(supply)), 0, 0);
}

static int emu_supply_is_enabled(struct regulator_dev *supply)
{
	return READ_ONCE(emu_lines[rdev_get_id(supply)]);
}

static const struct regulator_ops emu_supply_ops = {
	.enable = emu_supply_enable,
	.disable = emu_supply_disable,
	.is_enabled = emu_supply_is_enabled,
};

static int emu_supply_probe(struct platform_device *pdev)
{
	struct regulator_desc *desc = devm_kzalloc(&pdev->dev, sizeof(*desc), GFP_KERNEL);
	struct regulator_config config = { .dev = &pdev->dev, .of_node = pdev->dev.of_node };

	if (!desc)
		return -ENOMEM;

	desc->name = "oledemu";
	desc->ops = &emu_supply_ops;
	of_property_read_u32(config.of_node, "line", &desc->id);
	config.init_data = of_get_regulator_init_data(&pdev->dev, config.of_node, desc);
	return PTR_ERR_OR_ZERO(devm_regulator_register(&pdev->dev, desc, &config));
}

struct platform_driver emu_supply_driver = {
	.driver.name = "oledemu-supply",
	.driver.of_match_table = EMU_MATCH("oledemu-supply"),
	.probe = emu_supply_probe,
};
