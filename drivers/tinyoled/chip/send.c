// SPDX-License-Identifier: GPL-2.0-only
/* Sends the windows of a plan: first the commands that address each one, and then its bytes. */

#include <linux/kernel.h>

#include "internal.h"

/* Queues the commands that point the chip at window @w, leaving out any that it has already. */
static void queue_address(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			  struct tinyoled_window w, bool chained)
{
	unsigned int address;

	tinyoled_queue_addressing_mode(chip, chained);
	if (chained)
		address = tinyoled_page_addressing(&chip->planner, ram->last_window, w);
	else
		address = tinyoled_addressing_needed(&chip->planner, ram->last_window, w);

	if (address & TINYOLED_SET_COLUMN_RANGE)
		queue_add(&chip->queue, OLED_COLUMN_RANGE, w.x1, w.x2);
	if (address & TINYOLED_SET_PAGE_RANGE)
		queue_add(&chip->queue, OLED_PAGE_RANGE, w.p1, w.p2);
	if (address & TINYOLED_SET_COLUMN_RANGE && chip->resend_start_line) {
		queue_add(&chip->queue, OLED_START_LINE + ram->start_line);
		chip->resend_start_line = false;
	}
	if (address & TINYOLED_SET_PAGE)
		queue_add(&chip->queue, OLED_PAGE + (ram - chip->banks) * TINYOLED_PAGES + w.p1);
	if (address & TINYOLED_SET_COLUMN_LOW)
		queue_add(&chip->queue, OLED_COLUMN_LOW + (w.x1 & 0xf));
	if (address & TINYOLED_SET_COLUMN_HIGH)
		queue_add(&chip->queue, OLED_COLUMN_HIGH + (w.x1 >> 4));

	tinyoled_chip_invalidate_pointer(chip);
	ram->last_window = w;
}

static void queue_start_line(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			     unsigned int start_line)
{
	if (start_line != ram->start_line)
		queue_add(&chip->queue, OLED_START_LINE + start_line);
	ram->start_line = start_line;
}

/*
 * Sends the queued commands, and then the bytes of the window that they have addressed. With
 * @chain, the bus may hold them back until the next window.
 */
static int send_window(struct tinyoled_chip *chip, struct tinyoled_ram *ram, bool chain)
{
	struct tinyoled_window w = ram->last_window;
	unsigned int commands = chip->queue.len;
	struct tinyoled_transfer data = { TINYOLED_DATA, chip->data };
	u8 *out = chip->data;
	int ret;

	for (unsigned int page = w.p1; page <= w.p2; page++)
		for (unsigned int x = w.x1; x <= w.x2; x++)
			*out++ = ram->columns[x] >> 8 * page;

	data.len = out - chip->data;
	chip->queue.len = 0;
	ret = tinyoled_bus_write_window(chip->bus, chip->queue.bytes, commands, &data, chain);
	if (!ret)
		return 0;

	/*
	 * Invalidate only the pages that did not arrive. If the whole window were sent
	 * again, a noisy bus might never finish a frame.
	 */
	ram->invalid_pages |= GENMASK(w.p2, w.p2 + 1 - DIV_ROUND_UP(data.len, w.x2 - w.x1 + 1));
	return ret;
}

/*
 * Sends a list of windows, and moves to @start_line just before the first window's data.
 * The rows that wrap round the RAM are wrong from that move until they are written, so it
 * is sent as late as possible.
 */
static int send_windows(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			const struct tinyoled_window_list *list, unsigned int start_line)
{
	const struct tinyoled_window *w = list->windows, *end = w + list->count;
	u8 held_pages = 0;
	int ret;

	for (; w < end; w++) {
		queue_address(chip, ram, *w, list->chained);
		queue_start_line(chip, ram, start_line);
		ret = send_window(chip, ram, list->chained && w + 1 < end);
		if (ret)
			goto unsent;

		held_pages = chip->bus->held_len ? held_pages | BIT(w->p1) : 0;
	}
	queue_start_line(chip, ram, start_line);
	return 0;

unsent:
	ram->invalid_pages |= held_pages;
	while (++w < end)
		ram->invalid_pages |= GENMASK(w->p2, w->p1);
	return ret;
}

/* A chain may use another addressing mode, so it shares no RAM pointer with other windows. */
static int send_chain(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
		      const struct tinyoled_window_list *list)
{
	int ret;

	chip->chains++;
	tinyoled_chip_invalidate_pointer(chip);
	ret = send_windows(chip, ram, list, ram->start_line);
	tinyoled_chip_invalidate_pointer(chip);
	return ret;
}

/* Updates the copy of the RAM in @ram, and sends the plan's windows from it. */
int tinyoled_chip_send_plan(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
			    const struct tinyoled_frame *frame, const struct tinyoled_plan *plan)
{
	int ret;

	if (plan->early_rows) {
		tinyoled_plan_apply(ram, frame, plan->start_line, plan->early_rows);
		ret = send_windows(chip, ram, plan->early, ram->start_line);
		if (ret)
			return ret;
	}

	tinyoled_plan_apply(ram, frame, plan->start_line, ~plan->early_rows);
	ram->invalid_pages = 0;
	if (plan->list->chained)
		return send_chain(chip, ram, plan->list);

	return send_windows(chip, ram, plan->list, plan->start_line);
}

/* Sends the bytes of window @w again, as the copy of the RAM has them. */
int tinyoled_chip_resend_window(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
				struct tinyoled_window w)
{
	queue_address(chip, ram, w, false);
	return send_window(chip, ram, false);
}
