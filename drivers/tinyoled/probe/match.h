/* SPDX-License-Identifier: GPL-2.0-only */
/* Finds which chip a device has, and reads its properties. */
#ifndef TINYOLED_PROBE_MATCH_H
#define TINYOLED_PROBE_MATCH_H

#include "../config/candidates.h"
#include "ids.h"

int tinyoled_match_and_read(struct tinyoled_candidates *candidates, struct device *dev,
			    const char *name, bool can_read);

#endif
