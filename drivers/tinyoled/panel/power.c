// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sequences the supplies and the reset line. With the charge pump, vcc is the
 * module's power and comes first. Without it, vcc is the panel voltage, which
 * must not rise before the reset.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "power.h"

#define SUPPLY_SETTLE_MS 20 /* before a reset, for the SSD1315 */
#define DISCHARGE_MS	 100 /* between the panel voltage and the rest */
#define RESET_US	 10000 /* the chips need 10, but modules add a capacitor */

static int supply_get(struct tinyoled_supply *supply, struct device *dev, const char *name)
{
	struct regulator *regulator = devm_regulator_get_optional(dev, name);

	if (!IS_ERR(regulator))
		supply->regulator = regulator;
	else if (PTR_ERR(regulator) != -ENODEV)
		return dev_err_probe(dev, PTR_ERR(regulator), "cannot get %s-supply\n", name);

	return 0;
}

static int supply_on(struct tinyoled_supply *supply)
{
	int ret;

	if (!supply->regulator || supply->on)
		return 0;

	ret = regulator_enable(supply->regulator);
	if (ret)
		return ret;

	supply->on = true;
	msleep(SUPPLY_SETTLE_MS);
	return 0;
}

static void supply_off(struct tinyoled_supply *supply)
{
	if (supply->on && !regulator_disable(supply->regulator))
		supply->on = false;
}

/* fbtft once ignored the polarity, and overlays from that time have it wrong. */
static void handle_active_high_reset(struct tinyoled_power *power, struct device *dev,
				     const struct tinyoled_config *cfg)
{
	if (cfg->fbtft) {
		dev_warn(dev, "reset-gpios is active high; using active low\n");
		gpiod_toggle_active_low(power->reset);
	} else {
		dev_warn(dev,
			 "reset-gpios is active high, which holds the chip in reset unless the line is inverted\n");
	}
}

int tinyoled_power_get(struct tinyoled_power *power, struct device *dev,
		       const struct tinyoled_config *cfg)
{
	int ret;

	power->external_vcc = cfg->external_vcc;

	power->reset = devm_gpiod_get_optional(dev, "reset", GPIOD_OUT_LOW);
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset), "cannot get reset-gpios\n");
	if (power->reset && !gpiod_is_active_low(power->reset))
		handle_active_high_reset(power, dev, cfg);

	ret = supply_get(&power->vcc, dev, "vcc");
	if (ret)
		return ret;

	return supply_get(&power->vbat, dev, "vbat");
}

/* Leaves the chip powered and freshly reset. It may be powered already. */
int tinyoled_power_on(struct tinyoled_power *power)
{
	int ret;

	if (!power->external_vcc) {
		ret = supply_on(&power->vcc);
		if (ret)
			return ret;
	}

	ret = supply_on(&power->vbat);
	if (ret)
		return ret;

	if (power->reset) {
		gpiod_set_value_cansleep(power->reset, 1);
		fsleep(RESET_US);
		gpiod_set_value_cansleep(power->reset, 0);
		fsleep(RESET_US);
	}

	return supply_on(&power->vcc);
}

/* For a chip whose display and pump are off. */
void tinyoled_power_off(struct tinyoled_power *power)
{
	if (!power->vcc.on && !power->vbat.on)
		return;

	if (power->external_vcc)
		supply_off(&power->vcc);
	msleep(DISCHARGE_MS);
	supply_off(&power->vbat);
	supply_off(&power->vcc);
}
