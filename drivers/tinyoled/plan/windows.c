// SPDX-License-Identifier: GPL-2.0-only
/*
 * Chooses the windows that cover all dirty bytes at the lowest cost. A window is a
 * rectangle of RAM. Each one needs addressing commands, so it can be cheaper to send some
 * clean bytes too than to begin another window.
 *
 * Dynamic programming divides the pages into horizontal bands, and each band is split into
 * windows from left to right. That is tried for the whole width, and for vertical strips
 * that are separated by clean columns. The cheaper result is then reordered so that
 * consecutive windows share a page range or a column range, which need not be sent again.
 */

#include <linux/bitops.h>
#include <linux/limits.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "windows.h"

/* The command bytes that set a column range or a page range. */
#define RANGE_LEN 3

/*
 * A window of at least this many bytes is always addressed in full, which adds little to
 * its cost. That limits the harm of a byte that is lost unnoticed, and leaves the RAM
 * pointer behind.
 */
#define LARGE_WINDOW 64

/* This many clean columns separate one strip from the next. */
#define STRIP_GAP 4

/* With more spans than this, only the likely bands are tried, to save CPU time. */
#define MANY_SPANS 48

/* Strips and full reordering take CPU time, and gain little with more windows than these. */
#define STRIP_WINDOWS	12
#define REORDER_WINDOWS 6

/* The cost of a sequence of windows so far, and the last of them. */
struct cost_tracker {
	unsigned int cost;
	struct tinyoled_window last;
};

static bool same_columns(struct tinyoled_window a, struct tinyoled_window b)
{
	return a.x1 == b.x1 && a.x2 == b.x2;
}

static bool same_pages(struct tinyoled_window a, struct tinyoled_window b)
{
	return a.p1 == b.p1 && a.p2 == b.p2;
}

/* Returns the number of pages from the first to the last one in a mask. */
static unsigned int pages_spanned(unsigned int pages)
{
	return __fls(pages) - __ffs(pages) + 1;
}

static unsigned int area_of(struct tinyoled_window w)
{
	return (w.x2 - w.x1 + 1) * (w.p2 - w.p1 + 1);
}

static struct tinyoled_window make_window(unsigned int x1, unsigned int x2, u8 pages)
{
	return (struct tinyoled_window){ x1, x2, __ffs(pages), __fls(pages) };
}

static struct tinyoled_window bounding_box(struct tinyoled_window a, struct tinyoled_window b)
{
	return (struct tinyoled_window){ min(a.x1, b.x1), max(a.x2, b.x2), min(a.p1, b.p1),
					 max(a.p2, b.p2) };
}

/**
 * tinyoled_page_addressing() - find which commands a window needs in page addressing mode
 * @pl: the planner
 * @last: the window that was written before in that mode, or TINYOLED_NO_WINDOW
 * @next: the window to write
 *
 * The RAM pointer is one column past the end of @last, except at the end of RAM, where chips
 * differ. A column is set one nibble at a time. Solomon's datasheets leave open whether a lone
 * nibble is completed from the pointer, or from the last address that was sent. So those chips
 * and their clones always get the low nibble, and the high one unless it is right in both cases.
 *
 * Return: a mask of &enum tinyoled_addressing.
 */
unsigned int tinyoled_page_addressing(const struct tinyoled_planner *pl,
				      struct tinyoled_window last, struct tinyoled_window next)
{
	unsigned int moved = last.x2 + 1U < pl->columns ? (last.x2 + 1) ^ next.x1 : 0xff;

	if (!pl->nibbles_set_pointer)
		moved |= (last.x1 ^ next.x1) | 0x0f;

	return (same_pages(last, next) ? 0 : TINYOLED_SET_PAGE) |
	       (moved & 0x0f ? TINYOLED_SET_COLUMN_LOW : 0) |
	       (moved & 0xf0 ? TINYOLED_SET_COLUMN_HIGH : 0);
}

/**
 * tinyoled_addressing_needed() - find which addressing commands a window needs outside a chain
 * @pl: the planner
 * @last: the window that was written before, or TINYOLED_NO_WINDOW
 * @next: the window to write
 *
 * In horizontal addressing mode, the RAM pointer is back at the start of @last.
 *
 * Return: a mask of &enum tinyoled_addressing.
 */
