// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: chip overview
 *
 * This folder speaks the chips' command set. It initialises a chip, switches its display on
 * and off, and updates its RAM. &struct tinyoled_chip records what has been sent, so an
 * update sends only what differs. plan/ chooses the cheapest way to do that.
 *
 * Commands are collected in a queue and sent together, because each transfer has an
 * overhead. registers.c queues the commands that set registers, send.c writes the windows
 * of a plan, column_scroll.c moves part of the RAM sideways, and detect.c tells an SH1106
 * from an SSD1306.
 *
 * Only the panel's worker calls this code, through panel/commit.c and panel/monitor.c. So
 * there are no locks here.
 */

#include <linux/kernel.h>
#include <linux/string.h>

#include "chip.h"
#include "internal.h"

/* Makes the next update send all of the RAM. */
static void invalidate_ram(struct tinyoled_chip *chip)
{
	for (unsigned int bank = 0; bank < chip->cfg->type->banks; bank++)
		chip->banks[bank].invalid_pages = 0xff;
}

/*
 * Sends every register again, apart from the charge pump's. That is invisible, on a working chip
 * and on one that was reset.
 */
static int resend_registers(struct tinyoled_chip *chip)
{
	tinyoled_queue_resync(chip, chip->cfg->type);
	tinyoled_queue_all_registers(chip, chip->regs);
	return tinyoled_chip_send_commands(chip);
}

/* Sends the invalid pages one by one, so that on a noisy bus an error loses only one of them. */
static int resend_invalid_pages(struct tinyoled_chip *chip)
{
	for (unsigned int bank = 0; bank < chip->cfg->type->banks; bank++) {
		struct tinyoled_ram *ram = &chip->banks[bank];

		while (ram->invalid_pages) {
			u8 page = __ffs(ram->invalid_pages);
			struct tinyoled_window w = { 0, chip->cfg->type->columns - 1, page, page };
			int ret = tinyoled_chip_resend_window(chip, ram, w);

			if (ret)
				return ret;

			ram->invalid_pages &= ~BIT(page);
		}
	}
	return 0;
}

/* Sends the queued commands, after adding those that start @marquee if it is active. */
static int finish_with_marquee(struct tinyoled_chip *chip, const struct tinyoled_marquee *marquee)
{
	if (tinyoled_marquee_is_active(marquee)) {
		tinyoled_queue_marquee_start(chip, marquee);
		chip->marquee = *marquee;
	}
	return tinyoled_chip_send_commands(chip);
}

/* Takes a chip of @type, in any state, to one where it accepts commands and its display is off. */
int tinyoled_chip_resync(struct tinyoled_chip *chip, const struct tinyoled_chip_type *type)
{
	tinyoled_queue_resync(chip, type);
	queue_add(&chip->queue, OLED_DISPLAY_OFF);
	return tinyoled_chip_send_commands(chip);
}

/* Sets all registers while the display is off. The next update then sends all of the RAM. */
int tinyoled_chip_init(struct tinyoled_chip *chip, struct tinyoled_display_regs regs)
{
	const struct tinyoled_chip_type *type = chip->cfg->type;

	chip->planner.columns = type->columns;
	chip->planner.page_mode = tinyoled_uses_page_mode(chip->cfg);
	chip->planner.nibbles_set_pointer = type->page_mode_only;
	memset(&chip->marquee, 0, sizeof(chip->marquee));
	memset(chip->banks, 0, type->banks * sizeof(*chip->banks));
	invalidate_ram(chip);

	/* Detection may have changed the type since the chip was resynchronised. */
	queue_sequence(&chip->queue, &type->unlock);
	tinyoled_queue_all_registers(chip, regs);
	return tinyoled_chip_send_commands(chip);
}

/**
 * tinyoled_chip_recover() - send again what an error has made invalid
 * @chip: a chip that has been initialised. Its display stays on or off.
 * @ram_is_intact: the RAM that arrived before the error can be trusted
 *
 * A command that was cut short may have set any register, so all of them are sent. That stops
 * a marquee, which the next tinyoled_chip_update() starts again.
 *
 * Return: 0 or the bus's error. After an error, the next call continues where this one ended.
 */
