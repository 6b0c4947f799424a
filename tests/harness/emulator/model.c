// SPDX-License-Identifier: GPL-2.0-only
/*
 * The command parser and the RAM of the controllers and of a clone, from their
 * datasheets. It shares no code with the driver, and reports whatever a datasheet forbids.
 * After a report it does what real chips are known to do, so a mistake shows in the picture
 * too.
 *
 * A chip without a known datasheet has only the commands that libraries send to it.
 */

#include <linux/bits.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>

#include "model.h"

#define LATE	    (BIT(SSD1306B) | BIT(SSD1315))
#define SMALL	    (BIT(SSD1306) | LATE)
#define SOLOMON	    (SMALL | BIT(SSD1309) | BIT(SSD1305))
#define WINDOWED    (SOLOMON | BIT(SSD1312))
#define LIKE_SH1106 (BIT(SH1106) | BIT(CH1115) | BIT(CH1116))
#define SH110X	    (LIKE_SH1106 | BIT(SH1107))
#define SHORT	    (WINDOWED | LIKE_SH1106 | BIT(PAGED_CLONE))
#define ALL	    (SHORT | BIT(SH1107))

enum { HORIZONTAL, VERTICAL, PAGED, DOWN_A_COLUMN };
enum { COLUMN_LOW = 1, COLUMN_HIGH = 2, COLUMN = COLUMN_LOW | COLUMN_HIGH, PAGE = 4 };

/* The command tables: opcodes, the chips that list them, and the parameter count. */
static const struct opcode {
	u8 from, to;
	u16 chips;
	u8 parameters;
} opcodes[] = {
	{ 0x00, 0x17, ALL, 0 },
	{ 0x18, 0x1f, SHORT, 0 },
	{ 0x20, 0x21, BIT(SH1107), 0 },
	{ 0x20, 0x20, WINDOWED, 1 },
	{ 0x21, 0x22, WINDOWED, 2 },
	{ 0x23, 0x23, SMALL, 1 },
	{ 0x26, 0x27, SMALL, 6 },
	{ 0x26, 0x27, BIT(SSD1309), 7 },
	{ 0x26, 0x27, BIT(SSD1305), 4 },
	{ 0x29, 0x2a, BIT(SSD1306) | BIT(SSD1306B) | BIT(SSD1305), 5 },
	{ 0x29, 0x2a, BIT(SSD1315) | BIT(SSD1309), 7 },
	{ 0x2c, 0x2d, LATE, 6 },
	{ 0x2c, 0x2d, BIT(SSD1309), 7 },
	{ 0x2e, 0x2e, WINDOWED, 0 },
	{ 0x2f, 0x2f, SOLOMON, 0 },
	{ 0x30, 0x33, LIKE_SH1106, 0 },
	{ 0x40, 0x7f, SHORT, 0 },
	{ 0x81, 0x81, ALL, 1 },
	{ 0x82, 0x82, BIT(CH1115), 1 },
	{ 0x8d, 0x8d, SMALL | BIT(SSD1312) | BIT(PAGED_CLONE), 1 },
	{ 0x91, 0x91, BIT(SSD1305), 4 },
	{ 0xa0, 0xa1, ALL, 0 },
	{ 0xa3, 0xa3, SOLOMON, 2 },
	{ 0xa4, 0xa7, ALL, 0 },
	{ 0xa8, 0xa8, ALL, 1 },
	{ 0xad, 0xad, LATE | BIT(SSD1305) | SH110X, 1 },
	{ 0xae, 0xb7, ALL, 0 },
	{ 0xb8, 0xbf, BIT(SH1107), 0 },
	{ 0xc0, 0xc0, ALL, 0 },
	{ 0xc8, 0xc8, ALL, 0 },
	{ 0xd3, 0xd3, ALL, 1 },
	{ 0xd5, 0xd5, ALL, 1 },
	{ 0xd6, 0xd6, SMALL, 1 },
	{ 0xd8, 0xd8, BIT(SSD1305), 1 },
	{ 0xd9, 0xd9, ALL, 1 },
	{ 0xda, 0xda, SHORT, 1 },
	{ 0xdb, 0xdb, ALL, 1 },
	{ 0xdc, 0xdc, BIT(SH1107), 1 },
	{ 0xe3, 0xe3, ALL, 0 },
	{ 0xee, 0xee, BIT(SSD1305) | BIT(SH1106) | BIT(SH1107), 0 },
	{ 0xfd, 0xfd, BIT(SSD1309), 1 },
};

