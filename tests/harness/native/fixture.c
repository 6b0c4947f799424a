// SPDX-License-Identifier: GPL-2.0-only
/* Wires the driver's chip code straight to the panel model, for the unit tests. */

#include "fixture.h"

/* In the order of model_chips. */
const struct tinyoled_chip_type *const chips[CHIPS] = {
	&tinyoled_ssd1306, &tinyoled_ssd1315, &tinyoled_ssd1309,
	&tinyoled_ssd1305, &tinyoled_sh1106,  &tinyoled_ch1116,
	&tinyoled_ch1115,  &tinyoled_ssd1312, &tinyoled_sh1107,
};

static const enum model_chip model_chips[CHIPS] = {
	SSD1306, SSD1315, SSD1309, SSD1305, SH1106, CH1116, CH1115, SSD1312, SH1107,
};

static const struct tinyoled_display_regs regs = { .contrast = 100, .precharge = 0x22 };

/* Delivers bytes of one kind, unless the test cuts them short. */
static int write_run(struct fixture *fx, enum tinyoled_dc dc, const u8 *buf, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		if (fx->cut_at && !--fx->cut_at) {
			model_cut(&fx->model);
			return -EIO;
		}
		model_write(&fx->model, dc == TINYOLED_DATA, buf[i]);
	}
	if (fx->after_run)
		fx->after_run(dc, buf, len);
	return 0;
}

static int write_to_model(struct tinyoled_bus *bus, const struct tinyoled_transfer *xfer)
{
	size_t len = 2 * xfer->prefix_len + xfer->len;
	struct fixture *fx = (struct fixture *)bus;
	u8 run[TINYOLED_MAX_WRITE];
	size_t run_len = 0;

	if (fx->refuses_above && len > fx->refuses_above)
		return -EMSGSIZE;

	CHECK(xfer->len && len <= bus->cost.max_len, "%zu bytes\n", len);
	CHECK(bus->cost.can_join || !xfer->prefix_len, "joined\n");
	model_wait(&fx->model, clock_ns - fx->active_at);
	fx->active_at = clock_ns;
	if (fx->after_run && fx->model.exposed)
		fx->after_run(TINYOLED_DATA, NULL, 0);

	fx->cost += bus->cost.transfer + len * bus->cost.byte;
	for (size_t i = 0; i < xfer->prefix_len; i++) {
		run[run_len++] = xfer->prefix[i].value;
		if (i + 1 < xfer->prefix_len && xfer->prefix[i + 1].dc == xfer->prefix[i].dc)
			continue;
		if (write_run(fx, xfer->prefix[i].dc, run, run_len))
			return -EIO;
		run_len = 0;
	}
	return write_run(fx, xfer->dc, xfer->buf, xfer->len);
}

static void wire_sh1107(struct fixture *fx)
{
	const struct tinyoled_config *cfg = &fx->cfg;
	struct model *m = &fx->model;

	m->first_com = -cfg->com_offset & 127;
	if (cfg->com_reverse) {
		m->quarter_turns = 2;
		m->first_com = cfg->com_offset + cfg->multiplex - cfg->width;
		m->first_seg = 128 - cfg->height;
	}
}

/* Builds the panel that @cfg describes, and switches its display on. */
void fixture_start(struct fixture *fx, const struct tinyoled_config *cfg, struct tinyoled_cost cost)
{
	static const u64 blank[2 * TINYOLED_COLUMNS];
	struct model *m = &fx->model;

	*fx = (struct fixture){ { .write = write_to_model, .cost = cost },
				*cfg,
				.column_scroll_budget_us = fx->column_scroll_budget_us };
	fx->cfg.width = tinyoled_visible_columns(cfg);
	fx->bus.timing.now.byte_ns = 90000;
	fx->chip.bus = &fx->bus;
	fx->chip.cfg = &fx->cfg;
	fx->chip.banks = fx->banks;

	model_init(m);
	for (int i = 0; i < CHIPS; i++)
		if (chips[i] == cfg->type)
			m->chip = model_chips[i];
	if (m->chip == SSD1306 && (cfg->iref_ua || fx->column_scroll_budget_us))
		m->chip = SSD1306B;
	m->width = fx->cfg.width;
	m->height = cfg->height;
	m->first_column = cfg->col_offset;
	m->first_com = cfg->com_offset + cfg->multiplex - cfg->height;
	m->wired_alternate = !cfg->com_seq;
	m->wired_swapped = cfg->com_lrremap;
	m->external_vcc = cfg->external_vcc;
	if (m->chip == SSD1312 && !cfg->com_reverse) {
		m->wired_flipped = 1;
		m->first_com = -cfg->com_offset & 63;
	}
	if (m->chip == SH1107)
		wire_sh1107(fx);
	model_set(m, "brown_out", 1);

	tinyoled_chip_resync(&fx->chip, cfg->type);
	tinyoled_chip_init(&fx->chip, regs);
	fixture_show(fx, blank, NULL);
	tinyoled_chip_display_on(&fx->chip);
	CHECK(!m->noise_shown, "%s\n", cfg->type->name);
}

