// SPDX-License-Identifier: GPL-2.0-only
/* Queues the commands that set the chip's registers. The caller sends them. */

#include <linux/kernel.h>

#include "internal.h"

/* The most parameters that any command takes. */
#define MAX_PARAMETERS 7

/*
 * Makes a chip of @type accept commands. A command that was cut short would take the next bytes as
 * its parameters, so NOPs come first.
 */
void tinyoled_queue_resync(struct tinyoled_chip *chip, const struct tinyoled_chip_type *type)
{
	for (unsigned int i = 0; i < MAX_PARAMETERS; i++)
		queue_add(&chip->queue, OLED_NOP);
	queue_sequence(&chip->queue, &type->unlock);
}

/* Queues the display registers that have changed, or all of them if @all is set. */
void tinyoled_queue_display_regs(struct tinyoled_chip *chip, struct tinyoled_display_regs regs,
				 bool all)
{
	if (all || regs.contrast != chip->regs.contrast)
		queue_add(&chip->queue, OLED_CONTRAST, regs.contrast);
	if (all || regs.precharge != chip->regs.precharge)
		queue_add(&chip->queue, OLED_PRECHARGE, regs.precharge);
	if (all || regs.invert != chip->regs.invert)
		queue_add(&chip->queue, OLED_INVERT + regs.invert);
	if (all || regs.all_on != chip->regs.all_on)
		queue_add(&chip->queue, OLED_ALL_ON + regs.all_on);
	chip->regs = regs;
}

/* Selects the whole RAM as the window. The chip must not be in page mode. */
void tinyoled_queue_whole_window(struct tinyoled_chip *chip)
{
	queue_add(&chip->queue, OLED_COLUMN_RANGE, 0, chip->cfg->type->columns - 1);
	queue_add(&chip->queue, OLED_PAGE_RANGE, 0, TINYOLED_PAGES - 1);
}

/*
 * Switches the chip to page mode for a chain, or back for anything else, if it is not in that
 * mode already. The datasheets do not say whether a window still acts in page mode, or where
 * the RAM pointer is after a switch.
 */
void tinyoled_queue_addressing_mode(struct tinyoled_chip *chip, bool for_chain)
{
	if (tinyoled_uses_page_mode(chip->cfg) || chip->in_page_mode == for_chain)
		return;

	if (for_chain)
		tinyoled_queue_whole_window(chip);
	queue_add(&chip->queue, OLED_ADDRESS_MODE,
		  for_chain ? OLED_PAGE_MODE : OLED_HORIZONTAL_MODE);
	chip->in_page_mode = for_chain;
	tinyoled_chip_invalidate_pointer(chip);
}

/*
 * Queues every register, because the chips have no reset command. If the registers hold
 * these values already, this has no visible effect.
 */
void tinyoled_queue_all_registers(struct tinyoled_chip *chip, struct tinyoled_display_regs regs)
{
	const struct tinyoled_config *cfg = chip->cfg;
	const struct tinyoled_chip_type *type = cfg->type;
	struct tinyoled_queue *queue = &chip->queue;

	if (tinyoled_has_marquee(cfg))
		tinyoled_queue_marquee_stop(chip);
	if (!type->page_mode_only)
		queue_add(queue, OLED_ADDRESS_MODE,
			  cfg->page_mode ? OLED_PAGE_MODE : OLED_HORIZONTAL_MODE);
	chip->in_page_mode = tinyoled_uses_page_mode(cfg);
	if (!cfg->page_mode)
		queue_sequence(queue, &type->extra_init);

	queue_add(queue, OLED_MULTIPLEX, cfg->multiplex - 1);
	queue_add(queue, OLED_DISPLAY_OFFSET, cfg->com_offset);
	queue_add(queue, OLED_SEGMENT_REMAP + cfg->segment_remap);
	queue_add(queue, cfg->com_reverse ? OLED_COM_REVERSE : OLED_COM_FORWARD);
	if (!type->scans_columns) {
		queue_add(queue, OLED_START_LINE + chip->banks[0].start_line);
		queue_add(queue, OLED_COM_PINS,
			  OLED_COM_PINS_BASE | (cfg->com_seq ? 0 : OLED_COM_ALTERNATE) |
				  (cfg->com_lrremap ? OLED_COM_LR_REMAP : 0));
	}
	queue_add(queue, OLED_CLOCK, cfg->dclk_frq << 4 | (cfg->dclk_div - 1));
	queue_add(queue, OLED_VCOMH, cfg->vcomh);

	if (cfg->iref_ua || type->iref_always)
		queue_add(queue, OLED_IREF,
			  (cfg->iref_ua ? OLED_IREF_INTERNAL : 0) |
				  (cfg->iref_ua == 240 ? OLED_IREF_HIGH : 0));
	if (type->area_colour) {
		queue_add(queue, OLED_AREA_COLOUR,
			  (cfg->area_colour ? OLED_COLOUR_ON : 0) |
				  (cfg->low_power ? OLED_LOW_POWER : 0));
		queue_add(queue, OLED_LOOKUP_TABLE);
		queue_bytes(queue, cfg->lookup_table, sizeof(cfg->lookup_table));
	}
	tinyoled_queue_display_regs(chip, regs, true);
	tinyoled_chip_invalidate_pointer(chip);
}

/* Starts the charge pump, or stops it if the panel has an external supply. */
void tinyoled_queue_pump(struct tinyoled_chip *chip)
{
	const struct tinyoled_chip_type *type = chip->cfg->type;
	int level = max(tinyoled_list_index(&type->pump_mv, chip->cfg->pump_mv), 0);

	queue_sequence(&chip->queue,
		       chip->cfg->external_vcc ? &type->pump_off : &type->pump_on[level]);

	/*
	 * A chip without a pump, sold under another name, takes the parameter as a column
	 * address.
	 */
	tinyoled_chip_invalidate_pointer(chip);
}

void tinyoled_queue_marquee_start(struct tinyoled_chip *chip, const struct tinyoled_marquee *m)
{
	const struct tinyoled_marquee_format *format = &chip->cfg->type->marquee;
	struct tinyoled_queue *queue = &chip->queue;

	tinyoled_queue_addressing_mode(chip, false);
	if (m->rows_up) {
		queue_add(queue, OLED_SCROLL_DIAGONAL + (m->dx < 0), format->vertical_only && m->dx,
			  m->first_page, m->interval_code, m->last_page, m->rows_up);
		/*
		 * Chips that are sold under one name differ in whether they expect a column
		 * range here. A chip that does not will run 0 and 127 as commands, which
		 * move the RAM pointer and the start line. So the start line is set back
		 * afterwards.
		 */
		queue_add(queue, 0, 127, OLED_START_LINE);
		queue_add(queue, OLED_SCROLL_AREA, m->area_top, m->area_rows);
	} else {
		queue_add(queue, OLED_SCROLL_HORIZONTAL + (m->dx < 0), format->horizontal_first,
			  m->first_page, m->interval_code, m->last_page);
		queue_sequence(queue, &format->horizontal_tail);
	}
	queue_add(queue, OLED_SCROLL_START);
}

/* The start line must lie within the scroll area, so this also restores the area's full size. */
void tinyoled_queue_marquee_stop(struct tinyoled_chip *chip)
{
	queue_add(&chip->queue, OLED_SCROLL_STOP, OLED_SCROLL_AREA, 0, TINYOLED_ROWS);
}
