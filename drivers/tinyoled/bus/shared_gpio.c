// SPDX-License-Identifier: GPL-2.0-only
/*
 * Lets several panels use one GPIO for D/C, or one for reset, as people often wire them.
 *
 * gpiolib gives a line to one consumer. GPIOD_FLAGS_BIT_NONEXCLUSIVE does not help: it counts
 * no users, so the first panel to be unbound would free the line, and it offers no lock. So
 * the first panel requests the line for all of them, and the last one frees it.
 */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "shared_gpio.h"

static LIST_HEAD(lines);
static DEFINE_MUTEX(lines_lock); /* Protects the list, and changes of each line's @users. */

static bool is_same_line(const struct tinyoled_shared_gpio *a, const struct tinyoled_shared_gpio *b)
{
	return a->source.fwnode && a->source.fwnode == b->source.fwnode &&
	       !memcmp(a->source.args, b->source.args, sizeof(a->source.args)) &&
	       !strcmp(a->name, b->name);
}

/* Leaves @gpio->source empty if the line has no such property. It is then not shared. */
static void read_source(struct tinyoled_shared_gpio *gpio, struct device *dev)
{
	struct fwnode_reference_args source = {};
	char property[16];

	snprintf(property, sizeof(property), "%s-gpios", gpio->name);
	if (!fwnode_property_get_reference_args(dev_fwnode(dev), property, "#gpio-cells", 0, 0,
						&source))
		gpio->source = source;
}

static void free_line(struct tinyoled_shared_gpio *gpio)
{
	fwnode_handle_put(gpio->source.fwnode);
	mutex_destroy(&gpio->lock);
	kfree(gpio);
}

static void put_line(void *data)
{
	struct tinyoled_shared_gpio *gpio = data;

	mutex_lock(&lines_lock);
	WRITE_ONCE(gpio->users, gpio->users - 1);
	if (!gpio->users) {
		list_del(&gpio->link);
		gpiod_put(gpio->desc);
		free_line(gpio);
	}
	mutex_unlock(&lines_lock);
}

/* Returns the line if another panel has it, or else @wanted with the line requested. */
static struct tinyoled_shared_gpio *find_or_request(struct tinyoled_shared_gpio *wanted,
						    struct device *dev)
{
	struct tinyoled_shared_gpio *gpio;

	list_for_each_entry(gpio, &lines, link)
		if (is_same_line(gpio, wanted))
			return gpio;

	wanted->desc = gpiod_get_optional(dev, wanted->name, GPIOD_OUT_LOW);
	if (IS_ERR_OR_NULL(wanted->desc))
		return ERR_CAST(wanted->desc);

	list_add(&wanted->link, &lines);
	return wanted;
}

/**
 * tinyoled_shared_gpio_get() - get an optional output line, as a managed resource of a device
 * @dev: the panel's device
 * @name: the line's function, as a string constant. Only lines of one function are shared.
 *
 * Return: the line, NULL if the device has none, or an error pointer.
 */
struct tinyoled_shared_gpio *tinyoled_shared_gpio_get(struct device *dev, const char *name)
{
	struct tinyoled_shared_gpio *gpio, *wanted = kzalloc(sizeof(*wanted), GFP_KERNEL);
	int ret;

	if (!wanted)
		return ERR_PTR(-ENOMEM);

	wanted->name = name;
	mutex_init(&wanted->lock);
	read_source(wanted, dev);

	mutex_lock(&lines_lock);
	gpio = find_or_request(wanted, dev);
	if (!IS_ERR_OR_NULL(gpio))
		WRITE_ONCE(gpio->users, gpio->users + 1);
	mutex_unlock(&lines_lock);

	if (gpio != wanted)
		free_line(wanted);
	if (IS_ERR_OR_NULL(gpio))
		return gpio;

	ret = devm_add_action_or_reset(dev, put_line, gpio);
	return ret ? ERR_PTR(ret) : gpio;
}
