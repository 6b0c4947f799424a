/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef TINYOLED_PANEL_COMMIT_H
#define TINYOLED_PANEL_COMMIT_H

#include "../chip/detect.h"
#include "health.h"
#include "monitor.h"
#include "power.h"
#include "snapshot.h"

/**
 * struct tinyoled_sent - the state that the module was put in
 * @state: of the chip
 * @in_use: a client has drawn since probe
 * @doubts: attempts that have failed in a row while it is taken to be lit
 * @power: supplies and reset line
 * @desc: which chips it may be
 * @detector: whether to look again at which it is
 * @chip: what it holds; meaningful while it is lit
 * @watch: likewise
 * @target: what it is being brought to
 * @frames: pictures that reached it
 * @dropped: pictures that a newer one overtook
 *
 * Only the worker uses it, or whoever has stopped the worker.
 */
struct tinyoled_sent {
	enum tinyoled_state state;
	bool in_use;
	unsigned int doubts;
	struct tinyoled_power power;
	const struct tinyoled_description *desc;
	struct tinyoled_detector detector;
	struct tinyoled_chip chip;
	struct tinyoled_watch watch;
	struct tinyoled_target target;

	unsigned long frames;
	unsigned long dropped;
};

int tinyoled_sent_init(struct tinyoled_sent *sent, const struct tinyoled_description *desc,
		       struct tinyoled_bus *bus);
void tinyoled_sent_forget(struct tinyoled_sent *sent);
bool tinyoled_sent_doubt(struct tinyoled_sent *sent);
int tinyoled_sent_update(struct tinyoled_sent *sent, struct tinyoled_wanted *wanted);
int tinyoled_sent_maintain(struct tinyoled_sent *sent, u64 *next);
void tinyoled_sent_finish(struct tinyoled_sent *sent, struct tinyoled_wanted *wanted,
			  bool keep_lit);

#endif
