/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef OLEDEMU_H
#define OLEDEMU_H

#include <linux/ktime.h>
#include <linux/mod_devicetable.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>

#include "pins.h"

struct dentry;
struct i2c_msg;

#define EMU_SLOTS    8
#define EMU_SPI	     100 /* added to an SPI bus's number */
#define EMU_PARALLEL 200 /* as a bus; only in slot 0 */
#define EMU_GPIOS    32
#define EMU_LINES    (EMU_GPIOS + 2) /* the two supplies follow the GPIOs */

#define EMU_MATCH(name) ((const struct of_device_id[]){ { .compatible = name }, {} })

/* A place for one panel, with its wiring. Tests read and set each long by name; -1 is "none". */
struct slot {
	long bus, address;
	long mux, channel; /* the address of a TCA9548A before the panel, and its channel */
	long mux_register; /* of that multiplexer: a bit for each channel that is connected */
	long dc_line, reset_line, vcc_line, vbat_line;
	long three_wire;
	long is_6800, pin_line[PINS];

	/* The time that the host adds to the time on the wire. */
	long call_ns, message_ns;
	long stall_ns, stall_every; /* as if every so many transfers were preempted */
	long free_ns; /* how much of the time between two GPIO calls is ignored */

	/*
	 * The bus clock of a Raspberry Pi 0 to 4 follows the core clock, which falls when the
	 * system is idle. Each step of the governor is busy or idle, at random.
	 */
	long governor_ms; /* the length of a step, or 0 for a steady clock */
	long busy_percent; /* of the steps */
	long idle_clock_percent; /* of the full clock */

	/* Faults. */
	long unplugged;
	long mux_unplugged;
	long reset_after; /* a brown-out follows the transfer after this many more */
	long never_acks;
	long reads_fail;
	long loses_power; /* at the next suspend */
	long resets_when_lit; /* so many brown-outs, each after a transfer that leaves it on */
	long cut_after; /* refuse the byte after this many more */
	long cuts_in_a_row; /* then refuse this many further bytes too */
	long lose_after; /* lose the data byte after this many more, with no error */
	long lose_command_after; /* the same for a command byte */
	long cut_one_in; /* refuse bytes at random */
	long hang_ms; /* transfers to an unplugged panel or multiplexer time out after this */
	long lines_fail; /* mask of lines that cannot be claimed or enabled */

	/* Measurements. */
	long clocks, bytes, transfers, reads, cuts;
	long wire_ns, longest_ns, longest_len, spi_hz;
	long active_at; /* end of the last transfer, in ns */
	long reset_at; /* the last of those brown-outs, in ns */
	long model_ns; /* CPU time spent in the emulator */
	long quickest_ns; /* between two GPIO calls */
	long gpio_calls; /* that set lines */

	long instant; /* skip the wire time */
	long logging; /* 1 logs events, and 2 adds a hash of the pixels to each */

	struct model model;
	struct pins pins;
	bool listening;
	u8 pixels[MODEL_PIXELS];
	u8 seen[MODEL_PIXELS]; /* each pixel since the log began: 1 dark, 2 lit, 3 both */
	char *log;
	size_t log_len;
};

/* The driver data of an emulated bus. Each is suspended and shut down at a time of its own. */
struct bus_state {
	bool is_down;
};

/* One transfer, from a bus's point of view. */
struct wire {
	struct slot *slot;
	ktime_t start;
	u32 hz;
	s64 setup_ns;
	unsigned int messages;
	unsigned int clocks;
	unsigned int len;
	char kind; /* Command, Data, Read, or X for refused */
	const u8 *bytes;
};

/* Protects the slots and lines. It is not held during wire time. */
extern struct mutex emu_lock;
extern struct slot emu_slots[EMU_SLOTS];
extern bool emu_lines[EMU_LINES];
extern unsigned long emu_inputs;

/* slot.c */
void slot_init(struct slot *slot);
bool slot_listens(const struct slot *slot);
void emu_set_lines(u64 mask, u64 levels);
bool emu_line_fails(int line);
void wire_begin(struct wire *wire, const struct bus_state *state, int bus, int address, u32 hz);
bool wire_refuses(struct wire *wire);
void wire_deliver(struct wire *wire, bool data, u8 byte);
void wire_end(struct wire *wire);
void emu_shutdown(struct platform_device *pdev);
extern const struct dev_pm_ops emu_pm_ops;

/* mux.c */
bool mux_connects(const struct slot *slot);
int mux_take_message(struct wire *wire, int bus, struct i2c_msg *msg);

/* parallel.c */
void parallel_enter(void);
void parallel_leave(void);
void parallel_lines_changed(void);
unsigned long parallel_sample(void);

/* control.c */
void control_init(struct dentry *root);

/* dma.c */
extern const struct file_operations dma_fops;

/* tree.c */
extern const struct file_operations tree_fops;

/* vram.c */
extern const struct file_operations vram_fops;

extern struct platform_driver emu_i2c_driver, emu_spi_driver, emu_gpio_driver, emu_supply_driver;

#endif
