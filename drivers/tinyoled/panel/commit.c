// SPDX-License-Identifier: GPL-2.0-only
/*
 * Brings what was sent up to what is wanted.
 *
 * An error casts doubt on the registers and on what was being sent, so the next
 * update sends those too. Repeated errors, a resume or a brown-out make all of
 * the chip's state unknown, and the next update then does what the first did.
 *
 * The kernel lets a program reach the chip behind the driver's back, with I2C_RDWR
 * or I2C_SLAVE_FORCE. A background refresh would erase that program's picture, so
 * there is none until a client has drawn, and the chip's state is unknown then.
 */

#include <linux/device.h>

#include "commit.h"

#define DOUBTS_TO_FORGET	3
#define LAST_ATTEMPTS		(DOUBTS_TO_FORGET + 1)

/* From any state to powered, listening and dark. */
static int make_contact(struct tinyoled_sent *sent)
{
	int ret;

	ret = tinyoled_power_on(&sent->power);
	if (ret)
		return ret;

	ret = tinyoled_chip_resync(&sent->chip);
	if (ret)
		return ret;

	ret = tinyoled_detect(&sent->detector, sent->desc, &sent->chip);
	if (ret == -EMEDIUMTYPE) {
		tinyoled_power_off(&sent->power);
		sent->state = TINYOLED_REFUSED;
	}
	return ret;
}

static int show(struct tinyoled_sent *sent)
{
	const struct tinyoled_target *target = &sent->target;
	int ret;

	tinyoled_watch_pointer(&sent->watch, &sent->chip);
	ret = tinyoled_chip_show(&sent->chip, &target->frame, target->look, &target->marquee);
	if (ret)
		return ret;

	if (target->number != sent->frames + sent->dropped) {
		sent->frames++;
		sent->dropped = target->number - sent->frames;
	}
	return 0;
}

static int light(struct tinyoled_sent *sent)
{
	struct tinyoled_chip *chip = &sent->chip;
	int ret;

	tinyoled_watch_dark(&sent->watch, chip);

	ret = tinyoled_chip_setup(chip, sent->target.look);
	if (ret)
		return ret;

	ret = show(sent);
	if (ret)
		return ret;

	ret = tinyoled_chip_on(chip);
	if (ret)
		return ret;

	tinyoled_watch_lit(&sent->watch, chip);
	sent->state = TINYOLED_LIT;
	return 0;
}

/* Without a status to go by, the error may have been a reset. */
static int mend(struct tinyoled_sent *sent)
{
	int ret;

	ret = tinyoled_chip_mend(&sent->chip, sent->watch.status_works);
	if (ret)
		return ret;

	ret = show(sent);
	if (ret)
		return ret;

	ret = tinyoled_chip_stay_on(&sent->chip);
	if (ret)
		return ret;

	tinyoled_watch_mended(&sent->watch);
	sent->doubts = 0;
	return 0;
}

static int darken(struct tinyoled_sent *sent)
{
	int ret;

	ret = tinyoled_chip_off(&sent->chip);
	if (ret)
		return ret;

	tinyoled_power_off(&sent->power);
	sent->state = TINYOLED_DARK;
	return 0;
}

/* Sends what differs. After an error the caller must call tinyoled_sent_doubt(). */
int tinyoled_sent_update(struct tinyoled_sent *sent, struct tinyoled_wanted *wanted)
{
	struct tinyoled_target *target = &sent->target;
	int ret;

	tinyoled_target_take(target, wanted, sent->chip.cfg);
	if (target->number && !sent->in_use) {
		sent->in_use = true;
		if (sent->state != TINYOLED_REFUSED)
			tinyoled_sent_forget(sent);
	}
	if (sent->doubts) {
		if (target->lit && !tinyoled_watch_has_lost(&sent->watch, &sent->chip))
			return mend(sent);

		tinyoled_sent_forget(sent);
	}
	if (sent->state == TINYOLED_LIT)
		return target->lit ? show(sent) : darken(sent);
	if (sent->state == TINYOLED_REFUSED || (sent->state == TINYOLED_DARK && !target->lit))
		return 0;

	/* A dark chip is not watched, so it is not trusted either. */
	ret = make_contact(sent);
	if (ret)
		return sent->state == TINYOLED_REFUSED ? 0 : ret;

	/* That took a while, and may have found another chip. */
	tinyoled_target_take(target, wanted, sent->chip.cfg);
	return target->lit ? light(sent) : darken(sent);
}

