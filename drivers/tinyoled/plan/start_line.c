// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the start line at which most of a new frame is in RAM already. The start line is
 * the RAM row that the chip shows at the top. Moving it scrolls the picture with one
 * command, so this turns any client's vertical scrolling into hardware scrolling.
 *
 * A move shifts everything on the panel at once. Anything that was meant to stand still,
 * such as a status line, would jump until it is redrawn. So such moves are never made.
 */

#include <linux/build_bug.h>
#include <linux/minmax.h>

#include "start_line.h"

/*
 * Wrong bytes are counted in batches of columns, so that a poor start line can be rejected
 * early. Each batch is spread over the width, and its sum fits in a byte.
 */
#define BATCHES 11
static_assert(TINYOLED_COLUMNS % BATCHES == 0);

/* The most rows of a console's last line with the margin below it, and its cursor's width. */
#define LAST_LINE_ROWS 24
#define CURSOR_COLUMNS 16

/**
 * struct scroll - a move of the start line, seen as a scroll up or as a scroll down
 * @kept: a mask of the panel's rows that show what was visible before the move
 * @typed: those of the rows that a console may have written to just before it scrolled
 *
 * The RAM wraps round, so each move can be seen in both ways.
 */
struct scroll {
	u64 kept;
	u64 typed;
};

/**
 * struct row_summary - a cheap summary of a picture's rows, which rules most moves out
 * @lit: a mask of the rows that have any lit pixel
 * @odd: a mask of the rows that have an odd number of lit pixels
 */
struct row_summary {
	u64 lit;
	u64 odd;
};

static struct row_summary summarise_rows(const u64 *columns)
{
	struct row_summary summary = {};

	for (size_t x = 0; x < TINYOLED_COLUMNS; x++) {
		summary.lit |= columns[x];
		summary.odd ^= columns[x];
	}
	return summary;
}

/* Returns some of the panel's rows that would be wrong at @start_line. There may be more. */
static u64 rows_known_wrong(struct row_summary before, struct row_summary after,
			    unsigned int start_line)
{
	return (ror64(before.lit, start_line) ^ after.lit) |
	       (ror64(before.odd, start_line) ^ after.odd);
}

/* Returns a mask of the rows that show old content after scrolling by @rows, up or down. */
static u64 rows_kept(const struct tinyoled_frame *frame, unsigned int rows, bool up)
{
	u64 view = tinyoled_rows_in_view(frame);

	if (rows >= frame->rows)
		return 0;

	return up ? view >> rows : view << rows & view;
}

/* Describes a scroll by @rows. For a console, the last line and its margin count as typed. */
static struct scroll scroll_by(const struct tinyoled_frame *frame, unsigned int rows, bool up)
{
	unsigned int last_line = frame->console ? min_t(u32, 2 * rows, LAST_LINE_ROWS) : 0;
	u64 kept = rows_kept(frame, rows, up);

	return (struct scroll){ kept, kept & ~rows_kept(frame, rows + last_line, up) };
}

/* A scroll must keep some lit rows, and the rows that it keeps must be right. */
static bool is_possible_scroll(struct scroll scroll, u64 lit_rows, u64 wrong_rows)
{
	return (scroll.kept & lit_rows) && !(wrong_rows & scroll.kept & ~scroll.typed);
}

/*
 * Returns whether the whole picture really scrolls in this direction. Matching rows do not
 * prove that, in two cases:
 *
 * - More of the picture wraps round the RAM than is kept. Then it really moves the other
 *   way, and the rows that seem to be new are a part that stands still.
 * - More than a cursor is erased in the console's last line. Then that is a status line.
 */
static bool whole_picture_scrolls(const struct tinyoled_ram *ram,
				  const struct tinyoled_frame *frame, unsigned int start_line,
				  struct scroll scroll)
{
	unsigned int kept = 0, wrapped = 0, erased = 0;

	for (size_t x = 0; x < TINYOLED_COLUMNS; x++) {
		u64 lit = frame->columns[x];
		u64 wrong = ror64(tinyoled_wrong_bits(ram, frame, x, start_line), start_line);

		kept += hweight64(tinyoled_flag_nonzero_bytes(lit & ~wrong & scroll.kept));
		wrapped += hweight64(tinyoled_flag_nonzero_bytes(lit & ~scroll.kept) &
				     ~tinyoled_flag_nonzero_bytes(wrong));
		erased += !!(wrong & ~lit & scroll.kept);
	}
	return kept > wrapped && erased <= CURSOR_COLUMNS;
}

