/* SPDX-License-Identifier: GPL-2.0-only */
/* Plans an update as a chain: many short windows that share a few transfers. */
#ifndef TINYOLED_PICTURE_CHAIN_H
#define TINYOLED_PICTURE_CHAIN_H

#include "windows.h"

void tinyoled_try_chain(struct tinyoled_planner *pl, struct tinyoled_window_list *list,
			bool in_page_mode);

#endif