/* One-parameter commands that take only certain values. */
static const struct choice {
	u8 opcode;
	u16 chips;
	u8 count, values[5];
} choices[] = {
	{ 0x20, WINDOWED, 3, { 0, 1, 2 } },
	{ 0x8d, BIT(SSD1306) | BIT(SSD1312), 2, { 0x10, 0x14 } },
	{ 0x8d, BIT(SSD1306B), 5, { 0x10, 0x14, 0x15, 0x94, 0x95 } },
	{ 0x8d, BIT(SSD1315), 4, { 0x10, 0x14, 0x94, 0x95 } },
	{ 0xad, LATE, 3, { 0x00, 0x10, 0x30 } },
	{ 0xad, BIT(SSD1305), 1, { 0x8e } },
	{ 0xad, LIKE_SH1106, 2, { 0x8a, 0x8b } },
	{ 0xad, BIT(SH1107), 4, { 0x80, 0x81, 0x8a, 0x8b } },
	{ 0xd6, SMALL, 2, { 0, 1 } },
	{ 0xd8, BIT(SSD1305), 4, { 0x00, 0x05, 0x30, 0x35 } },
	{ 0xda, ALL, 4, { 0x02, 0x12, 0x22, 0x32 } },
	{ 0xdb, BIT(SSD1306), 3, { 0x00, 0x20, 0x30 } },
	{ 0xdb, LATE, 4, { 0x00, 0x10, 0x20, 0x30 } },
	{ 0xdb, BIT(SSD1309) | BIT(SSD1305), 3, { 0x00, 0x34, 0x3c } },
	{ 0xfd, BIT(SSD1309), 2, { 0x12, 0x16 } },
};

static const short scroll_frames[][8] = {
	[SSD1306] = { 5, 64, 128, 256, 3, 4, 25, 2 }, [SSD1306B] = { 6, 32, 64, 128, 3, 4, 5, 2 },
	[SSD1315] = { 6, 32, 64, 128, 3, 4, 5, 2 },   [SSD1309] = { 5, 64, 128, 256, 2, 3, 4, 1 },
	[SSD1305] = { 6, 32, 64, 128, 3, 4, 2, 0 },
};

#define F(member) MODEL_FIELD(model, member)
/* clang-format off */
const struct model_field model_fields[] = {
	F(chip), F(width), F(height), F(first_column), F(first_com), F(wired_alternate),
	F(wired_swapped), F(external_vcc), F(needs_iref), F(stuck_status), F(command_was_cut),
	F(on), F(pump), F(pump_level), F(iref), F(contrast), F(invert), F(all_on), F(fade), F(zoom),
	F(locked), F(mode), F(start_line), F(multiplex), F(offset), F(remap), F(reverse),
	F(alternate), F(swapped), F(clock), F(precharge), F(vcomh), F(colour_mode), F(scrolling),
	F(scroll_frames), F(area_top), F(area_rows), F(blinks), F(noise_shown), F(wired_mirrored),
	F(wired_flipped), F(bank0), F(column_scrolls), F(exposed), F(first_seg), F(quarter_turns),
	F(keeps_column_start),
	{ }
}; /* clang-format on */

long *model_find(const struct model_field *fields, void *object, const char *name)
{
	for (; fields->name; fields++)
		if (!strcmp(fields->name, name))
			return (long *)((char *)object + fields->offset);

	return NULL;
}

