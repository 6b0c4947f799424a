# SPDX-License-Identifier: GPL-2.0-only
"""
Reads a boot partition as a Raspberry Pi's firmware does at one boot.

It follows Raspberry Pi's documentation of config.txt, and shares no code with the installer.
"""

import itertools
from pathlib import Path
from typing import Iterator, NamedTuple

# The filters that each model passes.
MODELS = ["pi1", "pi2", "pi3", "pi3 pi3+", "pi0", "pi0 pi0w", "pi0 pi0w pi02", "pi4", "pi4 pi400",
          "pi4 cm4", "pi4 cm4s", "pi5", "pi5 pi500", "pi5 cm5"]
BOOTS = [set(" ".join(filters).split())
         for filters in itertools.product(MODELS, ["", "tryboot"], ["gpio4=0", "gpio4=1"])]

# Some parameters of the board, and of some overlays. One that neither has does nothing.
BOARD = ["audio", "i2c_arm", "i2c0", "spi"]
PARAMETERS = {
    "vc4-kms-v3d": "audio", "gpio-fan": "temp", "pitft22": "speed rotate", "spi1-1cs": "cs0_pin",
    "spi1-2cs": "cs0_pin", "spi1-3cs": "cs0_pin", "ssd1306": "height address",
    "tinyoled": "height rotate address speed i2c0 shift_interval idle_off idle_dim scroll_step",
    "tinyoled-spi": "height rotate speed shift_interval idle_off idle_dim scroll_step",
}


class Effect(NamedTuple):
    """A line that counts. For each parameter of a dtparam line, `taker` is the line it goes to."""

    line: str
    taker: str = ""


def lines_that_count(folder: Path, passed: set[str]) -> list[str]:
    """Comments are among them, because an owner may remove the # from a setting."""
    found = []
    filters: dict[str, bool] = {}

    def read(name: str) -> None:
        for line in filter(None, (folder / name).read_text("utf-8-sig").splitlines()):
            if line == "[all]":
                filters.clear()
            elif line.startswith("["):
                # A filter replaces an earlier one of its own kind.
                kind = "model" if line.startswith(("[pi", "[cm")) else line.partition("=")[0]
                filters[kind] = line[1:-1] in passed
            elif all(filters.values()):
                found.append(line[:98])
                if line.startswith("include "):
                    read(line.split()[1])

    read("config.txt")
    return found


def overlay_name(line: str) -> str:
    return line.removeprefix("dtoverlay=").partition(",")[0]


def effects(lines: list[str]) -> Iterator[Effect]:
    in_scope = ""
    for line in lines:
        if line.startswith("dtoverlay="):
            in_scope = line
        if not line.startswith("dtparam="):
            yield Effect(line)
            continue
        for word in line.removeprefix("dtparam=").split(","):
            name = word.partition("=")[0]
            if name in PARAMETERS.get(overlay_name(in_scope), "").split():
                yield Effect(f"dtparam={word}", in_scope)
            elif name in BOARD:
                yield Effect(f"dtparam={word}", "the board")


def loads_hat(lines: list[str]) -> bool:
    """A HAT's own overlay is left out if the first line for the device tree is an empty one."""
    return [line for line in lines if line.startswith(("dtoverlay=", "dtparam="))][:1] != [
        "dtoverlay="]
