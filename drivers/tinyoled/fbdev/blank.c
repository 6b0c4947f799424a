// SPDX-License-Identifier: GPL-2.0-only
/*
 * Decides how long a blanked framebuffer stays blanked.
 *
 * fbcon blanks and unblanks only the screen that has the foreground console. If that
 * console leaves the panel in between, the unblank goes to another screen, and the panel
 * would stay dark for good. So a blank also ends in two other cases:
 *
 * - An unblanked console is shown on the panel.
 * - A program draws after the console that was blanked has left.
 */

#include <linux/console.h>
#include <linux/selection.h>
#include <linux/vt_kern.h>

#include "internal.h"

/* Returns the N of the foreground console's ttyN. */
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

/* The caller holds the console lock and @fbdev->lock. */
void tinyoled_blank_set(struct tinyoled_fbdev *fbdev, bool blanked)
{
	fbdev->blanked_by_console = shows_foreground_console(fbdev);
	WRITE_ONCE(fbdev->blanked, blanked);
}

/* Ends a blank whose console has left. Call with @fbdev->lock held, when a program has drawn. */
void tinyoled_blank_expire(struct tinyoled_fbdev *fbdev)
{
	if (!fbdev->blanked_by_console)
		return;

	/*
	 * console_blanked is set only after fb_blank() has returned, so it cannot be
	 * trusted while the console lock is held.
	 */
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
