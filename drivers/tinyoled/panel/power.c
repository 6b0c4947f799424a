// SPDX-License-Identifier: GPL-2.0-only
/*
 * Switches the supplies and pulses the reset line, in the order that the datasheets ask
 * for.
 *
 * If the chip's charge pump is used, vcc supplies the whole panel and comes on first. If
 * not, vcc is the high voltage that drives the pixels, and must not rise before the reset.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/regulator/consumer.h>

#include "../bus/shared_gpio.h"
#include "power.h"

#define SUPPLY_SETTLE_MS 20 /* the SSD1315 needs this before a reset */
#define DISCHARGE_MS	 100 /* from the driving voltage going off to the other supplies */
#define RESET_US	 10000 /* the chips need 10 us, but many boards add a capacitor */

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

/* fbtft used to ignore the polarity, so overlays that were written for it have it wrong. */
static void check_reset_polarity(struct tinyoled_shared_gpio *reset, struct device *dev,
				 const struct tinyoled_config *cfg)
{
	mutex_lock(&reset->lock);
	if (!gpiod_is_active_low(reset->desc) && cfg->fbtft) {
		dev_warn(dev, "reset-gpios is active high; using active low\n");
		gpiod_toggle_active_low(reset->desc);
	} else if (!gpiod_is_active_low(reset->desc)) {
		dev_warn(dev,
			 "reset-gpios is active high, which holds the chip in reset unless the line is inverted\n");
	}
	mutex_unlock(&reset->lock);
}

int tinyoled_power_get(struct tinyoled_power *power, struct device *dev,
		       const struct tinyoled_config *cfg)
{
	int ret;

	power->external_vcc = cfg->external_vcc;

	power->reset = tinyoled_shared_gpio_get(dev, "reset");
	if (IS_ERR(power->reset))
		return dev_err_probe(dev, PTR_ERR(power->reset), "cannot get reset-gpios\n");
	if (power->reset)
		check_reset_polarity(power->reset, dev, cfg);

	ret = supply_get(&power->vcc, dev, "vcc");
	if (ret)
		return ret;

	return supply_get(&power->vbat, dev, "vbat");
}

/*
 * A pulse on a shared line would blank the other panels. So only the first to be bound sends
 * one, which resets them all. From then on each is initialised by commands alone.
 */
static void pulse_reset(struct tinyoled_shared_gpio *reset)
{
	mutex_lock(&reset->lock);
	if (!tinyoled_gpio_has_other_users(reset)) {
		gpiod_set_value_cansleep(reset->desc, 1);
		fsleep(RESET_US);
		gpiod_set_value_cansleep(reset->desc, 0);
		fsleep(RESET_US);
	}
	mutex_unlock(&reset->lock);
}

/* Switches on any supply that is off, and resets the chip if it has a reset line. */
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

	if (power->reset)
		pulse_reset(power->reset);

	return supply_on(&power->vcc);
}

/* Call only after the display and the charge pump have been switched off. */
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