/* Counts the wrong bytes in one batch of columns, and adds their panel rows to @wrong_rows. */
static unsigned int count_batch(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
				unsigned int start_line, unsigned int batch, u64 *wrong_rows)
{
	u64 counts = 0, wrong = 0;

	for (size_t x = batch; x < TINYOLED_COLUMNS; x += BATCHES) {
		u64 bits = tinyoled_wrong_bits(ram, frame, x, start_line);

		counts += tinyoled_flag_nonzero_bytes(bits);
		wrong |= bits;
	}
	*wrong_rows |= ror64(wrong, start_line);
	return counts * TINYOLED_EACH_PAGE(1) >> 56;
}

/*
 * Replaces @best if the move to @start_line is allowed, and leaves fewer bytes wrong. @lit
 * is a mask of the frame's rows that have lit pixels. @wrong is a mask of rows that are
 * already known to be wrong after the move.
 */
static void try_move(const struct tinyoled_ram *ram, const struct tinyoled_frame *frame,
		     unsigned int start_line, u64 lit, u64 wrong, struct tinyoled_fit *best)
{
	unsigned int rows = (start_line - ram->start_line) % TINYOLED_ROWS;
	struct scroll up = scroll_by(frame, rows, true);
	struct scroll down = scroll_by(frame, TINYOLED_ROWS - rows, false);
	u64 hidden = tinyoled_hidden_rows(ram, frame), late;
	struct tinyoled_fit fit = { start_line };
	bool seamless;

	for (unsigned int batch = 0;; batch++) {
		/*
		 * The move is seamless if no row that stays visible is wrong, in either
		 * direction.
		 */
		seamless = !(wrong & (up.kept | down.kept));
		if (fit.bytes >= best->bytes || !(seamless || is_possible_scroll(up, lit, wrong) ||
						  is_possible_scroll(down, lit, wrong)))
			return;
		if (batch == BATCHES)
			break;
		fit.bytes += count_batch(ram, frame, start_line, batch, &wrong);
	}

	if (is_possible_scroll(up, lit, wrong) && whole_picture_scrolls(ram, frame, start_line, up))
		fit.early_rows = rol64(up.typed, start_line);
	else if (is_possible_scroll(down, lit, wrong) &&
		 whole_picture_scrolls(ram, frame, start_line, down))
		fit.early_rows = rol64(down.typed, start_line);
	else if (!seamless)
		return;

	/*
	 * Fill hidden rows before they come into view, unless their page is sent afterwards
	 * anyway.
	 */
	late = rol64(wrong, start_line) & ~(hidden | fit.early_rows);
	fit.early_rows |= hidden & ~(tinyoled_flag_nonzero_bytes(late) * 0xff);
	*best = fit;
}

/* Returns how well the RAM fits @frame at the chip's current start line. */
struct tinyoled_fit tinyoled_current_fit(const struct tinyoled_ram *ram,
					 const struct tinyoled_frame *frame)
{
	struct tinyoled_fit fit = { ram->start_line };
	u64 wrong = 0;

	for (unsigned int batch = 0; batch < BATCHES; batch++)
		fit.bytes += count_batch(ram, frame, fit.start_line, batch, &wrong);

	return fit;
}

/* Returns the best fit among the start lines that may be moved to, or @here if none is better. */
struct tinyoled_fit tinyoled_find_best_fit(const struct tinyoled_ram *ram,
					   const struct tinyoled_frame *frame,
					   struct tinyoled_fit here)
{
	struct row_summary before = summarise_rows(ram->columns);
	struct row_summary after = summarise_rows(frame->columns);
	u64 view = tinyoled_rows_in_view(frame);
	struct tinyoled_fit best = here;

	/*
	 * Try the nearest first: 1 up, 1 down, 2 up, and so on. A good fit cuts later
	 * counts short.
	 */
	for (unsigned int i = 2; i <= TINYOLED_ROWS && best.bytes; i++) {
		unsigned int line = (here.start_line + (i & 1 ? -(i / 2) : i / 2)) % TINYOLED_ROWS;

		try_move(ram, frame, line, after.lit, rows_known_wrong(before, after, line) & view,
			 &best);
	}
	return best;
}
