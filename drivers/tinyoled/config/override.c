// SPDX-License-Identifier: GPL-2.0-only
/*
 * The module parameter "properties", which overrides the properties of single devices.
 *
 * It is a list of words. DEVICE/NAME=VALUE gives a property a number or a string, DEVICE/NAME
 * sets a flag, and DEVICE/NAME= hides a property that the device tree has. A device keeps the
 * list as it was at its probe, so a change takes effect when the device is bound again.
 *
 * A software node cannot do this job, because it can only add to a device tree node.
 */

#include <linux/device.h>
#include <linux/module.h>
#include <linux/string.h>

#include "override.h"

static char properties[4000];
module_param_string(properties, properties, sizeof(properties), 0644);
MODULE_PARM_DESC(properties, "Properties of single devices, as in 1-003c/solomon,height=32");

static void free_words(struct device *dev, void *resource)
{
	argv_free(*(char ***)resource);
}

/* Keeps the list's words as a managed resource of @dev. Returns 0 or -ENOMEM. */
int tinyoled_overrides_load(struct device *dev)
{
	char ***words = devres_alloc(free_words, sizeof(*words), GFP_KERNEL);

	if (!words)
		return -ENOMEM;

	kernel_param_lock(THIS_MODULE);
	*words = argv_split(GFP_KERNEL, properties, NULL);
	kernel_param_unlock(THIS_MODULE);
	if (!*words) {
		devres_free(words);
		return -ENOMEM;
	}

	devres_add(dev, words);
	return 0;
}

/* Returns what follows @prefix in @text, or NULL if @text is NULL or begins otherwise. */
static const char *after(const char *text, const char *prefix)
{
	return text && strstarts(text, prefix) ? text + strlen(prefix) : NULL;
}

/**
 * tinyoled_override_find() - look for the word that overrides a property
 * @dev: the device, after tinyoled_overrides_load()
 * @name: the name of the property
 *
 * Return: the rest of the last such word, which is "=VALUE", "=" or "". NULL if there is none.
 */
const char *tinyoled_override_find(struct device *dev, const char *name)
{
	char ***words = devres_find(dev, free_words, NULL, NULL);
	const char *found = NULL;

	for (char **word = *words; *word; word++) {
		const char *rest = after(after(after(*word, dev_name(dev)), "/"), name);

		if (rest && (!*rest || *rest == '='))
			found = rest;
	}
	return found;
}
