// SPDX-License-Identifier: GPL-2.0-only
/* What a person sees: the chip's scan, and the wiring from its pins to the panel. */

#include <linux/string.h>

#include "model.h"

/* Returns the chip's pad that is driven at step @com of the scan. */
static int pad(int com, bool alternate, bool swapped)
{
	return ((alternate ? com / 2 + com % 2 * 32 : com) + swapped * 32) % MODEL_COMS;
}

/* The RAM row on a row of the panel, or -1 if that is not driven. */
static int ram_row(const struct model *m, int y)
{
	int place = m->first_com + (m->wired_flipped ? y : m->height - 1 - y);
	int wire = pad(place % MODEL_COMS, m->wired_alternate, m->wired_swapped);
	int com = (wire + m->swapped * 32) % MODEL_COMS;
	int row;

	if (m->alternate)
		com = com % 32 * 2 + com / 32;

	row = (m->reverse ? m->multiplex - 1 + m->offset - com : com + m->offset) & 63;
	if (row >= m->multiplex)
		return -1;

	if (m->zoom)
		row /= 2;
	if (m->scrolled_rows && row >= m->area_top && row < m->area_top + m->area_rows)
		row = m->area_top + (row - m->area_top + m->scrolled_rows) % m->area_rows;
	return (row + m->start_line) & 63;
}

static int ram_column(const struct model *m, int x)
{
	int column = m->first_column + (m->wired_mirrored ? m->width - 1 - x : x);

	return model_is_sh110x(m) && m->remap ? column : model_ram_width(m) - 1 - column;
}

/* An SH1107 scans its RAM's columns. Returns whether the pixel is driven, and from where. */
static bool sh1107_cell(const struct model *m, int x, int y, int *row, int *column)
{
	int right = m->width - 1 - x, up = m->height - 1 - y;
	const int along[] = { x, up, right, y };
	int com = m->first_com + along[m->quarter_turns];
	int seg = m->first_seg + along[(m->quarter_turns + 3) % 4];
	int line = (m->reverse ? m->multiplex - 1 + m->offset - com : com + m->offset) & 127;

	*row = m->remap ? 127 - seg : seg;
	*column = (line + m->start_line) & 127;
	return line < m->multiplex;
}

static void render_sh1107(const struct model *m, u8 *pixels)
{
	int row, column;

	for (int y = 0; y < m->height; y++)
		for (int x = 0; x < m->width; x++, pixels++)
			if (sh1107_cell(m, x, y, &row, &column))
				*pixels = m->all_on |
					  ((m->ram[row / 8][column] >> row % 8 & 1) ^ m->invert);
}

static bool sh1107_shows_noise(const struct model *m)
{
	int row, column;

	for (int y = 0; y < m->height; y++)
		for (int x = 0; x < m->width; x++)
			if (sh1107_cell(m, x, y, &row, &column) && m->noise[row / 8][column])
				return true;

	return false;
}

/* Display-off stops an SH110x's converter, and leaves its setting alone. */
bool model_pump_runs(const struct model *m)
{
	return m->pump && (m->on || !model_is_sh110x(m));
}

static bool is_glowing(const struct model *m)
{
	return m->on && !m->no_panel_power && (m->pump || m->external_vcc) && !m->fade &&
	       (m->iref || !m->needs_iref);
}

/* Fills @pixels, row by row, with 1 for lit and 0 for dark. */
void model_render(const struct model *m, u8 *pixels)
{
	int first = ram_column(m, 0), step = ram_column(m, 1) - first;
	int width = m->width, invert = m->invert, all_on = m->all_on;

	memset(pixels, 0, width * m->height);
	if (!is_glowing(m))
		return;
	if (m->chip == SH1107) {
		render_sh1107(m, pixels);
		return;
	}

	for (int y = 0; y < m->height; y++, pixels += width) {
		int row = ram_row(m, y);

		for (int x = 0; x < width && row >= 0; x++)
			pixels[x] = all_on |
				    ((m->ram[row / 8][first + step * x] >> row % 8 & 1) ^ invert);
	}
}

bool model_noise_in_view(const struct model *m)
{
	if (m->chip == SH1107)
		return sh1107_shows_noise(m);

	for (int y = 0; y < m->height; y++) {
		int row = ram_row(m, y);

		for (int x = 0; x < m->width && row >= 0; x++)
			if (m->noise[row / 8][ram_column(m, x)])
				return true;
	}
	return false;
}

/* Lets the chip scan some frames. Nothing else moves a continuous scroll. */
void model_run_frames(struct model *m, long frames)
{
	int width = model_ram_width(m);
	u8 old[MODEL_SEGS];

	while (m->scrolling && frames--) {
		if (++m->frames_waited < m->scroll_frames)
			continue;

		m->frames_waited = 0;
		m->scrolled_rows += m->scroll_rows;
		for (int page = m->scroll_from; page <= m->scroll_to; page++) {
			memcpy(old, m->ram[page], width);
			for (int seg = 0; seg < width; seg++)
				m->ram[page][(seg + m->scroll_segs + width) % width] = old[seg];
		}
	}
}

/*
 * Returns the time of a scan at the datasheet's slowest. The settings are assumed to span 1
 * to 3.
 */
long model_longest_scan_ns(const struct model *m)
{
	static const struct {
		int khz, setting, row, phase;
	} oscillators[] = {
		[SSD1306B] = { 333, 8, 50, 1 },
		[SSD1315] = { 620, 8, 95, 2 },
		[SSD1309] = { 405, 7, 65, 1 },
	};
	typeof(*oscillators) osc = oscillators[m->chip];
	long row = osc.row + osc.phase * (m->precharge % 16 + m->precharge / 16);
	long khz = osc.khz * (8 + m->clock / 16) / (8 + osc.setting);

	return (m->clock % 16 + 1) * row * m->multiplex * 1000000 / khz;
}

/* Lets time pass for a column scroll. Reports differ on what enters, so that is noise. */
void model_wait(struct model *m, long ns)
{
	int from = m->column_scroll_from, len = m->column_scroll_to - from,
	    up = m->column_scroll_step > 0;

	if (!m->column_scroll_ns || ns < m->column_scroll_ns) {
		m->column_scroll_ns -= m->column_scroll_ns ? ns : 0;
		return;
	}

	m->column_scroll_ns = 0;
	m->exposed = m->column_scroll_pages;
	m->exposed_seg = up ? from : m->column_scroll_to;
	for (int page = 0; page < 8 && len >= 0; page++) {
		if (!(m->column_scroll_pages >> page & 1))
			continue;

		memmove(&m->ram[page][from + up], &m->ram[page][from + !up], len);
		m->seed = m->seed * 1664525 + 1013904223;
		m->ram[page][m->exposed_seg] = m->seed >> 24;
	}
}
