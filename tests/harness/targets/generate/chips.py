# SPDX-License-Identifier: GPL-2.0-only
"""Reads the driver's tables of chips and panels, by compiling a program that prints them."""

import functools
import json
import re
import tempfile
from pathlib import Path
from typing import Any, Iterator

from ...host import TOP, run

TABLES = TOP / "drivers/tinyoled/tables"
SOURCE = "drivers/tinyoled/tables/chips.c"

# The fields of struct tinyoled_chip_type, with names such as "columns" and "marquee.intervals".
Chip = dict[str, Any]

# The structs that are read as a list, each with its fields for the length and for the items.
LISTS = {"tinyoled_list": ("count", "values"), "tinyoled_sequence": ("len", "bytes")}


def fields(struct: str) -> Iterator[tuple[str, str]]:
    """Yield the name and the type of each field in chips.h that is not an array."""
    body, = re.findall(rf"^struct {struct} {{(.*?)^}}", (TABLES / "chips.h").read_text(),
                       re.M | re.S)
    for kind, name in re.findall(r"(\w+) \*?(\w+);", body):
        if kind.startswith("tinyoled_") and kind not in LISTS:
            yield from ((f"{name}.{inner}", inner_kind) for inner, inner_kind in fields(kind))
        else:
            yield name, kind


def print_field(name: str, kind: str) -> str:
    """Return C code that prints a field of `chip` as a member of a JSON object."""
    key, field = f'\\"{name}\\"', f"chip->{name}"
    if kind == "char":
        return f'printf("{key}: \\"%s\\", ", {field});'
    if kind == "bool":
        return f'printf("{key}: %s, ", {field} ? "true" : "false");'
    if kind not in LISTS:
        return f'printf("{key}: %u, ", {field});'
    length, items = LISTS[kind]
    return (f'printf("{key}: ["); for (int i = 0; i < {field}.{length}; i++) '
            f'printf("%s%u", i ? ", " : "", {field}.{items}[i]); printf("], ");')


PROGRAM = r"""
#include "chips.c"
#include "panels.c"

static void print_chip(const struct tinyoled_chip_type *chip)
{
    const char *separator = "";

    printf("{");
    FIELDS
    printf("\"sizes\": [");
    for (size_t i = 0; i < ARRAY_SIZE(panel_types); i++) {
        /* The rows for any chip describe panels that are sold with an SSD1306. */
        if ((panel_types[i].type ?: &tinyoled_ssd1306) != chip)
            continue;
        printf("%s[%u, %u]", separator, panel_types[i].width, panel_types[i].height);
        separator = ", ";
    }
    printf("]}\n");
}

int main(void)
{
    CHIPS
}
"""


@functools.cache
def read() -> list[Chip]:
    """Return the chips in the order of chips.c. Each also has the "sizes" of its known panels."""
    symbols = re.findall(r"^const struct tinyoled_chip_type (\w+) =",
                         (TABLES / "chips.c").read_text(), re.M)
    program = PROGRAM.replace("CHIPS", "".join(f"print_chip(&{name});" for name in symbols))
    program = program.replace("FIELDS", "".join(print_field(*field)
                                                for field in fields("tinyoled_chip_type")))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # kernel.h stands in for the kernel's headers, and the list of chips is not needed.
        (folder / "linux").mkdir()
        for header in "linux/errno.h", "linux/kernel.h", "linux/types.h", "chip_list.h":
            (folder / header).touch()
        run("gcc", "-include", TOP / "tests/harness/native/kernel.h", "-I", folder, "-I", TABLES,
            "-o", folder / "print", "-x", "c", "-", stdin=program)
        return [json.loads(line) for line in run(folder / "print").splitlines()]


def compatible(chip: Chip) -> str:
    return f"{chip['vendor']},{chip['name']}-tinyoled"


def can_be_emulated(chip: Chip) -> bool:
    """The interpreter of `tinyoled run` has one bank of RAM, which it scans by rows."""
    return chip["banks"] == 1 and not chip["scans_columns"]