unsigned int tinyoled_addressing_needed(const struct tinyoled_planner *pl,
					struct tinyoled_window last, struct tinyoled_window next)
{
	if (area_of(next) >= LARGE_WINDOW)
		last = TINYOLED_NO_WINDOW;

	if (pl->page_mode)
		return tinyoled_page_addressing(pl, last, next);

	return (same_columns(last, next) ? 0 : TINYOLED_SET_COLUMN_RANGE) |
	       (same_pages(last, next) ? 0 : TINYOLED_SET_PAGE_RANGE);
}

/* Returns the cost of a window of @bytes data bytes that needs @commands command bytes. */
static unsigned int window_cost(const struct tinyoled_cost *cost, unsigned int commands,
				unsigned int bytes)
{
	if (tinyoled_should_join(cost, commands))
		return tinyoled_write_cost(cost, 2 * commands + bytes);

	return tinyoled_write_cost(cost, commands) + tinyoled_write_cost(cost, bytes);
}

/* Returns the cost of addressing and sending window @next after window @last. */
static unsigned int step_cost(const struct tinyoled_planner *pl, struct tinyoled_window last,
			      struct tinyoled_window next)
{
	unsigned int len;

	if (pl->page_mode)
		len = hweight8(tinyoled_addressing_needed(pl, last, next));
	else if (area_of(next) >= LARGE_WINDOW)
		len = 2 * RANGE_LEN;
	else
		len = RANGE_LEN * (!same_columns(last, next) + !same_pages(last, next));

	return window_cost(&pl->cost, len, area_of(next));
}

/* Adds the cost of @w to @tracker, and adds @w to @list unless that is NULL. */
static void append_window(const struct tinyoled_planner *pl, struct cost_tracker *tracker,
			  struct tinyoled_window w, struct tinyoled_window_list *list)
{
	tracker->cost += step_cost(pl, tracker->last, w);
	tracker->last = w;
	if (!list)
		return;

	if (list->count < TINYOLED_MAX_WINDOWS)
		list->windows[list->count] = w;
	list->count++;
}

/*
 * Covers the dirty bytes in the pages of the mask @band, from left to right. A window grows
 * span by span, until the clean bytes that it would take in cost more than a new window.
 */
static void split_band(const struct tinyoled_planner *pl, const struct tinyoled_span *span,
		       const struct tinyoled_span *end, u8 band, struct cost_tracker *tracker,
		       struct tinyoled_window_list *list)
{
	unsigned int x1 = 0, x2 = 0, pages = 0, area = 0;

	for (; span < end; span++) {
		unsigned int next = span->pages & band, next_area, merged_area;

		if (!next)
			continue;

		next_area = (span->x2 - span->x1 + 1) * pages_spanned(next);
		merged_area = (span->x2 - x1 + 1) * pages_spanned(pages | next);
		if (pages && merged_area <= area + next_area + pl->window_bytes) {
			pages |= next;
			area = merged_area;
		} else {
			if (pages)
				append_window(pl, tracker, make_window(x1, x2, pages), list);
			x1 = span->x1;
			pages = next;
			area = next_area;
		}
		x2 = span->x2;
	}
	if (pages)
		append_window(pl, tracker, make_window(x1, x2, pages), list);
}

/* A band is likely to be best if it is one or two pages high, or reaches a dirty edge. */
static bool is_likely_band(unsigned int top, unsigned int bottom, u8 pages)
{
	return bottom - top < 2 || top == __ffs(pages) || bottom == __fls(pages);
}

/* Finds the cheapest division of a strip's pages into bands, and appends their windows. */
static void split_strip(const struct tinyoled_planner *pl, const struct tinyoled_span *first,
			const struct tinyoled_span *end, struct cost_tracker *tracker,
			struct tinyoled_window_list *list)
{
	struct cost_tracker best[TINYOLED_PAGES + 1] = { *tracker };
	unsigned long tops[TINYOLED_PAGES + 1] = {};
	bool likely_only = end - first > MANY_SPANS;
	const struct tinyoled_span *span;
	unsigned int top, bottom;
	u8 pages = 0;