int tinyoled_chip_recover(struct tinyoled_chip *chip, bool ram_is_intact)
{
	int ret;

	if (!ram_is_intact || tinyoled_marquee_is_active(&chip->marquee))
		invalidate_ram(chip);
	memset(&chip->marquee, 0, sizeof(chip->marquee));

	ret = resend_registers(chip);
	if (ret)
		return ret;

	tinyoled_chip_wait_for_column_scroll(chip);
	return resend_invalid_pages(chip);
}

/* Returns how many pages of RAM tinyoled_chip_recover() still has to send. */
unsigned int tinyoled_chip_count_invalid_pages(const struct tinyoled_chip *chip)
{
	unsigned int count = 0;

	for (unsigned int bank = 0; bank < chip->cfg->type->banks; bank++)
		count += hweight8(chip->banks[bank].invalid_pages);
	return count;
}

/* Sends all registers and RAM again, in one go. A marquee jumps back to its start. */
int tinyoled_chip_resend_all(struct tinyoled_chip *chip)
{
	struct tinyoled_marquee marquee = chip->marquee;
	int ret;

	ret = tinyoled_chip_recover(chip, false);
	if (ret)
		return ret;

	return finish_with_marquee(chip, &marquee);
}

/*
 * Returns whether the chip must be initialised again before it can run @marquee. The picture
 * then has to move to the top of RAM, which would show unless the display is off.
 */
bool tinyoled_chip_needs_init(const struct tinyoled_chip *chip,
			      const struct tinyoled_marquee *marquee)
{
	return chip->banks[0].start_line && tinyoled_marquee_needs_start_line_zero(marquee);
}

/* Sends what differs in one bank. With @in_place, nothing that the RAM holds is moved. */
static int update_bank(struct tinyoled_chip *chip, struct tinyoled_ram *ram,
		       const struct tinyoled_frame *frame, bool in_place)
{
	struct tinyoled_plan plan;

	if (tinyoled_can_move_start_line(chip->cfg) && !in_place)
		plan = tinyoled_plan_best(&chip->planner, ram, frame, chip->in_page_mode);
	else
		plan = tinyoled_plan_in_place(&chip->planner, ram, frame, chip->in_page_mode);

	if (!in_place) {
		int ret = tinyoled_chip_try_column_scroll(chip, ram, frame, &plan);

		if (ret)
			return ret;
	}
	return tinyoled_chip_send_plan(chip, ram, frame, &plan);
}

/**
 * tinyoled_chip_update() - send whatever differs from what the chip holds
 * @chip: a chip that has been initialised
 * @frames: the picture to show, with one part for each bank
 * @regs: the contrast and the other display registers
 * @marquee: the continuous scrolling to run, if any. tinyoled_chip_needs_init() must be false.
 *
 * If nothing differs, nothing is sent.
 *
 * Return: 0 or the bus's error.
 */
int tinyoled_chip_update(struct tinyoled_chip *chip, const struct tinyoled_frame *frames,
			 struct tinyoled_display_regs regs, const struct tinyoled_marquee *marquee)
{
	struct tinyoled_plan plan;
	int ret;

	tinyoled_chip_wait_for_column_scroll(chip);
	chip->planner.cost = chip->bus->cost;
	chip->planner.can_chain = frames[0].chain_writes && chip->bus->cost.can_join;
	tinyoled_queue_display_regs(chip, regs, false);

	/* The datasheets forbid writing to RAM during a marquee, and stopping it corrupts RAM. */
	if (tinyoled_marquee_is_active(&chip->marquee)) {
		plan = tinyoled_plan_in_place(&chip->planner, chip->banks, frames,
					      chip->in_page_mode);
		if (!plan.list->count && !memcmp(marquee, &chip->marquee, sizeof(*marquee)))
			return tinyoled_chip_send_commands(chip);

		tinyoled_queue_marquee_stop(chip);
		queue_add(&chip->queue, OLED_START_LINE + chip->banks[0].start_line);
		invalidate_ram(chip);
		tinyoled_chip_invalidate_pointer(chip);
		memset(&chip->marquee, 0, sizeof(chip->marquee));
	}

	for (unsigned int bank = 0; bank < chip->cfg->type->banks; bank++) {
		ret = update_bank(chip, &chip->banks[bank], &frames[bank],
				  tinyoled_marquee_is_active(marquee));
		if (ret)
			return ret;
	}
	return finish_with_marquee(chip, marquee);
}

