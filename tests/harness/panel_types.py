# SPDX-License-Identifier: GPL-2.0-only
"""How real panels are wired, in the panel model's terms."""

import re

CHIPS = {"ssd1306": 0, "ssd1306b": 1, "ssd1315": 2, "ssd1309": 3, "ssd1305": 4, "sh1106": 5,
         "clone": 6, "sh1107": 7, "ch1116": 8, "ch1115": 9, "ssd1312": 10}
SPI, PARALLEL = 100, 200
VCC, VBAT = 32, 33

I2C_WIRES = {"bus": 1, "address": 0x3c}
SPI_WIRES = {"bus": SPI, "address": 0, "dc_line": 24, "reset_line": 25}
PARALLEL_WIRES = {"bus": PARALLEL, "a0_line": 24, "wr_rw_line": 23, "reset_line": 25, **{
    f"d{bit}_line": line for bit, line in enumerate([5, 6, 12, 13, 16, 19, 20, 21])}}

# The overlay parameters that say how a panel is connected, and their fields in the emulator.
WIRES = {"address": "address", "cs": "address", "dc_pin": "dc_line", "reset_pin": "reset_line",
         "three_wire": "three_wire", "external_vcc": "external_vcc"}

# How each panel differs from one that starts at column 0 and uses the COM pins alternately.
WIRING: dict[str, dict[str, int]] = {
    "ssd1306 128x32": {"wired_alternate": 0},
    "ssd1315 128x32": {"wired_alternate": 0},
    "ssd1306 96x16": {"wired_alternate": 0},
    "ssd1306b 72x40": {"first_column": 28, "needs_iref": 1},
    "ssd1315 72x40": {"first_column": 28, "needs_iref": 1},
    "ssd1306 64x48": {"first_column": 32},
    "ssd1306 64x32": {"first_column": 32},
    "ssd1312 128x64": {"wired_flipped": 1},
    "ssd1312 128x32": {"wired_flipped": 1, "first_com": 16},
    "ssd1305 128x64": {"first_column": 2},
    "ssd1305 128x32": {"first_column": 4},
    "sh1106 128x64": {"first_column": 2},
    "sh1106 128x32": {"wired_alternate": 0},
    "sh1106-centred 128x32": {"first_column": 2, "first_com": 16},
    "sh1106 72x40": {"first_column": 30, "first_com": 12},
    "sh1106 64x48": {"first_column": 34},
    "sh1106 64x32": {"first_column": 32},
    "ch1116 128x64": {"first_column": 2},
    "ch1116-shifted 128x64": {"first_column": 4},
    "sh1107 64x128": {"first_com": 32},
    "sh1107 128x64": {"first_com": 32, "quarter_turns": 1},
    "sh1107 80x128": {"first_com": 24, "external_vcc": 1},
    "sh1107 128x80": {"first_com": 24, "quarter_turns": 1, "external_vcc": 1},
    "sh1107 96x96": {"first_com": 32, "first_seg": 32, "quarter_turns": 2, "external_vcc": 1},
    "sh1107-centred 96x96": {"first_com": 16, "first_seg": 16, "external_vcc": 1},
    "sh1107-shifted 128x128": {"first_com": 96},
}


def parallel_wires(line: str) -> dict[str, int]:
    """The emulator's fields for a line of the parallel overlay."""
    names = {"dc": "a0", "rd": "rd_e", "enable": "rd_e", "wr": "wr_rw", "rw": "wr_rw"}
    pins = {name: int(pin, 0) for name, pin in re.findall(r"(\w+)_pin=(\w+)", line)}
    return {**PARALLEL_WIRES, **({"is_6800": 1, "wr_rw_line": -1} if "enable" in pins else {}),
            **({"reset_line": -1} if "no_reset" in line else {}),
            **{f"{names.get(name, name)}_line": pin for name, pin in pins.items()}}


def fields(panel_type: str) -> dict[str, int]:
    """The model's fields for a name such as 'ssd1306 128x32', just after power-up."""
    chip, size = panel_type.split()
    width, height = size.split("x")
    return {"chip": CHIPS[chip.partition("-")[0]], "width": int(width), "height": int(height),
            "external_vcc": int(chip in ("ssd1305", "ssd1309")), **WIRING.get(panel_type, {}),
            "brown_out": 1}