void fixture_start_random(struct fixture *fx, struct tinyoled_cost cost)
{
	struct tinyoled_variant variant = { chips[random_below(ONE_BANK_CHIPS)] };
	u32 width = random_below(2) ? 128 : 1 + random_below(variant.type->columns);
	struct device dev = { {
				      { "solomon,width", .number = width },
				      { "solomon,height",
					.number = random_below(2) ? 64 : 1 + random_below(64) },
				      { "solomon,col-offset",
					.number = random_below(variant.type->columns - width + 1) },
				      { "solomon,com-offset", .number = random_below(64) },
				      { random_below(2) ? "solomon,com-seq" : "tinyoled,com-alt" },
			      },
			      5 };
	struct tinyoled_config cfg;

	CHECK(!tinyoled_config_read(&cfg, &(struct tinyoled_reader){ &dev }, &variant), "%s",
	      dev.error);
	fixture_start(fx, &cfg, cost);
}

int fixture_show(struct fixture *fx, const u64 *picture, const struct tinyoled_marquee *marquee)
{
	struct tinyoled_frame frames[ARRAY_SIZE(fx->banks)] = {
		{ .chain_writes = !fx->no_chains,
		  .column_scroll_budget_us = fx->column_scroll_budget_us }
	};
	bool needs_init = marquee && tinyoled_chip_needs_init(&fx->chip, marquee);
	static const struct tinyoled_marquee still;
	int ret;

	for (unsigned int bank = 0; bank < fx->cfg.type->banks; bank++) {
		frames[bank].rows = tinyoled_rows_in_use(&fx->cfg);
		memcpy(frames[bank].columns + fx->cfg.col_offset, picture + bank * fx->cfg.width,
		       fx->cfg.width * sizeof(*picture));
	}
	fx->cost = 0;
	if (needs_init) {
		tinyoled_chip_resync(&fx->chip, fx->cfg.type);
		tinyoled_chip_init(&fx->chip, regs);
	}
	ret = tinyoled_chip_update(&fx->chip, frames, regs, marquee ?: &still);
	if (needs_init)
		tinyoled_chip_display_on(&fx->chip);
	CHECK(!fx->model.reports[0], "%s: %s", fx->cfg.type->name, fx->model.reports);
	return ret;
}

void fixture_screenshot(struct fixture *fx, u64 *picture)
{
	u8 shown[MODEL_PIXELS], *pixel = shown;

	model_render(&fx->model, shown);
	memset(picture, 0, tinyoled_picture_words(&fx->cfg) * sizeof(*picture));
	for (unsigned int y = 0; y < fx->cfg.height; y++)
		for (unsigned int x = 0; x < fx->cfg.width; x++)
			picture[y / 64 * fx->cfg.width + x] |= (u64)(*pixel++) << y % 64;
}

void fixture_expect(struct fixture *fx, const u64 *picture)
{
	u64 shown[2 * TINYOLED_COLUMNS];

	fixture_screenshot(fx, shown);
	for (unsigned int x = 0; x < tinyoled_picture_words(&fx->cfg); x++)
		CHECK(shown[x] == picture[x], "%s %ux%u, column %u\n", fx->cfg.type->name,
		      fx->cfg.width, fx->cfg.height, x);
}
