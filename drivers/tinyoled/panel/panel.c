// SPDX-License-Identifier: GPL-2.0-only
/**
 * DOC: panel overview
 *
 * This folder keeps two copies of a panel's state. The requested state (state.h) is what
 * clients have asked for. The hardware state (commit.h) is what the chip is known to hold.
 *
 * scanout/ and sysfs/ call the functions in this file, which only change the requested
 * state and wake the panel's worker (worker.c). The worker takes a snapshot of the
 * requested state (snapshot.c), and sends the difference to the chip (commit.c). Between
 * frames it checks the chip and refreshes its RAM (monitor.c).
 *
 * The mutex in &struct tinyoled_requested_state protects that structure. It is never held
 * during a transfer, so no client waits for the bus. The spinlock in &struct
 * tinyoled_worker protects the queueing of the work. The hardware state and the bus need no
 * lock, because only the worker uses them.
 */

#include <linux/device.h>
#include <linux/jiffies.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "internal.h"
#include "panel.h"

/* Ends a change of the requested state, which also restarts the idle timers. */
static void unlock_and_wake(struct tinyoled_panel *panel)
{
	panel->requested.last_activity = get_jiffies_64();
	mutex_unlock(&panel->requested.lock);
	tinyoled_worker_request(panel);
}

/*
 * Requests a picture, of tinyoled_picture_words() words. It replaces any earlier one that
 * has not been sent yet. Returns whether it differs from the last, and so has to be sent.
 */
bool tinyoled_panel_set_picture(struct tinyoled_panel *panel, const u64 *picture,
				enum tinyoled_origin origin)
{
	size_t size = tinyoled_picture_words(&panel->candidates.declared) * sizeof(*picture);
	struct tinyoled_requested_state *requested = &panel->requested;
	ktime_t now = ktime_get();
	bool is_first;

	mutex_lock(&requested->lock);

	/* The first drawing counts even if it is black: another program may have used the chip. */
	is_first = !requested->frames && origin != TINYOLED_FROM_REDRAW;
	if (!is_first && !memcmp(requested->picture, picture, size)) {
		mutex_unlock(&requested->lock);
		return false;
	}
	memcpy(requested->picture, picture, size);
	requested->frames++;
	requested->interval_us = min_t(s64, ktime_us_delta(now, requested->drawn_at), U32_MAX);
	requested->drawn_at = now;
	requested->console = origin == TINYOLED_FROM_CONSOLE ||
			     origin == TINYOLED_FROM_CURSOR_BLINK;
	if (origin != TINYOLED_FROM_CURSOR_BLINK)
		requested->last_activity = get_jiffies_64();
	mutex_unlock(&requested->lock);

	tinyoled_worker_request(panel);
	return true;
}

/*
 * Returns the picture that was requested last. It takes no lock, so the caller must keep
 * tinyoled_panel_set_picture() from running while it reads that picture.
 */
const u64 *tinyoled_panel_picture(struct tinyoled_panel *panel)
{
	return panel->picture;
}

void tinyoled_panel_set_enabled(struct tinyoled_panel *panel, bool enabled)
{
	mutex_lock(&panel->requested.lock);
	WRITE_ONCE(panel->requested.enabled, enabled);
	unlock_and_wake(panel);
}

bool tinyoled_panel_is_enabled(struct tinyoled_panel *panel)
{
	return READ_ONCE(panel->requested.enabled);
}

void tinyoled_panel_set_brightness(struct tinyoled_panel *panel, u8 brightness)
{
	mutex_lock(&panel->requested.lock);
	panel->requested.brightness = brightness;
	unlock_and_wake(panel);
}

/* Sets a setting from text. Returns 0, or -EINVAL or -EOPNOTSUPP with nothing changed. */
int tinyoled_panel_store_setting(struct tinyoled_panel *panel, enum tinyoled_setting id,
				 const char *text)
{
	const struct tinyoled_config *cfg = tinyoled_panel_config(panel);
	struct tinyoled_settings *settings = &panel->requested.settings;
	int ret;

	if (!tinyoled_setting_exists(cfg, id))
		return -EOPNOTSUPP;

	mutex_lock(&panel->requested.lock);
	ret = tinyoled_parse_text(tinyoled_setting_limits(cfg, settings->value, id), text,
				  &settings->value[id]);
	if (ret) {
		mutex_unlock(&panel->requested.lock);
		return ret;
	}
	unlock_and_wake(panel);
	return 0;
}

