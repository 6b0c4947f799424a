/* SPDX-License-Identifier: GPL-2.0-only */
/* Carries out another process's calls on /dev/i2c-N. */
#pragma once

#include "caller.h"
#include "filter.h"

int calls_carry_out(const struct caller *caller, enum call_kind kind, int bus);
ssize_t calls_read_write(int bus, void *buffer, size_t len, bool reading);
