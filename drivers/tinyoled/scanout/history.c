// SPDX-License-Identifier: GPL-2.0-only
/* Classifies a picture by comparing it with the two pictures before it. */

#include <linux/bitops.h>
#include <linux/jhash.h>
#include <linux/jiffies.h>
#include <linux/string.h>

#include "history.h"

/* A cursor that changes less often than this is not taken to be blinking. */
#define SLOWEST_BLINK (2 * HZ)

/* A change that erases fewer than one in this many lit pixels is taken to be intended. */
#define SMALL_ERASURE 16

static u32 hash(const struct tinyoled_history *history, const u64 *picture)
{
	return jhash(picture, history->words * sizeof(*picture), 0);
}

/* Call just before @picture is passed to the panel, while the last one can still be read. */
void tinyoled_history_add(struct tinyoled_history *history, const u64 *picture,
			  const struct tinyoled_submission *frame)
{
	if (!memcmp(history->last, picture, history->words * sizeof(*picture)))
		return;

	history->previous_hash = frame->console ? hash(history, history->last) : 0;
	history->cursor = frame->cursor;
	history->last_at = get_jiffies_64();
}

/*
 * Returns what made @picture differ from the last one. A blink of the cursor must be told
 * from other drawing, or a panel that shows the console would never become idle.
 *
 * The cursor's state is not enough for that, because fbcon also toggles it around any text
 * that it draws. A blink is a toggle that brings back the picture before the last.
 */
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

/*
 * Returns whether @picture looks like the start of a redraw: it lights no new pixel, and
 * erases a good part of the last picture. A frame that was written in one piece counts only
 * if it is entirely dark.
 */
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
