/* SPDX-License-Identifier: GPL-2.0-only */
/* An output line that several panels may be wired to. */
#ifndef TINYOLED_SHARED_GPIO_H
#define TINYOLED_SHARED_GPIO_H

#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/property.h>

struct gpio_desc;

/**
 * struct tinyoled_shared_gpio - a GPIO line, and the panels that use it
 * @desc: the line
 * @lock: hold it from setting the line until its level no longer matters
 * @users: how many panels have the line
 * @name: the line's function, such as "dc"
 * @source: the GPIO controller and the line's number and flags, as the property gives them
 * @link: its entry in the list of all such lines
 */
struct tinyoled_shared_gpio {
	struct gpio_desc *desc;
	struct mutex lock; /* Keeps the line's users from changing it under each other. */
	unsigned int users;
	const char *name;
	struct fwnode_reference_args source;
	struct list_head link;
};

struct tinyoled_shared_gpio *tinyoled_shared_gpio_get(struct device *dev, const char *name);

/*
 * Call with @gpio->lock held. A panel may join at any time, but it must take that lock
 * before it relies on the line.
 */
static inline bool tinyoled_gpio_has_other_users(const struct tinyoled_shared_gpio *gpio)
{
	return READ_ONCE(gpio->users) > 1;
}

#endif
