/* SPDX-License-Identifier: GPL-2.0-only */
/* Controls the work item that sends a panel's requested state to its chip. */
#ifndef TINYOLED_PANEL_WORKER_H
#define TINYOLED_PANEL_WORKER_H

#include <linux/types.h>

struct tinyoled_panel;

void tinyoled_worker_start(struct tinyoled_panel *panel);
void tinyoled_worker_stop(struct tinyoled_panel *panel, bool keep_lit);
void tinyoled_worker_wait(struct tinyoled_panel *panel);

/* Only panel.c uses these three. A request counts as a change to wait for, and a wake does not. */
int tinyoled_worker_init(struct tinyoled_panel *panel);
void tinyoled_worker_request(struct tinyoled_panel *panel);
void tinyoled_worker_wake(struct tinyoled_panel *panel);

#endif
