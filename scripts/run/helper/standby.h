/* SPDX-License-Identifier: GPL-2.0-only */
/* A second process, which takes over if the supervisor is killed. */
#pragma once

#include <stdbool.h>

bool standby_keep(int listener);
