// SPDX-License-Identifier: GPL-2.0-only

#include "fixture.h"

/* In the order of model_chips. */
const struct tinyoled_chip_type *const chips[CHIPS] = {
	&tinyoled_ssd1306, &tinyoled_ssd1315, &tinyoled_ssd1309,
	&tinyoled_ssd1305, &tinyoled_sh1106,  &tinyoled_sh1107,
};

static const enum model_chip model_chips[CHIPS] = {
	SSD1306, SSD1315, SSD1309, SSD1305, SH1106, SH1107,
};

static const struct tinyoled_display_regs regs = { .contrast = 100, .precharge = 0x22 };

static int to_model(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	size_t len = 2 * xfer->command_len + xfer->len;
	struct wired *w = (struct wired *)bus;

	CHECK(xfer->len && len <= bus->cost.max_len, "%zu bytes\n", len);
	CHECK(bus->cost.can_join || !xfer->command_len, "joined\n");
	model_wait(&w->model, clock_ns - w->active_at);
	w->active_at = clock_ns;
	if (w->after_transfer && w->model.exposed)
		w->after_transfer(TINYOLED_DATA, NULL, 0);

	w->cost += bus->cost.transfer + len * bus->cost.byte;
	for (size_t i = 0; i < xfer->command_len; i++)
		model_write(&w->model, false, xfer->commands[i]);
	if (w->after_transfer && xfer->command_len)
		w->after_transfer(TINYOLED_COMMAND, xfer->commands, xfer->command_len);

	for (size_t i = 0; i < xfer->len; i++)
		model_write(&w->model, xfer->dc == TINYOLED_DATA, xfer->buf[i]);
	if (w->after_transfer)
		w->after_transfer(xfer->dc, xfer->buf, xfer->len);
	return 0;
}

static void wire_sh1107(struct wired *w)
{
	const struct tinyoled_config *cfg = &w->cfg;
	struct model *m = &w->model;

	w->lower_bank.first_page = TINYOLED_PAGES;
	w->chip.ram.lower_bank = &w->lower_bank;
	m->first_com = -cfg->com_offset & 127;
	if (cfg->com_reverse) {
		m->quarter_turns = 2;
		m->first_com = cfg->com_offset + cfg->multiplex - cfg->width;
		m->first_seg = 128 - cfg->height;
	}
}

/* Builds the module that @cfg describes, and lights it. */
void wired_start(struct wired *w, const struct tinyoled_config *cfg, struct tinyoled_cost cost)
{
	static const u64 blank[2 * TINYOLED_COLUMNS];
	struct model *m = &w->model;

	*w = (struct wired){ { .write = to_model, .cost = cost },
			     *cfg,
			     .column_scroll_budget_us = w->column_scroll_budget_us };
	w->cfg.width = tinyoled_visible_columns(cfg);
	w->bus.timing.byte_ns = 90000;
	w->chip.bus = &w->bus;
	w->chip.cfg = &w->cfg;

	model_init(m);
	for (int i = 0; i < CHIPS; i++)
		if (chips[i] == cfg->type)
			m->chip = model_chips[i];
	if (m->chip == SSD1306 && (cfg->iref_ua || w->column_scroll_budget_us))
		m->chip = SSD1306B;
	m->width = w->cfg.width;
	m->height = cfg->height;
	m->first_column = cfg->col_offset;
	m->first_com = cfg->com_offset + cfg->multiplex - cfg->height;
	m->wired_alternate = !cfg->com_seq;
	m->wired_swapped = cfg->com_lrremap;
	m->external_vcc = cfg->external_vcc;
	if (m->chip == SH1107)
		wire_sh1107(w);
	model_set(m, "brown_out", 1);

	tinyoled_chip_resync(&w->chip);
	tinyoled_chip_init(&w->chip, regs);
	wired_show(w, blank, NULL);
	tinyoled_chip_display_on(&w->chip);
	CHECK(!m->noise_shown, "%s\n", cfg->type->name);
}

void wired_start_random(struct wired *w, struct tinyoled_cost cost)
{
	struct tinyoled_variant variant = { chips[roll(SHORT_CHIPS)] };
	u32 width = roll(2) ? 128 : 1 + roll(variant.type->columns);
	struct device dev = { {
				      { "solomon,width", .number = width },
				      { "solomon,height", .number = roll(2) ? 64 : 1 + roll(64) },
				      { "solomon,col-offset",
					.number = roll(variant.type->columns - width + 1) },
				      { "solomon,com-offset", .number = roll(64) },
				      { roll(2) ? "solomon,com-seq" : "tinyoled,com-alt" },
			      },
			      5 };
	struct tinyoled_config cfg;

	CHECK(!tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev }, &variant), "%s",
	      dev.error);
	wired_start(w, &cfg, cost);
}

void wired_show(struct wired *w, const u64 *picture, const struct tinyoled_marquee *marquee)
{
	struct tinyoled_frame frame = { .rows = w->cfg.multiplex,
					.column_scroll_budget_us = w->column_scroll_budget_us };
	struct tinyoled_frame below = { .rows = TINYOLED_ROWS };
	static const struct tinyoled_marquee still;

	for (unsigned int x = 0; x < w->cfg.width; x++)
		frame.columns[w->cfg.col_offset + x] = picture[x];
	if (w->chip.ram.lower_bank) {
		frame.rows = TINYOLED_ROWS;
		frame.lower_bank = &below;
		memcpy(below.columns, picture + w->cfg.width, w->cfg.width * sizeof(*picture));
	}
	w->cost = 0;
	tinyoled_chip_update(&w->chip, &frame, regs, marquee ?: &still);
	CHECK(!w->model.reports[0], "%s: %s", w->cfg.type->name, w->model.reports);
}

void wired_glass(struct wired *w, u64 *picture)
{
	u8 glass[MODEL_PIXELS], *pixel = glass;

	model_render(&w->model, glass);
	memset(picture, 0, tinyoled_picture_words(&w->cfg) * sizeof(*picture));
	for (unsigned int y = 0; y < w->cfg.height; y++)
		for (unsigned int x = 0; x < w->cfg.width; x++)
			picture[y / 64 * w->cfg.width + x] |= (u64)(*pixel++) << y % 64;
}

void wired_expect(struct wired *w, const u64 *picture)
{
	u64 glass[2 * TINYOLED_COLUMNS];

	wired_glass(w, glass);
	for (unsigned int x = 0; x < tinyoled_picture_words(&w->cfg); x++)
		CHECK(glass[x] == picture[x], "%s %ux%u, column %u\n", w->cfg.type->name,
		      w->cfg.width, w->cfg.height, x);
}
