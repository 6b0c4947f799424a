# SPDX-License-Identifier: GPL-2.0-only
"""
Works out what each line of config.txt means, given the lines above it.

Two things reach from one line to the next. A filter such as [pi4] lasts until [all]. An overlay
takes the dtparam lines below it, until the next dtoverlay line. Both also reach into and out of an
included file.

No filter is evaluated here. So if a line's Meaning is the same before and after an edit, it does
the same on every model of Pi, and whatever a filter such as [gpio4=1] finds.
"""

from __future__ import annotations

from pathlib import Path
from typing import Callable, NamedTuple, Union

from . import config_txt
from .config_txt import SECTION
from .location import Location

Filters = tuple[str, ...]

# What takes a dtparam line: the board, an overlay as it is written, or the panel at a location.
Taker = Union[str, Location]
BOARD = "the board"


class Line:
    """One line, with its line end. Two lines with the same text are still different lines."""

    def __init__(self, text: str, place: str = "") -> None:
        self.text = text
        self.place = place  # its file and number, for messages
        self.key, self.value = config_txt.split_setting(text)

    def is_all(self) -> bool:
        return self.key == SECTION and self.value.lower() == "all"

    def ends_overlay(self) -> bool:
        return self.key == "dtoverlay" and not self.value


class Meaning(NamedTuple):
    """
    `filters` are those since the last [all].

    `takers` is for a dtparam line. It lists the overlays above, the nearest first, each with its
    own filters. The first whose filters apply takes the line. If none does, the board takes it.
    """

    filters: Filters
    takers: tuple[tuple[Filters, Taker], ...] = ()

    def is_for_panel(self) -> bool:
        return bool(self.takers) and isinstance(self.takers[0][1], Location)


def taker(dtoverlay: Line, dtparam: Line) -> Taker:
    """Only the parameters of panels are known, so any other overlay is taken to have them all."""
    overlay = config_txt.read_overlay(dtoverlay.value)
    if overlay.is_panel():
        return overlay.location if config_txt.is_overlay_param(overlay, dtparam.value) else BOARD
    return dtoverlay.value or BOARD


def meaning_of_dtparam(line: Line, filters: Filters, above: list[tuple[Line, Filters]]) -> Meaning:
    """`above` has the dtoverlay lines that come before this line."""
    found: dict[Filters, Taker] = {}
    for dtoverlay, its_filters in reversed(above):
        found.setdefault(its_filters, taker(dtoverlay, line))
        if its_filters in ((), filters):
            break  # This one applies whenever the dtparam line does.
    takers = list(found.items())
    while takers and takers[-1][1] == BOARD:
        takers.pop()
    return Meaning(filters, tuple(takers))


def read(main: Path, lines_of: Callable[[Path], list[Line]]) -> list[tuple[Line, Meaning]]:
    """Return the lines that are not blank, in the order in which the firmware meets them."""
    found = []
    dtoverlays: list[tuple[Line, Filters]] = []

    def read_file(path: Path, outer: Filters, parents: list[Path]) -> Filters:
        """The file is read only if the filters `outer` apply. Return the filters at its end."""
        filters = outer
        for line in lines_of(path):
            if line.key == SECTION:
                filters = outer if line.is_all() else (*filters, line.value)
            if line.key == "dtparam":
                found.append((line, meaning_of_dtparam(line, filters, dtoverlays)))
            elif line.text.strip():
                found.append((line, Meaning(filters)))

            if line.key == "dtoverlay":
                dtoverlays.append((line, filters))
            elif line.key == "include" and main.parent / line.value not in (*parents, path):
                filters = read_file(main.parent / line.value, filters, [*parents, path])
        return filters

    read_file(main, (), [])
    return found
