// SPDX-License-Identifier: GPL-2.0-only
/*
 * If the kernel knows of no multiplexer, the driver takes all displays behind one to be a
 * single panel, and the others stay dark. Nothing here can mend that, so the user is told.
 *
 * Other chips have a multiplexer's addresses too, and one may have only sensors behind it. So
 * the warning needs a display that is switched on twice, with different channels selected.
 */

#include "mux.h"
#include "panel.h"
#include "unknown_mux.h"
#include "warning.h"

static const char advice[] =
	"tinyoled: warning: this program seems to switch a multiplexer between several displays,\n"
	"but only one is set up, so the others stay dark. Give each its channel, and reboot:\n"
	"    sudo tinyoled set channel=0\n"
	"    sudo tinyoled setup --add channel=1\n";

/* Call after a short write that a real device has accepted. */
void unknown_mux_notice_write(unsigned int bus, unsigned int address, unsigned char last_byte)
{
	if (!mux_may_have_address(address) || __builtin_popcount(last_byte) != 1)
		return;

	for (unsigned int at = PANEL_FIRST_ADDRESS; panel_may_have_address(at); at++) {
		struct panel *panel = panel_find(bus, at);

		if (panel)
			panel->shared->selection = address << 8 | last_byte;
	}
}

/* Call with both locks held. */
void unknown_mux_notice_display_on(struct shared *shared)
{
	if (shared->selection_at_display_on && shared->selection_at_display_on != shared->selection)
		warning_raise(advice);
	shared->selection_at_display_on = shared->selection;
}
