/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OLEDEMU_MODEL_H
#define OLEDEMU_MODEL_H

#include <linux/types.h>

#define MODEL_SEGS   132
#define MODEL_COMS   64
#define MODEL_PAGES  16 /* on the SH1107; the others have 8 */
#define MODEL_PIXELS (MODEL_SEGS * 8 * MODEL_PAGES)

enum model_chip {
	SSD1306,
	SSD1306B,
	SSD1315,
	SSD1309,
	SSD1305,
	SH1106,
	PAGED_CLONE,
	SH1107,
	CH1116,
	CH1115,
	SSD1312,
};

/* A named number that tests can read and write. */
struct model_field {
	const char *name;
	size_t offset;
};

/* clang-format off */
#define MODEL_FIELD(type, member) { #member, offsetof(struct type, member) }
/* clang-format on */

/* A chip with its panel. Tests read and set each long by its name. */
struct model {
	/*
	 * How the panel is wired. It is upright with segment remap and reversed scan. An
	 * SH1107's is upright without them, once the picture has been rotated by
	 * quarter_turns.
	 */
	long chip;
	long width, height;
	long first_column, first_com;
	long wired_alternate, wired_swapped;
	long wired_mirrored, wired_flipped;
	long first_seg, quarter_turns; /* of an SH1107; clockwise */
	long external_vcc;
	long needs_iref; /* has no reference resistor */
	/*
	 * A command for half of the column takes the other half from the last address
	 * that was sent, and not from the pointer. Solomon's datasheets allow both readings.
	 */
	long keeps_column_start;
	long stuck_status; /* if not negative, the answer to every read */

	/* Its surroundings. */
	long no_panel_power;
	long command_was_cut; /* a fault has cut the command being parsed */

	/* Registers. */
	long on, pump, pump_level, iref, contrast;
	long invert, all_on, fade, zoom, locked;
	long mode, column, page, column_from, column_to, page_from, page_to;
	long columns_unsure; /* bits of the column pointer not set since it ran off a page */
	long moved_by_other_mode; /* pointers that a command of another mode has moved */
	long unaddressed; /* parts of the pointer not set since the mode changed */
	long column_start; /* the last column that page mode's commands have set */
	long start_line, multiplex, offset, remap, reverse, alternate, swapped;
	long clock, precharge, vcomh, colour_mode, bank0;
	long scrolling, scroll_segs, scroll_rows, scroll_from, scroll_to, scroll_frames;
	long area_top, area_rows, scrolled_rows, frames_waited;
	long column_scroll_ns; /* until a column scroll acts */
	long column_scroll_step, column_scroll_from, column_scroll_to, column_scroll_pages;
	long exposed, exposed_seg; /* the pages that it has left to be rewritten */

	/* What has been seen. */
	long blinks; /* times the display went off */
	long column_scrolls; /* how many were received */
	long noise_shown; /* times it came on with noise in view */

	u8 command[8];
	int received;
	bool dummy_read_done;
	u32 seed;
	u8 ram[MODEL_PAGES][MODEL_SEGS];
	bool noise[MODEL_PAGES][MODEL_SEGS];
	char reports[512];
};

extern const struct model_field model_fields[];

long *model_find(const struct model_field *fields, void *object, const char *name);
int model_set(struct model *m, const char *name, long value);
void model_init(struct model *m);
void model_reset(struct model *m);
void model_scramble(struct model *m);
void model_write(struct model *m, bool data, u8 byte);
u8 model_read(struct model *m, bool data);
u8 model_read_parallel(struct model *m, bool data);
void model_cut(struct model *m);
void model_report(struct model *m, const char *what, unsigned int value);
const char *model_reports(const struct model *m);
bool model_is_sh110x(const struct model *m);
int model_ram_width(const struct model *m);

/* render.c */
bool model_pump_runs(const struct model *m);
void model_render(const struct model *m, u8 *pixels);
bool model_noise_in_view(const struct model *m);
void model_run_frames(struct model *m, long frames);
long model_longest_scan_ns(const struct model *m);
void model_wait(struct model *m, long ns);

#endif
