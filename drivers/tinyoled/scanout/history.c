// SPDX-License-Identifier: GPL-2.0-only
/* Tells what a picture is from the ones before it. */

#include <linux/bitops.h>
#include <linux/jhash.h>
#include <linux/jiffies.h>
#include <linux/string.h>

#include "history.h"

#define SLOWEST_BLINK (2 * HZ)

/* Erasing less than one in so many lit pixels is taken as meant. */
#define SMALL_ERASURE 16

static u32 hash(const struct tinyoled_history *history, const u64 *picture)
{
	return jhash(picture, history->words * sizeof(*picture), 0);
}

void tinyoled_history_add(struct tinyoled_history *history, const u64 *picture,
			  const struct tinyoled_submission *frame)
{
	history->previous_hash = frame->console ? hash(history, history->last) : 0;
	history->cursor = frame->cursor;
	history->last_at = get_jiffies_64();
	memcpy(history->last, picture, history->words * sizeof(*picture));
}

/* Goes by the pictures, for the console also draws its cursor when it rewrites the same text. */
enum tinyoled_origin tinyoled_history_origin(const struct tinyoled_history *history,
					     const u64 *picture,
					     const struct tinyoled_submission *frame)
{
	if (!frame->console)
		return frame->is_redraw ? TINYOLED_FROM_REDRAW : TINYOLED_FROM_PROGRAM;

	if (frame->cursor != history->cursor &&
	    get_jiffies_64() - history->last_at <= SLOWEST_BLINK &&
	    hash(history, picture) == history->previous_hash)
		return TINYOLED_FROM_CURSOR_BLINK;

	return TINYOLED_FROM_CONSOLE;
}

/* Whether the last picture was cleared, and has not or not all been drawn again. */
bool tinyoled_history_looks_cleared(const struct tinyoled_history *history, const u64 *picture,
				    enum tinyoled_completeness completeness)
{
	unsigned int lit = 0, erased = 0;

	if (completeness == TINYOLED_PRESENTED)
		return false;

	for (unsigned int x = 0; x < history->words; x++) {
		if (picture[x] & ~history->last[x])
			return false;

		lit += hweight64(history->last[x]);
		erased += hweight64(history->last[x] ^ picture[x]);
	}
	return erased && (completeness == TINYOLED_WRITTEN_WHOLE ? erased == lit :
								   erased * SMALL_ERASURE >= lit);
}