/* Starts the charge pump, and switches the display on. */
int tinyoled_chip_display_on(struct tinyoled_chip *chip)
{
	tinyoled_queue_pump(chip);
	queue_add(&chip->queue, OLED_DISPLAY_ON);
	return tinyoled_chip_send_commands(chip);
}

/*
 * For a chip whose display should be on already, repeats the command for the charge pump if that
 * is allowed then. With @and_display_on, display-on is repeated too.
 */
int tinyoled_chip_repeat_pump(struct tinyoled_chip *chip, bool and_display_on)
{
	if (!chip->cfg->type->pump_follows_display)
		tinyoled_queue_pump(chip);
	if (and_display_on)
		queue_add(&chip->queue, OLED_DISPLAY_ON);
	return tinyoled_chip_send_commands(chip);
}

/* Switches the display and the charge pump off, and leaves the chip ready for another program. */
int tinyoled_chip_display_off(struct tinyoled_chip *chip)
{
	int ret;

	queue_add(&chip->queue, OLED_DISPLAY_OFF);
	if (!chip->cfg->type->pump_follows_display)
		queue_sequence(&chip->queue, &chip->cfg->type->pump_off);
	ret = tinyoled_chip_send_commands(chip);
	if (ret)
		return ret;

	if (tinyoled_marquee_is_active(&chip->marquee))
		tinyoled_queue_marquee_stop(chip);
	if (!chip->cfg->type->scans_columns)
		queue_add(&chip->queue, OLED_START_LINE);
	return tinyoled_chip_restore_addressing(chip);
}

/*
 * Selects the whole RAM as the window again. A program that uses the chip after the driver
 * may rely on that, because it is the state after a reset.
 */
int tinyoled_chip_restore_addressing(struct tinyoled_chip *chip)
{
	if (!tinyoled_uses_page_mode(chip->cfg)) {
		queue_add(&chip->queue, OLED_ADDRESS_MODE, OLED_HORIZONTAL_MODE);
		tinyoled_queue_whole_window(chip);
		chip->in_page_mode = false;
	}
	tinyoled_chip_invalidate_pointer(chip);
	return tinyoled_chip_send_commands(chip);
}

/**
 * tinyoled_chip_refresh_step() - send the next piece of the background refresh
 * @chip: a chip whose display is on, and that runs no marquee
 * @position: 0 to begin a refresh. It is advanced, and is 0 again when the refresh is done.
 * @max_len: the most bytes of RAM to send
 *
 * A refresh repeats what the chip should hold already: first the registers, and then the RAM.
 *
 * Return: 0 or the bus's error.
 */
int tinyoled_chip_refresh_step(struct tinyoled_chip *chip, unsigned int *position,
			       unsigned int max_len)
{
	unsigned int columns = chip->cfg->type->columns;
	/* Even with its addressing, a piece must not hold the bus longer than a full transfer. */
	unsigned int len = clamp(min(chip->bus->cost.max_len / 2, max_len), 1U, columns);
	unsigned int page = (*position - 1) / columns;
	struct tinyoled_window w;

	if (!*position) {
		*position = 1;
		return resend_registers(chip);
	}

	w.p1 = page % TINYOLED_PAGES;
	w.p2 = w.p1;
	w.x1 = (*position - 1) % columns;
	w.x2 = min(w.x1 + len, columns) - 1;
	*position += w.x2 - w.x1 + 1;
	if (*position > chip->cfg->type->banks * TINYOLED_PAGES * columns)
		*position = 0;
	return tinyoled_chip_resend_window(chip, &chip->banks[page / TINYOLED_PAGES], w);
}

/* Return: 1 if the status byte says that the display is on, 0 if off, or an error. */
int tinyoled_chip_read_display_on(struct tinyoled_chip *chip)
{
	u8 status;
	int ret = tinyoled_bus_read(chip->bus, TINYOLED_COMMAND, &status, 1);

	/* A failed read changes nothing in the chip, so try once more before reporting it. */
	if (ret)
		ret = tinyoled_bus_read(chip->bus, TINYOLED_COMMAND, &status, 1);
	if (ret)
		return ret;

	return !(status & OLED_STATUS_OFF);
}
