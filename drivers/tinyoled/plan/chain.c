// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plans an update as a chain, for an I2C adapter that takes long to start each transfer.
 *
 * A chain uses page addressing, where moving the RAM pointer takes only one to three command
 * bytes. So its windows are one page high. A short window is sent with a control byte before
 * each of its bytes. That doubles its length, but the next window can then follow in the same
 * transfer. A long window is sent plainly, and ends the transfer.
 *
 * The datasheets document this, but no program is known to have proved it on a Solomon chip. So
 * there it is opt-in, and on any chip it replaces the usual windows only if it is clearly cheaper.
 */

#include <linux/bitops.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "chain.h"

/* The command bytes that select the whole RAM and enter page mode, and those that leave it. */
#define ENTER_COMMANDS 8
#define LEAVE_COMMANDS 2

/*
 * A chain must save the cost of this many command bytes. The usual windows can save as many
 * by reusing the ranges of the update before, which they cannot do after a chain.
 */
#define MARGIN_COMMANDS 6

/* How many windows are compared to choose the next one. This limits the CPU time. */
#define LOOK_AHEAD 32

/* The cheapest known way to cover a page up to some column, and where its last window begins. */
struct cover {
	unsigned int cost;
	unsigned int x1;
};

static unsigned int count_commands(const struct tinyoled_planner *pl, struct tinyoled_window last,
				   struct tinyoled_window next)
{
	return hweight8(tinyoled_page_addressing(pl, last, next));
}

static struct cover cheaper(struct cover a, struct cover b)
{
	return a.cost <= b.cost ? a : b;
}

/*
 * Appends the cheapest windows for one page to the draft, from right to left. Returns false if
 * there is no room for them.
 *
 * This is dynamic programming from left to right. It keeps the best cover whose last window is
 * short, and the best whose last window is long. Each span either extends that window over the
 * clean bytes before it, or begins a new one.
 */
static bool cover_page(struct tinyoled_planner *pl, unsigned int page)
{
	struct cover ends_short = { INT_MAX }, ends_long = { INT_MAX }, best = {};
	const struct tinyoled_span *span, *end = pl->spans + pl->span_count;
	unsigned int byte = pl->cost.byte, x2 = 0, x1 = TINYOLED_COLUMNS;
	u8 start_of[TINYOLED_COLUMNS]; /* for a window that ends at this column */

	for (span = pl->spans; span < end; span++) {
		unsigned int len = span->x2 - span->x1 + 1, moved;

		if (!(span->pages & BIT(page)))
			continue;

		moved = best.cost + 2 * byte * ((best.x1 ^ span->x1) < 16 ? 1 : 2);
		ends_short.cost += 2 * byte * (span->x2 - x2);
		ends_short =
			cheaper(ends_short, (struct cover){ moved + 2 * byte * len, span->x1 });
		moved += pl->cost.transfer;
		ends_long.cost += byte * (span->x2 - x2);
		ends_long = cheaper(ends_long, (struct cover){ moved + byte * len, span->x1 });

		best = cheaper(ends_short, ends_long);
		x2 = span->x2;
		start_of[x2] = best.x1;
	}

	while (span-- > pl->spans) {
		if (!(span->pages & BIT(page)) || span->x2 >= x1)
			continue;
		if (pl->draft.count == TINYOLED_MAX_WINDOWS)
			return false;

		x1 = start_of[span->x2];
		pl->draft.windows[pl->draft.count++] =
			(struct tinyoled_window){ x1, span->x2, page, page };
	}
	return true;
}

/* The last window ends its transfer and is sent plainly in any case, so make it the longest. */
static void move_longest_to_end(struct tinyoled_window_list *list)
{
	struct tinyoled_window *last = &list->windows[list->count - 1], *longest = last;

	for (struct tinyoled_window *other = list->windows; other < last; other++)
		if (other->x2 - other->x1 > longest->x2 - longest->x1)
			longest = other;

	swap(*longest, *last);
}

/* Makes each window of the draft but the last the cheapest to reach from the one before. */
static void order_by_nearest(struct tinyoled_planner *pl)
{
	struct tinyoled_window *next, *last = &pl->draft.windows[pl->draft.count - 1];

	for (next = pl->draft.windows + 1; next < last; next++) {
		struct tinyoled_window *other, *nearest = next, w;
		unsigned int fewest = TINYOLED_CHAIN_COMMANDS;

		for (other = next; other < last && other - next < LOOK_AHEAD && fewest > 1;
		     other++) {
			unsigned int commands = count_commands(pl, next[-1], *other);

			if (commands < fewest) {
				fewest = commands;
				nearest = other;
			}
		}
		w = *nearest;
		memmove(next + 1, next, (nearest - next) * sizeof(w));
		*next = w;
	}
}

/*
 * Returns the cost of the draft, if @commands command bytes are sent before it. This makes
 * the same choices as tinyoled_bus_write_window().
 */
static unsigned int draft_cost(const struct tinyoled_planner *pl, unsigned int commands)
{
	struct tinyoled_window last = TINYOLED_NO_WINDOW;
	unsigned int total = 0, held = 0;

	for (unsigned int i = 0; i < pl->draft.count; i++) {
		struct tinyoled_window w = pl->draft.windows[i];
		unsigned int len = w.x2 - w.x1 + 1;

		commands += count_commands(pl, last, w);
		if (held || tinyoled_should_join(&pl->cost, commands))
			held += commands;
		else
			total += tinyoled_write_cost(&pl->cost, commands);

		if (i + 1 < pl->draft.count && tinyoled_should_chain(&pl->cost, held, len)) {
			held += len;
		} else {
			total += tinyoled_write_cost(&pl->cost, 2 * held + len);
			held = 0;
		}
		commands = 0;
		last = w;
	}
	return total;
}

/**
 * tinyoled_try_chain() - replace a list of windows with a chain, if that is clearly cheaper
 * @pl: the planner, which still has the spans of the update
 * @list: the result of the last call of tinyoled_choose_windows()
 * @in_page_mode: the chip is in page addressing mode now
 *
 * A chain that has to switch the chip to page mode must also pay for switching it back.
 */
void tinyoled_try_chain(struct tinyoled_planner *pl, struct tinyoled_window_list *list,
			bool in_page_mode)
{
	unsigned int margin = MARGIN_COMMANDS + (in_page_mode ? 0 : LEAVE_COMMANDS);

	if (!pl->can_chain || !list->count)
		return;

	pl->draft.count = 0;
	for (unsigned int page = 0; page < TINYOLED_PAGES; page++)
		if (!cover_page(pl, page))
			return;

	move_longest_to_end(&pl->draft);
	order_by_nearest(pl);
	pl->draft.cost = draft_cost(pl, in_page_mode ? 0 : ENTER_COMMANDS);
	if (pl->draft.cost + 2 * margin * pl->cost.byte >= list->cost)
		return;

	*list = pl->draft;
	list->chained = true;
}
