// SPDX-License-Identifier: GPL-2.0-only
/*
 * Starts and stops the driver's continuous scrolling for a program.
 *
 * The owner may use the same settings, and most programs send "stop scrolling" when they
 * start. So the settings are touched only when a program starts to scroll, and are put back
 * when it stops.
 */

#include <stdio.h>
#include <string.h>

#include "scroll.h"

static const char *const files[] = {
	[SCROLL_LAST_PAGE] = "scroll_last_page", [SCROLL_FIRST_PAGE] = "scroll_first_page",
	[SCROLL_STEP] = "scroll_step",		 [SCROLL_FIXED_ROWS] = "scroll_fixed_rows",
	[SCROLL_INTERVAL] = "scroll_interval",	 [SCROLL_DIRECTION] = "scroll_direction",
};

static const char *const directions[3][3] = {
	{ "up-left", "up", "up-right" },
	{ "left", "none", "right" },
	{ "down-left", "down", "down-right" },
};

static bool moves(const struct marquee *marquee)
{
	return marquee->dx || marquee->dy;
}

/* If the driver refuses a value, the direction is not written, and nothing moves. */
static void write_settings(const struct driver *driver, const struct scroll_settings *settings)
{
	/* The first page limits the last one, and the fixed rows limit the step. */
	driver_write_text(driver, files[SCROLL_DIRECTION], "none");
	driver_write_number(driver, files[SCROLL_FIRST_PAGE], 0);
	driver_write_number(driver, files[SCROLL_FIXED_ROWS], 0);

	for (enum scroll_file file = 0; file < SCROLL_FILE_COUNT; file++)
		if (!driver_write_text(driver, files[file], settings->text[file]))
			return;
}

static struct scroll_settings settings_for(const struct marquee *marquee)
{
	const unsigned int numbers[] = {
		[SCROLL_LAST_PAGE] = marquee->last_page, [SCROLL_FIRST_PAGE] = marquee->first_page,
		[SCROLL_STEP] = marquee->step,		 [SCROLL_FIXED_ROWS] = marquee->fixed_rows,
		[SCROLL_INTERVAL] = marquee->interval,
	};
	struct scroll_settings settings;

	for (enum scroll_file file = 0; file < SCROLL_DIRECTION; file++)
		snprintf(settings.text[file], DRIVER_TEXT_SIZE, "%u", numbers[file]);
	strcpy(settings.text[SCROLL_DIRECTION], directions[1 + marquee->dy][1 + marquee->dx]);
	return settings;
}

void scroll_update(struct scroll_state *state, const struct driver *driver,
		   const struct marquee *wanted)
{
	struct scroll_settings settings;

	if (!memcmp(wanted, &state->running, sizeof(*wanted)))
		return;

	if (!moves(&state->running))
		for (enum scroll_file file = 0; file < SCROLL_FILE_COUNT; file++)
			driver_read_text(driver, files[file], state->owners.text[file]);

	settings = moves(wanted) ? settings_for(wanted) : state->owners;
	write_settings(driver, &settings);
	state->running = *wanted;
}