struct tinyoled_settings tinyoled_panel_settings(struct tinyoled_panel *panel)
{
	struct tinyoled_settings settings;

	mutex_lock(&panel->requested.lock);
	settings = panel->requested.settings;
	mutex_unlock(&panel->requested.lock);
	return settings;
}

/*
 * Returns the configuration for the chip that has been detected so far. A later call may
 * return another one, but the contents of each never change.
 */
const struct tinyoled_config *tinyoled_panel_config(struct tinyoled_panel *panel)
{
	return READ_ONCE(panel->hw.chip.cfg);
}

struct tinyoled_panel_stats tinyoled_panel_get_stats(struct tinyoled_panel *panel)
{
	const struct tinyoled_bus *bus = panel->hw.chip.bus;

	return (struct tinyoled_panel_stats){
		.state = READ_ONCE(panel->hw.state),
		.frames = READ_ONCE(panel->hw.frames),
		.dropped = READ_ONCE(panel->hw.dropped),
		.column_scrolls = READ_ONCE(panel->hw.chip.column_scrolls),
		.chains = READ_ONCE(panel->hw.chip.chains),
		.bytes = READ_ONCE(bus->bytes),
		.transfers = READ_ONCE(bus->transfers),
		.errors = READ_ONCE(panel->hw.errors),
		.wakeups = READ_ONCE(panel->worker.wakeups),
		.busy_us = READ_ONCE(bus->busy_us),
		.byte_ns = READ_ONCE(bus->timing.now.byte_ns),
		.transfer_ns = READ_ONCE(bus->timing.now.transfer_ns),
		/* This is only displayed, so a mix of old and new values does no harm. */
		.cost = data_race(bus->cost),
	};
}

/*
 * Tells the worker that a client is waiting for the vblank at @when, and will not draw
 * before it. The background refresh then uses the bus only until that time.
 */
void tinyoled_panel_expect_frame(struct tinyoled_panel *panel, ktime_t when)
{
	mutex_lock(&panel->requested.lock);
	panel->requested.next_frame_at = when;
	mutex_unlock(&panel->requested.lock);

	if (READ_ONCE(panel->hw.monitor.waits_for_gap))
		tinyoled_worker_wake(panel);
}

/**
 * tinyoled_panel_create() - allocate a panel, and claim its reset line and supplies
 * @candidates: the configuration. The panel is a managed resource of its device.
 * @bus: the transport to the chip
 *
 * Nothing is sent to the chip until tinyoled_worker_start().
 *
 * Return: the panel, or an error pointer after logging the step that failed.
 */
struct tinyoled_panel *tinyoled_panel_create(const struct tinyoled_candidates *candidates,
					     struct tinyoled_bus *bus)
{
	const struct tinyoled_config *cfg = &candidates->declared;
	struct device *dev = candidates->dev;
	struct tinyoled_panel *panel;
	int ret;

	panel = devm_kzalloc(dev, struct_size(panel, picture, tinyoled_picture_words(cfg)),
			     GFP_KERNEL);
	if (!panel)
		return ERR_PTR(-ENOMEM);

	panel->candidates = *candidates;
	panel->requested.picture = panel->picture;
	panel->requested.brightness = cfg->brightness;
	mutex_init(&panel->requested.lock);

	ret = tinyoled_settings_read(&panel->requested.settings, cfg, dev);
	if (ret)
		return ERR_PTR(ret);

	ret = tinyoled_hw_init(&panel->hw, &panel->candidates, bus);
	if (ret)
		return ERR_PTR(ret);

	ret = tinyoled_worker_init(panel);
	if (ret)
		return ERR_PTR(dev_err_probe(dev, ret, "cannot create the workqueue\n"));

	return panel;
}
