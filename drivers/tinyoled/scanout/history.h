/* SPDX-License-Identifier: GPL-2.0-only */
/* Recognises a blinking cursor, and a frame that is cleared but not yet redrawn. */
#ifndef TINYOLED_SCANOUT_HISTORY_H
#define TINYOLED_SCANOUT_HISTORY_H

#include "../panel/panel.h"
#include "submission.h"

/**
 * struct tinyoled_history - the last two different pictures
 * @last: the newest picture, which belongs to the panel's requested state
 * @words: the length of a picture
 * @cursor: the console's cursor is visible in @last
 * @last_at: when @last was submitted, in jiffies
 * @previous_hash: a hash of the picture before @last, or 0 unless the console drew @last
 */
struct tinyoled_history {
	const u64 *last;
	unsigned int words;
	bool cursor;
	u64 last_at;
	u32 previous_hash;
};

void tinyoled_history_add(struct tinyoled_history *history, const u64 *picture,
			  const struct tinyoled_submission *frame);
enum tinyoled_origin tinyoled_history_origin(const struct tinyoled_history *history,
					     const u64 *picture,
					     const struct tinyoled_submission *frame);
bool tinyoled_history_looks_cleared(const struct tinyoled_history *history, const u64 *picture,
				    enum tinyoled_completeness completeness);

#endif