	for (span = first; span < end; span++)
		pages |= span->pages;

	/* best[n] covers the pages above page n. Its bands begin at the bits of tops[n]. */
	for (bottom = 0; bottom < TINYOLED_PAGES; bottom++) {
		best[bottom + 1] = best[bottom];
		tops[bottom + 1] = tops[bottom];
		if (!(pages & BIT(bottom)))
			continue;

		best[bottom + 1].cost = UINT_MAX;
		for (top = pl->page_mode ? bottom : 0; top <= bottom; top++) {
			struct cost_tracker trial = best[top];

			if (!(pages & BIT(top)) ||
			    (likely_only && !is_likely_band(top, bottom, pages)))
				continue;

			split_band(pl, first, end, GENMASK(bottom, top), &trial, NULL);
			if (trial.cost < best[bottom + 1].cost) {
				best[bottom + 1] = trial;
				tops[bottom + 1] = tops[top] | BIT(top);
			}
		}
	}

	for (unsigned long left = tops[TINYOLED_PAGES]; left;) {
		top = __ffs(left);
		left &= left - 1;
		bottom = left ? __ffs(left) - 1 : TINYOLED_PAGES - 1;
		split_band(pl, first, end, GENMASK(bottom, top), tracker, list);
	}
}

static void keep_if_cheaper(struct tinyoled_window_list *list,
			    const struct tinyoled_window_list *draft)
{
	if (draft->cost >= list->cost || draft->count > TINYOLED_MAX_WINDOWS)
		return;

	list->cost = draft->cost;
	list->count = draft->count;
	memcpy(list->windows, draft->windows, draft->count * sizeof(*draft->windows));
}

/* Plans one strip after another, where @gap clean columns begin a new strip. */
static void try_strips(struct tinyoled_planner *pl, unsigned int gap, struct tinyoled_window last,
		       struct tinyoled_window_list *list)
{
	const struct tinyoled_span *first = pl->spans, *end = first + pl->span_count, *span;
	struct cost_tracker tracker = { .last = last };

	pl->draft.count = 0;
	for (span = first + 1; span <= end; span++) {
		if (span < end && span->x1 <= span[-1].x2 + gap)
			continue;
		/* A single strip is the whole width, which has been tried already. */
		if (first == pl->spans && span == end && gap == STRIP_GAP)
			return;
		split_strip(pl, first, span, &tracker, &pl->draft);
		first = span;
	}
	pl->draft.cost = tracker.cost;
	keep_if_cheaper(list, &pl->draft);
}

/*
 * Computes the cost of the draft, and keeps it if it is cheaper than @list. A window is
 * first stretched to the range of the one before it, if the addressing that this saves
 * costs more.
 */
static void try_draft(struct tinyoled_planner *pl, struct tinyoled_window last,
		      struct tinyoled_window_list *list)
{
	struct cost_tracker tracker = { .last = last };

	for (unsigned int i = 0; i < pl->draft.count; i++) {
		struct tinyoled_window *w = &pl->draft.windows[i];
		struct tinyoled_window both = bounding_box(tracker.last, *w);
		struct tinyoled_window wide = { both.x1, both.x2, w->p1, w->p2 }, tall;

		if (same_columns(both, tracker.last) &&
		    step_cost(pl, tracker.last, wide) < step_cost(pl, tracker.last, *w))
			*w = wide;
		tall = (struct tinyoled_window){ w->x1, w->x2, both.p1, both.p2 };
		if (same_pages(both, tracker.last) &&
		    step_cost(pl, tracker.last, tall) < step_cost(pl, tracker.last, *w))
			*w = tall;
		append_window(pl, &tracker, *w, NULL);
	}
	pl->draft.cost = tracker.cost;
	keep_if_cheaper(list, &pl->draft);
}

/* Copies @list to the draft without window @i, and returns that window. */
static struct tinyoled_window draft_without(struct tinyoled_planner *pl,
					    const struct tinyoled_window_list *list, unsigned int i)
{
	pl->draft.count = 0;
	for (unsigned int n = 0; n < list->count; n++)
		if (n != i)
			pl->draft.windows[pl->draft.count++] = list->windows[n];

	return list->windows[i];
}