/* Sets a field, or makes something happen: "brown_out", "scramble", "frames" or "wait". */
int model_set(struct model *m, const char *name, long value)
{
	long *field = model_find(model_fields, m, name);

	if (field) {
		*field = value;
	} else if (!strcmp(name, "brown_out")) {
		model_reset(m);
		model_scramble(m);
	} else if (!strcmp(name, "scramble")) {
		model_scramble(m);
	} else if (!strcmp(name, "frames")) {
		model_run_frames(m, value);
	} else if (!strcmp(name, "wait")) {
		model_wait(m, value);
	} else {
		return -EINVAL;
	}
	return 0;
}

static bool is(const struct model *m, unsigned int chips)
{
	return chips & BIT(m->chip);
}

bool model_is_sh110x(const struct model *m)
{
	return is(m, SH110X);
}

static int ram_rows(const struct model *m)
{
	return m->chip == SH1107 ? 128 : 64;
}

int model_ram_width(const struct model *m)
{
	return is(m, BIT(SSD1305) | BIT(SH1106) | BIT(CH1116)) ? 132 : 128;
}

void model_report(struct model *m, const char *what, unsigned int value)
{
	size_t len = strlen(m->reports);

	snprintf(m->reports + len, sizeof(m->reports) - len, "%s %02x\n", what, value);
}

const char *model_reports(const struct model *m)
{
	return m->reports;
}

/*
 * Reports a broken rule, unless a fault has cut the command short, which is not the
 * sender's doing.
 */
static void require(struct model *m, bool ok, const char *complaint)
{
	if (!ok && !m->command_was_cut)
		model_report(m, complaint, m->command[0]);
}

void model_scramble(struct model *m)
{
	for (int page = 0; page < ram_rows(m) / 8; page++) {
		for (int seg = 0; seg < MODEL_SEGS; seg++) {
			m->seed = m->seed * 1664525 + 1013904223;
			m->ram[page][seg] = m->seed >> 24;
			m->noise[page][seg] = true;
		}
	}
}

/* The reset pin. It leaves RAM alone. */
void model_reset(struct model *m)
{
	m->blinks += m->on;
	memset((char *)m + offsetof(struct model, on), 0,
	       offsetof(struct model, blinks) - offsetof(struct model, on));
	m->pump = is(m, SH110X);
	m->contrast = 0x7f;
	m->mode = PAGED;
	m->column_to = model_ram_width(m) - 1;
	m->page_to = 7;
	m->multiplex = ram_rows(m);
	m->alternate = 1;
	m->precharge = 0x22;
	m->area_rows = 64;
	m->bank0 = 49;
	m->received = 0;
	m->command_was_cut = 0;
}

/* Makes the common 128x64 panel, just powered on. After changing its chip, set "brown_out". */
void model_init(struct model *m)
{
	memset(m, 0, sizeof(*m));
	m->width = 128;
	m->height = 64;
	m->wired_alternate = 1;
	m->stuck_status = -1;
	model_set(m, "brown_out", 1);
}

/* Tells the model that a fault has ended a transfer early. */
void model_cut(struct model *m)
{
	m->command_was_cut = m->received > 0;
}

static void set_up_scroll(struct model *m, const u8 *p, int count)
{
	bool diagonal = m->command[0] >= 0x29;
	bool left = m->command[0] == 0x27 || m->command[0] == 0x2a;
	bool counts_columns = m->chip == SSD1305 ||
			      (diagonal && is(m, BIT(SSD1315) | BIT(SSD1309)));
	int columns = counts_columns ? p[0] & 7 : 1;

	require(m, !m->scrolling, "scroll set up while scrolling");
	require(m, counts_columns ? p[0] <= (m->chip == SSD1305 ? 4 : 1) : !p[0],
		"bad scroll step");
	require(m, p[1] <= p[3] && p[3] < 8, "bad scroll pages");
	require(m, p[2] < 8 && scroll_frames[m->chip][p[2] & 7], "bad scroll interval");
	if (count >= 6) {
		/* Only the whole width is modelled. The SSD1306 has two dummy bytes instead. */
		bool whole = p[count - 1] == (m->chip == SSD1306 ? 0xff : 0x7f) ||
			     (m->chip == SSD1306B && p[count - 1] == 0xff);

		require(m, !p[count - 2] && whole, "bad scroll columns");
	}

	/* "Right" is as seen on an upright panel, where it is towards SEG0. */
	m->scroll_segs = left ? columns : -columns;
	m->scroll_from = p[1] & 7;
	m->scroll_frames = scroll_frames[m->chip][p[2] & 7];
	m->scroll_to = p[3] & 7;
	m->scroll_rows = diagonal ? p[4] & 63 : 0;
}

