/* SPDX-License-Identifier: GPL-2.0-only */
/* A second process, which takes over if the supervisor is killed. */
#ifndef RUN_STANDBY_H
#define RUN_STANDBY_H

#include <stdbool.h>

bool standby_keep(int listener);

#endif
