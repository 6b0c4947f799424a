/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_COMMIT_H
#define TINYOLED_PANEL_COMMIT_H

#include "../chip/detect.h"
#include "monitor.h"
#include "power.h"
#include "snapshot.h"

/**
 * struct tinyoled_hw_state - the state that the module was put in
 * @state: of the chip
 * @client_has_drawn: a client has drawn since probe
 * @failed_commits: attempts that have failed in a row while it is taken to be lit
 * @power: supplies and reset line
 * @candidates: which chips it may be
 * @detector: whether to look again at which it is
 * @chip: what it holds; meaningful while it is lit
 * @monitor: likewise
 * @snapshot: what it is being brought to
 * @frames: pictures that reached it
 * @dropped: pictures that a newer one overtook
 *
 * Only the worker uses it, or whoever has stopped the worker.
 */
struct tinyoled_hw_state {
	enum tinyoled_chip_state state;
	bool client_has_drawn;
	unsigned int failed_commits;
	struct tinyoled_power power;
	const struct tinyoled_candidates *candidates;
	struct tinyoled_detector detector;
	struct tinyoled_chip chip;
	struct tinyoled_monitor monitor;
	struct tinyoled_snapshot snapshot;

	unsigned long frames;
	unsigned long dropped;
};

int tinyoled_hw_init(struct tinyoled_hw_state *hw, const struct tinyoled_candidates *candidates,
		     struct tinyoled_bus *bus);
void tinyoled_hw_mark_unknown(struct tinyoled_hw_state *hw);
bool tinyoled_hw_invalidate(struct tinyoled_hw_state *hw);
int tinyoled_hw_commit(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested);
int tinyoled_hw_run_background(struct tinyoled_hw_state *hw, u64 *next);
void tinyoled_hw_shut_down(struct tinyoled_hw_state *hw, struct tinyoled_requested_state *requested,
			   bool keep_lit);

#endif
