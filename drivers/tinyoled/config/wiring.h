/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_CONFIG_WIRING_H
#define TINYOLED_CONFIG_WIRING_H

#include "config.h"

int tinyoled_read_wiring(struct tinyoled_config *cfg, struct tinyoled_reader *reader);

#endif