/* Tries each window at every other position, and merged with every other window. */
static void try_all_orders(struct tinyoled_planner *pl, struct tinyoled_window last,
			   struct tinyoled_window_list *list)
{
	struct tinyoled_window *draft = pl->draft.windows, w;

	for (unsigned int i = 0; i < list->count; i++) {
		for (unsigned int to = 0; max(i, to) < list->count; to++) {
			w = draft_without(pl, list, i);
			memmove(&draft[to + 1], &draft[to], (pl->draft.count++ - to) * sizeof(w));
			draft[to] = w;
			try_draft(pl, last, list);

			if (to + 1 == list->count)
				break;
			w = draft_without(pl, list, i);
			if (pl->page_mode && !same_pages(draft[to], w))
				continue;
			draft[to] = bounding_box(draft[to], w);
			try_draft(pl, last, list);
		}
	}
}

/* A quick reordering for long lists: each window is followed by one that shares a range. */
static void order_by_shared_range(struct tinyoled_planner *pl, struct tinyoled_window last,
				  struct tinyoled_window_list *list)
{
	struct tinyoled_window *next, *end = pl->draft.windows + list->count;

	pl->draft = *list;
	for (next = pl->draft.windows + 1; next < end; next++) {
		for (struct tinyoled_window *other = next; other < end; other++) {
			struct tinyoled_window w = *other;

			if (!same_pages(next[-1], w) && !same_columns(next[-1], w))
				continue;
			memmove(next + 1, next, (other - next) * sizeof(w));
			*next = w;
			break;
		}
	}
	try_draft(pl, last, list);
}

/* Groups neighbouring columns that have the same dirty pages. */
static void find_spans(struct tinyoled_planner *pl, const u8 *dirty)
{
	unsigned int spans = 0;

	for (unsigned int x = 0; x < pl->columns; x++) {
		if (!dirty[x])
			continue;
		if (x && dirty[x] == dirty[x - 1])
			pl->spans[spans - 1].x2 = x;
		else
			pl->spans[spans++] = (struct tinyoled_span){ x, x, dirty[x] };
	}
	pl->span_count = spans;
}

/* Starts @list with the simplest solution: the bounding box, page by page in page mode. */
static void use_bounding_box(const struct tinyoled_planner *pl, struct tinyoled_window last,
			     struct tinyoled_window_list *list)
{
	struct tinyoled_window box = { pl->spans[0].x1, pl->spans[pl->span_count - 1].x2 };
	struct cost_tracker tracker = { .last = last };
	u8 pages = 0;

	for (unsigned int i = 0; i < pl->span_count; i++)
		pages |= pl->spans[i].pages;

	for (box.p1 = __ffs(pages); box.p1 <= __fls(pages); box.p1 = box.p2 + 1) {
		box.p2 = pl->page_mode ? box.p1 : __fls(pages);
		append_window(pl, &tracker, box, list);
	}
	list->cost = tracker.cost;
}

/**
 * tinyoled_choose_windows() - choose the windows for an update
 * @pl: the planner
 * @dirty: for each column, a mask of the pages that must be written
 * @last: the window that was written before, or TINYOLED_NO_WINDOW
 * @list: the result, which never costs more than the bounding box
 */
void tinyoled_choose_windows(struct tinyoled_planner *pl, const u8 *dirty,
			     struct tinyoled_window last, struct tinyoled_window_list *list)
{
	unsigned int commands = pl->page_mode ? 2 : RANGE_LEN;

	list->cost = 0;
	list->count = 0;
	list->chained = false;
	find_spans(pl, dirty);
	if (!pl->span_count)
		return;

	pl->window_bytes = window_cost(&pl->cost, commands, 1) / pl->cost.byte - 1;

	use_bounding_box(pl, last, list);
	try_strips(pl, TINYOLED_COLUMNS, last, list);
	if (!pl->page_mode && list->count <= STRIP_WINDOWS)
		try_strips(pl, STRIP_GAP, last, list);
	if (list->count <= REORDER_WINDOWS)
		try_all_orders(pl, last, list);
	else if (pl->cost.can_join)
		order_by_shared_range(pl, last, list);
}