static int switch_off(struct tinyoled_sent *sent)
{
	int ret;

	if (sent->state == TINYOLED_DARK || sent->state == TINYOLED_REFUSED)
		return 0;

	if (sent->state == TINYOLED_UNKNOWN || sent->doubts || !sent->in_use) {
		ret = make_contact(sent);
		if (ret)
			return ret;
	}
	return darken(sent);
}

static int leave_lit(struct tinyoled_sent *sent, struct tinyoled_wanted *wanted)
{
	int ret;

	ret = tinyoled_sent_update(sent, wanted);
	if (ret || sent->state != TINYOLED_LIT)
		return ret;

	return tinyoled_chip_leave(&sent->chip);
}

void tinyoled_sent_forget(struct tinyoled_sent *sent)
{
	sent->state = TINYOLED_UNKNOWN;
	sent->doubts = 0;
}

/* After an error. Returns whether the display stays on, with what that has left on it. */
bool tinyoled_sent_doubt(struct tinyoled_sent *sent)
{
	if (sent->state == TINYOLED_DARK ||
	    (sent->state == TINYOLED_LIT && ++sent->doubts == DOUBTS_TO_FORGET))
		tinyoled_sent_forget(sent);

	return sent->state == TINYOLED_LIT;
}

/**
 * tinyoled_sent_maintain - do a little background work after an update
 * @sent: what was sent
 * @next: on success, when to update again though nothing more is wanted
 *
 * Return: 0, or an error after which the caller must call tinyoled_sent_doubt().
 */
int tinyoled_sent_maintain(struct tinyoled_sent *sent, u64 *next)
{
	tinyoled_bus_reprice(sent->chip.bus);
	*next = sent->target.expires;
	if (sent->state != TINYOLED_LIT || !sent->in_use)
		return 0;

	if (tinyoled_detect_can_retry(&sent->detector, &sent->chip, next)) {
		tinyoled_sent_forget(sent);
		*next = 0;
		return 0;
	}
	return tinyoled_watch_step(&sent->watch, &sent->chip, sent->target.next_frame_at, next);
}

/* Leaves the chip dark, or showing the last picture. */
void tinyoled_sent_finish(struct tinyoled_sent *sent, struct tinyoled_wanted *wanted,
			  bool keep_lit)
{
	for (unsigned int i = 0; i < LAST_ATTEMPTS; i++) {
		int ret = keep_lit ? leave_lit(sent, wanted) : switch_off(sent);

		if (!ret)
			return;

		tinyoled_sent_doubt(sent);
	}
	tinyoled_power_off(&sent->power);
}

static int add_lower_bank(struct tinyoled_sent *sent, struct device *dev)
{
	struct tinyoled_frame *frame = devm_kzalloc(dev, sizeof(*frame), GFP_KERNEL);
	struct tinyoled_ram *ram = devm_kzalloc(dev, sizeof(*ram), GFP_KERNEL);

	if (!frame || !ram)
		return -ENOMEM;

	frame->rows = TINYOLED_ROWS;
	ram->first_page = TINYOLED_PAGES;
	sent->target.frame.below = frame;
	sent->chip.ram.below = ram;
	return 0;
}

/* Return: 0, or an error after logging what could not be had. */
int tinyoled_sent_init(struct tinyoled_sent *sent, const struct tinyoled_description *desc,
		       struct tinyoled_bus *bus)
{
	sent->desc = desc;
	sent->chip.cfg = &desc->declared;
	sent->chip.bus = bus;
	tinyoled_bus_reprice(bus);

	if (desc->declared.type->tall && add_lower_bank(sent, desc->dev))
		return -ENOMEM;

	return tinyoled_power_get(&sent->power, desc->dev, &desc->declared);
}