/* The command is known to work only with segment remap (0xa1), and acts two scans later. */
static void set_up_column_scroll(struct model *m, const u8 *p, int count)
{
	u8 first = p[count - 2], last = p[count - 1];

	require(m, m->remap, "no segment remap at");
	require(m, m->on && !m->scrolling, "not lit and still at");
	require(m, !m->column_scroll_ns, "less than two scans before");
	require(m, !m->exposed, "exposed column not rewritten before");
	require(m, !p[0] && p[2] == 1 && (count == 6 || !p[4]), "bad dummy byte in");
	require(m, p[1] <= p[3] && p[3] < 8 && first < last && last < 128, "bad range in");

	m->column_scroll_ns = 2 * model_longest_scan_ns(m);
	m->column_scroll_step = m->command[0] == 0x2d ? 1 : -1;
	m->column_scroll_from = 127 - (last & 127);
	m->column_scroll_to = 127 - (first & 127);
	m->column_scroll_pages = (0xff << (p[1] & 7)) & (0xff >> (7 - (p[3] & 7)));
	m->column_scrolls++;
}

/* Real chips obey page mode's commands in any mode, though nothing may depend on that. */
static void run_addressing(struct model *m, u8 op, const u8 *p)
{
	int column = m->keeps_column_start ? m->column_start : m->column;
	int mask = model_ram_width(m) == 128 ? 0x7f : 0xff;

	if (op == 0x21 || op == 0x22)
		require(m, m->mode != PAGED, "wrong addressing mode for");
	else if (m->mode != PAGED && m->chip != SH1107)
		m->moved_by_other_mode |= op < 0x20 ? COLUMN : PAGE;

	if (op == 0x21) {
		require(m, p[0] <= p[1] && p[1] < model_ram_width(m), "bad range in");
		m->column_from = p[0] & mask;
		m->column_to = p[1] & mask;
		m->column = m->column_from;
		m->moved_by_other_mode &= ~COLUMN;
		m->unaddressed &= ~COLUMN;
	} else if (op == 0x22) {
		require(m, p[0] <= p[1] && p[1] < 8, "bad range in");
		m->page_from = p[0] & 7;
		m->page_to = p[1] & 7;
		m->page = m->page_from;
		m->moved_by_other_mode &= ~PAGE;
		m->unaddressed &= ~PAGE;
	} else if (op < 0x10) {
		m->column_start = (column & 0xf0) | op;
		m->column = m->column_start;
		m->columns_unsure &= 0xf0;
		m->unaddressed &= ~COLUMN_LOW;
	} else if (op < 0x20) {
		m->column_start = ((op << 4) | (column & 0x0f)) & mask;
		m->column = m->column_start;
		m->columns_unsure &= 0x0f;
		m->unaddressed &= ~COLUMN_HIGH;
	} else {
		m->page = op & 15;
		m->unaddressed &= ~PAGE;
	}
}

/* No datasheet says where a change of mode leaves the pointer, unless it is still at 0. */
static void set_addressing_mode(struct model *m, int mode)
{
	if (mode != m->mode && (m->column || m->page || m->column_start))
		m->unaddressed = COLUMN | PAGE;
	m->mode = mode;
}

static bool range_is_whole(const struct model *m)
{
	return !m->column_from && m->column_to == model_ram_width(m) - 1 && !m->page_from &&
	       m->page_to == 7;
}

