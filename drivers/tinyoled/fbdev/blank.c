// SPDX-License-Identifier: GPL-2.0-only
/*
 * How long a blank lasts.
 *
 * fbcon blanks and unblanks only the screen that has the foreground console. If
 * that console leaves the panel in between, the unblank goes to another screen
 * and the panel would stay dark for good. So a blank also ends when an unblanked
 * console is shown here, and a console's blank when a program draws after the
 * console has left.
 */

#include <linux/console.h>
#include <linux/selection.h>
#include <linux/vt_kern.h>

#include "internal.h"

/* The N of the foreground console's ttyN. */
static int foreground_console(void)
{
	return IS_ENABLED(CONFIG_VT) ? READ_ONCE(fg_console) + 1 : -1;
}

static bool consoles_are_blanked(void)
{
	return IS_ENABLED(CONFIG_VT) && READ_ONCE(console_blanked);
}

static bool shows_foreground_console(const struct tinyoled_fbdev *fbdev)
{
	return READ_ONCE(fbdev->last_console) == foreground_console();
}

/* The caller holds the console's lock and the buffer's. */
void tinyoled_blank_set(struct tinyoled_fbdev *fbdev, bool blanked)
{
	fbdev->blanked_by_console = shows_foreground_console(fbdev);
	WRITE_ONCE(fbdev->blanked, blanked);
}

/* Call when a program has drawn, with the buffer's lock held. */
void tinyoled_blank_expire(struct tinyoled_fbdev *fbdev)
{
	if (!fbdev->blanked_by_console)
		return;

	/* The consoles count as blanked only after fb_blank() has returned, under their lock. */
	if (!shows_foreground_console(fbdev) || (!is_console_locked() && !consoles_are_blanked()))
		WRITE_ONCE(fbdev->blanked, false);
}

/* Call when fbcon is about to draw the foreground console. It does not sleep. */
void tinyoled_blank_console_shown(struct tinyoled_fbdev *fbdev)
{
	WRITE_ONCE(fbdev->last_console, foreground_console());
	if (!consoles_are_blanked())
		WRITE_ONCE(fbdev->blanked, false);
}

/* Call when the last console has been moved to another screen. */
void tinyoled_blank_console_left(struct tinyoled_fbdev *fbdev)
{
	WRITE_ONCE(fbdev->last_console, 0);
}
