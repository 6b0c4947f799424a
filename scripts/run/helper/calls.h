/* SPDX-License-Identifier: GPL-2.0-only */
/* Carries out another process's calls on /dev/i2c-N. */
#ifndef RUN_CALLS_H
#define RUN_CALLS_H

#include "caller.h"
#include "filter.h"

bool calls_carry_out(const struct caller *caller, enum call_kind kind, int bus, int *result);

#endif