static void run(struct model *m, u8 op, const u8 *p, int count)
{
	if (m->chip == SH1107 && (op == 0x20 || op == 0x21)) {
		m->mode = op == 0x21 ? DOWN_A_COLUMN : PAGED;
		return;
	}

	switch (op) {
	case 0x00 ... 0x1f:
	case 0x21 ... 0x22:
	case 0xb0 ... 0xbf:
		run_addressing(m, op, p);
		break;
	case 0x20:
		set_addressing_mode(m, p[0] & 3);
		break;
	case 0x23:
		m->fade = p[0] & 0x20;
		break;
	case 0x26 ... 0x2a:
		set_up_scroll(m, p, count);
		break;
	case 0x2c ... 0x2d:
		set_up_column_scroll(m, p, count);
		break;
	case 0x2e:
		/* "The RAM data needs to be rewritten", so nothing of it is kept. */
		if (m->scrolling)
			model_scramble(m);
		m->scrolling = 0;
		m->scrolled_rows = 0;
		break;
	case 0x2f:
		require(m,
			!m->scroll_rows || (m->scroll_rows < m->area_rows &&
					    m->area_top + m->area_rows <= m->multiplex),
			"scroll area does not fit at");
		m->scrolling = 1;
		m->frames_waited = 0;
		break;
	case 0x30 ... 0x33:
		m->pump_level = op;
		break;
	case 0x40 ... 0x7f:
		m->start_line = op & 63;
		require(m, m->start_line < m->area_rows, "start line outside the scroll area");
		break;
	case 0x81:
		require(m, p[0] || !is(m, LATE), "bad value in");
		m->contrast = p[0];
		break;
	case 0x8d:
		m->pump = !!(p[0] & 4);
		m->pump_level = p[0];
		require(m, m->pump || !m->on || m->external_vcc, "pump stopped while lit by");
		require(m, !m->pump || !m->external_vcc, "pump fights the external VCC at");
		break;
	case 0x91:
		m->bank0 = p[0] & 63;
		break;
	case 0xa0 ... 0xa1:
		m->remap = op & 1;
		break;
	case 0xa3:
		m->area_top = p[0] & 63;
		m->area_rows = p[1] & 127;
		/* The reset value is allowed whatever the multiplex ratio. */
		require(m, (!p[0] && p[1] == 64) || p[0] + p[1] <= m->multiplex, "bad value in");
		break;
	case 0xa4 ... 0xa5:
		m->all_on = op & 1;
		break;
	case 0xa6 ... 0xa7:
		m->invert = op & 1;
		break;
	case 0xa8:
		require(m, p[0] < ram_rows(m) && (p[0] >= 15 || is(m, SH110X)), "bad value in");
		m->multiplex = p[0] % ram_rows(m) + 1;
		break;
	case 0xad:
		require(m, !is(m, SH110X) || !m->on, "display must be off for");
		if (is(m, SH110X))
			m->pump = p[0] & 1;
		else if (is(m, LATE))
			m->iref = p[0] & 0x30;
		break;
	case 0xae:
		m->blinks += m->on;
		m->on = 0;
		break;
	case 0xaf:
		m->noise_shown += !m->on && model_noise_in_view(m);
		m->on = 1;
		break;
	case 0xc0:
	case 0xc8:
		m->reverse = op == 0xc8;
		break;
	case 0xd3:
		require(m, p[0] < ram_rows(m), "bad value in");
		m->offset = p[0] % ram_rows(m);
		break;
	case 0xd5:
		m->clock = p[0];
		break;
	case 0xd6:
		m->zoom = p[0] & 1;
		break;
	case 0xd8:
		m->colour_mode = p[0];
		break;
	case 0xd9:
		require(m, (p[0] & 0x0f) && (p[0] & 0xf0), "bad value in");
		m->precharge = p[0];
		break;
	case 0xda:
		m->alternate = !!(p[0] & 0x10);
		m->swapped = !!(p[0] & 0x20);
		break;
	case 0xdb:
		m->vcomh = p[0];
		break;
	case 0xdc:
		m->start_line = p[0] & 127;
		break;
	case 0xfd:
		m->locked = !!(p[0] & 4);
		break;
	}
}

