// SPDX-License-Identifier: GPL-2.0-only
/* A GPIO chip and switchable supplies. To a module, both are lines that are high or low. */

#include <linux/gpio/driver.h>
#include <linux/of.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/of_regulator.h>

#include "bed.h"

static int bed_gpio_request(struct gpio_chip *chip, unsigned int line)
{
	return bed_line_fails(line) ? -EBUSY : 0;
}

static int bed_gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	bed_set_line(line, value);
	return 0;
}

static void bed_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	bed_set_line(line, value);
}

static int bed_gpio_direction(struct gpio_chip *chip, unsigned int line)
{
	return GPIO_LINE_DIRECTION_OUT;
}

static int bed_gpio_probe(struct platform_device *pdev)
{
	struct gpio_chip *chip = devm_kzalloc(&pdev->dev, sizeof(*chip), GFP_KERNEL);

	if (!chip)
		return -ENOMEM;

	chip->label = "oledbed";
	chip->parent = &pdev->dev;
	chip->base = -1;
	chip->ngpio = BED_GPIOS;
	chip->can_sleep = true;
	chip->request = bed_gpio_request;
	chip->get_direction = bed_gpio_direction;
	chip->direction_output = bed_gpio_output;
	/* Newer kernels want a result. */
	chip->set = __builtin_choose_expr(__same_type(chip->set, &bed_gpio_set), bed_gpio_set,
					  bed_gpio_output);
	return devm_gpiochip_add_data(&pdev->dev, chip, NULL);
}

struct platform_driver bed_gpio_driver = {
	.driver.name = "oledbed-gpio",
	.driver.of_match_table = BED_MATCH("oledbed-gpio"),
	.probe = bed_gpio_probe,
};

static int bed_supply_enable(struct regulator_dev *supply)
{
	if (bed_line_fails(rdev_get_id(supply)))
		return -EIO;

	bed_set_line(rdev_get_id(supply), true);
	return 0;
}

static int bed_supply_disable(struct regulator_dev *supply)
{
	bed_set_line(rdev_get_id(supply), false);
	return 0;
}

static int bed_supply_is_enabled(struct regulator_dev *supply)
{
	return READ_ONCE(bed_lines[rdev_get_id(supply)]);
}

static const struct regulator_ops bed_supply_ops = {
	.enable = bed_supply_enable,
	.disable = bed_supply_disable,
	.is_enabled = bed_supply_is_enabled,
};

static int bed_supply_probe(struct platform_device *pdev)
{
	struct regulator_desc *desc = devm_kzalloc(&pdev->dev, sizeof(*desc), GFP_KERNEL);
	struct regulator_config config = { .dev = &pdev->dev, .of_node = pdev->dev.of_node };

	if (!desc)
		return -ENOMEM;

	desc->name = "oledbed";
	desc->ops = &bed_supply_ops;
	of_property_read_u32(config.of_node, "line", &desc->id);
	config.init_data = of_get_regulator_init_data(&pdev->dev, config.of_node, desc);
	return PTR_ERR_OR_ZERO(devm_regulator_register(&pdev->dev, desc, &config));
}

struct platform_driver bed_supply_driver = {
	.driver.name = "oledbed-supply",
	.driver.of_match_table = BED_MATCH("oledbed-supply"),
	.probe = bed_supply_probe,
};
