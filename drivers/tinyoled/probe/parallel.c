// SPDX-License-Identifier: GPL-2.0-only
/* The platform driver, for panels on a parallel bus of GPIO lines. */

#include <linux/platform_device.h>

#include "probe.h"

static int tinyoled_parallel_probe(struct platform_device *pdev)
{
	struct tinyoled_candidates candidates;
	const struct tinyoled_config *cfg = &candidates.declared;
	struct tinyoled_bus *bus;
	int ret;

	ret = tinyoled_match_and_read(&candidates, &pdev->dev, pdev->name, false);
	if (ret)
		return ret;

	bus = tinyoled_parallel_create(&pdev->dev, cfg->max_transfer, cfg->type->cycle_ns);
	return IS_ERR(bus) ? PTR_ERR(bus) : tinyoled_probe(&candidates, bus);
}

static void tinyoled_parallel_shutdown(struct platform_device *pdev)
{
	tinyoled_shutdown(&pdev->dev);
}

static struct platform_driver tinyoled_parallel_driver = {
	.driver = {
		.name = "tinyoled",
		.of_match_table = tinyoled_parallel_of_match,
		.dev_groups = tinyoled_dev_groups,
		.pm = pm_sleep_ptr(&tinyoled_pm_ops),
	},
	.probe = tinyoled_parallel_probe,
	.shutdown = tinyoled_parallel_shutdown,
};

static int tinyoled_parallel_register(void)
{
	return platform_driver_register(&tinyoled_parallel_driver);
}

static void tinyoled_parallel_unregister(void)
{
	platform_driver_unregister(&tinyoled_parallel_driver);
}

const struct tinyoled_bus_driver tinyoled_parallel_bus_driver = {
	tinyoled_parallel_register,
	tinyoled_parallel_unregister,
};
