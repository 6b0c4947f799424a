# SPDX-License-Identifier: GPL-2.0-only
"""Writes the table of the chips that `tinyoled run` emulates."""

from typing import Iterator

from . import chips
from .chips import Chip
from .output import Output, c_file


def parameter_counts(chip: Chip) -> dict[int, int]:
    """Return the number of parameters of the commands in which the chips differ."""
    # The SSD1306's marquees are skipped on a chip that has none, so they have its lengths there.
    horizontal = 4 + len(chip["marquee.horizontal_tail"]) if chip["marquee.intervals"] else 6
    diagonal = 7 if chip["marquee.diagonal_has_columns"] else 5
    counts = {0x26: horizontal, 0x27: horizontal, 0x29: diagonal, 0x2a: diagonal}
    if not chip["page_mode_only"]:
        counts[0x20] = 1
    if chip["column_scroll"]:
        count = 6 + len(chip["column_scroll_pad"])
        counts.update({0x2c: count, 0x2d: count})
    if chip["area_colour"]:
        counts.update({0x82: 1, 0x91: 4, 0xd8: 1})
    # This selects the reference current or the supply, and a chip with a pump has one of those.
    if chip["pump_off"]:
        counts[0xad] = 1
    # A chip has these commands if the driver sends them to it: fade, pump, supply, zoom and lock.
    for opcode in 0x23, 0x8d, 0xad, 0xd6, 0xfd:
        if opcode in chip["extra_init"] + chip["pump_off"] + chip["unlock"]:
            counts[opcode] = 1
    return dict(sorted(counts.items()))


def row(chip: Chip) -> str:
    counts = ", ".join(f"[{opcode:#x}] = {count}"
                       for opcode, count in parameter_counts(chip).items())
    fields = {"name": f'"{chip["name"]}"', "columns": chip["columns"],
              "is_like_sh1106": chip["page_mode_only"],
              "horizontal_has_step": bool(chip["marquee.horizontal_first"]),
              "diagonal_has_step": chip["marquee.vertical_only"]}
    # The driver uses no code beyond those that it lists, so the last one stands in for them.
    if intervals := chip["marquee.intervals"]:
        intervals = intervals + [intervals[-1]] * (8 - len(intervals))
        fields["intervals"] = "{ %s }" % ", ".join(map(str, intervals))
    fields["parameter_counts"] = f"{{ {counts} }}"
    return "{\n%s},\n" % "".join(f".{name} = {'true' if value is True else value},\n"
                                 for name, value in fields.items() if value)


def outputs() -> Iterator[Output]:
    rows = "".join(row(chip) for chip in chips.read() if chips.can_be_emulated(chip))
    yield c_file("scripts/run/interpreter/chip_types.c", "The chips that can be emulated.",
                 chips.SOURCE, '\n#include "chip_types.h"\n\n'
                 f"const struct chip_type chip_types[] = {{\n{rows}{{}},\n}};\n")
