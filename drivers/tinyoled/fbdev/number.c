// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chooses the N of /dev/fbN, on the kernels that let a driver ask: Raspberry Pi's.
 *
 * The text console goes to fb0, so a panel asks for fb1, and leaves fb0 to the main
 * screen even if that comes later. A drm-fb alias in the device tree cannot do this
 * job: it keeps every screen that it does not name off fb0 as well.
 */

#include <linux/idr.h>
#include <linux/of.h>

#include "../compat.h"
#include "internal.h"

/* Asking for a number that is taken can give fb0, so no two panels may ask for the same one. */
static DEFINE_IDA(requested_numbers);

static void free_number(void *number)
{
	ida_free(&requested_numbers, (uintptr_t)number);
}

/*
 * Follows the drm-fbN aliases that dtparam=drm_fb0_vc4 and the like set, as DRM's own fbdev
 * does. Returns the lowest number that this device should ask for.
 */
static int apply_aliases(struct device *dev)
{
	/* The alias has had two spellings. */
	const char *stem = of_alias_get_highest_id("drm-fb") >= 0 ? "drm-fb" : "drm_fb";
	int highest = of_alias_get_highest_id(stem);
	int own = of_alias_get_id(dev->of_node, stem);

	if (highest < 0)
		return 1;

	compat_set_lowest_dynamic_fb(highest + 1);
	return own >= 0 ? own : highest + 1;
}

/**
 * tinyoled_fb_request_number() - choose the N of /dev/fbN, before the framebuffer is registered
 * @info: the framebuffer
 * @configured: the number from the device tree, or TINYOLED_ANY_FB
 *
 * Return: 0 or -ENOMEM.
 */
int tinyoled_fb_request_number(struct fb_info *info, u32 configured)
{
	int number = apply_aliases(info->device);

	if (configured != TINYOLED_ANY_FB)
		number = configured;

	number = ida_alloc_min(&requested_numbers, number, GFP_KERNEL);
	if (number < 0)
		return number;

	compat_request_fb_number(info, number);
	return devm_add_action_or_reset(info->device, free_number, (void *)(uintptr_t)number);
}