static void take_command_byte(struct model *m, u8 byte)
{
	const struct opcode *op = opcodes, *end = opcodes + ARRAY_SIZE(opcodes);
	u8 first = m->received ? m->command[0] : byte;

	if (m->locked && first != 0xfd)
		return;

	while (op < end && !(first >= op->from && first <= op->to && is(m, op->chips)))
		op++;
	if (op == end) {
		/* Its parameters, if it was meant to have any, will run as commands. */
		model_report(m, "unknown command", byte);
		return;
	}

	m->command[m->received++] = byte;
	if (m->received <= op->parameters)
		return;

	for (const struct choice *c = choices; c < choices + ARRAY_SIZE(choices); c++)
		if (c->opcode == first && is(m, c->chips))
			require(m, memchr(c->values, byte, c->count), "bad value in");

	run(m, first, m->command + 1, op->parameters);
	m->received = 0;
	m->command_was_cut = 0;
}

/* Steps a pointer through its range. Returns whether it wrapped. */
static bool step(long *pointer, long from, long to, long size)
{
	bool wraps = *pointer == to;

	*pointer = wraps ? from : (*pointer + 1) % size;
	return wraps;
}

static void take_data_byte(struct model *m, u8 byte)
{
	int width = model_ram_width(m), seg;

	if (m->locked)
		return;
	if (m->scrolling)
		model_report(m, "RAM written while scrolling", byte);
	if (m->column_scroll_ns)
		model_report(m, "RAM written within two scans of a content scroll", byte);
	if (m->received)
		require(m, false, "data inside command");

	/* The SSD1306 wraps. Other datasheets are silent, so nothing may depend on it. */
	if (m->mode == PAGED && (m->columns_unsure || m->column >= width))
		model_report(m, "data past the last column", byte);
	if (m->mode != PAGED && m->moved_by_other_mode)
		model_report(m, "data after a page mode command", byte);
	if (m->unaddressed)
		model_report(m, "data without a full address after a change of mode", byte);
	/* Whether the ranges of the other modes still act in page mode is not documented. */
	if (m->mode == PAGED && !range_is_whole(m))
		model_report(m, "data in page mode with a narrow range", byte);
	m->unaddressed = 0;
	m->moved_by_other_mode = 0;
	m->columns_unsure = 0;
	m->column %= width;

	/* Solomon's chips remap as they write, Sino Wealth's as they show. */
	seg = m->remap && !is(m, SH110X) ? width - 1 - m->column : m->column;
	m->ram[m->page][seg] = byte;
	m->noise[m->page][seg] = false;
	if (seg == m->exposed_seg)
		m->exposed &= ~BIT(m->page);

	if (m->mode == HORIZONTAL) {
		if (step(&m->column, m->column_from, m->column_to, width))
			step(&m->page, m->page_from, m->page_to, 8);
	} else if (m->mode == VERTICAL) {
		if (step(&m->page, m->page_from, m->page_to, 8))
			step(&m->column, m->column_from, m->column_to, width);
	} else if (m->mode == DOWN_A_COLUMN && m->chip == SH1107) {
		step(&m->page, 0, 15, 16);
	} else if (step(&m->column, 0, width - 1, width)) {
		m->columns_unsure = 0xff;
	}
}

void model_write(struct model *m, bool data, u8 byte)
{
	m->dummy_read_done = false;
	if (data)
		take_data_byte(m, byte);
	else
		take_command_byte(m, byte);
}

static u8 answer(struct model *m, bool from_ram)
{
	if (m->stuck_status >= 0)
		return m->stuck_status;

	/*
	 * Real chips of both makes have been seen with these low bits. What lies past
	 * the RAM's end is not documented, so it is the most misleading answer.
	 */
	if (!from_ram || m->columns_unsure || m->column >= MODEL_SEGS)
		return (m->on ? 0 : 0x40) | (m->chip == SH1107 ? 0x07 : 0x06);

	if (!m->dummy_read_done) {
		m->dummy_read_done = true;
		return 0xff;
	}
	return m->ram[m->page][m->column++];
}

/* On I2C, only Sino Wealth's chips give their RAM. */
u8 model_read(struct model *m, bool data)
{
	return answer(m, data && is(m, SH110X));
}

u8 model_read_parallel(struct model *m, bool data)
{
	return answer(m, data);
}
