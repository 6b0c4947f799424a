/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_SCANOUT_HISTORY_H
#define TINYOLED_SCANOUT_HISTORY_H

#include "../panel/panel.h"
#include "scanout.h"

/**
 * struct tinyoled_history - the last two different pictures
 * @words: the length of each
 * @cursor: the newer has the console's cursor in it
 * @since: when it came, in jiffies
 * @before: a hash of the older, if the newer is the console's
 * @last: the newer
 */
struct tinyoled_history {
	unsigned int words;
	bool cursor;
	u64 since;
	u32 before;
	u64 last[];
};

void tinyoled_history_add(struct tinyoled_history *history, const u64 *picture,
			  const struct tinyoled_drawing *drawing);
enum tinyoled_origin tinyoled_history_origin(const struct tinyoled_history *history,
					     const u64 *picture,
					     const struct tinyoled_drawing *drawing);
bool tinyoled_history_is_wiped(const struct tinyoled_history *history, const u64 *picture,
			       enum tinyoled_finish finish);

#endif
