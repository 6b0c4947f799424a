# SPDX-License-Identifier: GPL-2.0-only
"""The displays that `tinyoled tune` can tell apart."""

from __future__ import annotations

from typing import NamedTuple

from .patterns import SQUARE

# How to drive a chip, in the order of trying: for a dark display, and for one that shows noise.
# A chip that reads its memory back and still shows noise as an SH1106 is an SH1107.
FOR_DARK = ["chip=ssd1306", "chip=ssd1306 iref=240", "chip=ssd1306 page_mode"]
FOR_NOISE = ["chip=ssd1306", "chip=sh1106", "chip=ssd1306 page_mode", "chip=sh1107"]
FOR_NOISE_IF_DETECTED = ["chip=ssd1306", "chip=ssd1306 page_mode", "chip=sh1107"]
FOR_NOISE_ON_SH1106 = ["chip=sh1107", "chip=ssd1306"]


class Display(NamedTuple):
    """The part of the largest picture that a display shows, and the parameters that it needs."""

    columns: range
    rows: range
    parameters: str


class Family(NamedTuple):
    """Each display shows another number of the squares with these top left corners."""

    corners: list[tuple[int, int]]
    displays: list[Display]

    def visible_squares(self, display: Display) -> int:
        return sum(x in display.columns and x + SQUARE - 1 in display.columns
                   and y in display.rows and y + SQUARE - 1 in display.rows
                   for x, y in self.corners)

    def find(self, count: int) -> Display | None:
        return next((each for each in self.displays if self.visible_squares(each) == count), None)


# The squares keep away from the displays' edges, which differ by up to 4 columns between chips. The
# SH1106's 72x40 display has the rows 12 to 51, which hold as many squares as the SSD1306's.
ALTERNATE = Family(
    [(62, 18), (62, 26), (62, 42), (62, 56), (112, 18), (104, 42), (112, 42), (112, 56)],
    [Display(range(128), range(64), ""),
     Display(range(128), range(32, 64), "height=32"),
     Display(range(128), range(16, 48), "height=32 com_offset=16"),
     Display(range(28, 100), range(24, 64), "width=72 height=40"),
     Display(range(32, 96), range(16, 64), "width=64 height=48"),
     Display(range(32, 96), range(32, 64), "width=64 height=32")])

SEQUENTIAL = Family(
    [(62, 8), (62, 20), (112, 20), (62, 40), (112, 40), (62, 54), (112, 54)],
    [Display(range(128), range(64), ""),
     Display(range(128), range(32, 64), "height=32"),
     Display(range(128), range(32), "height=32 com_lrremap"),
     Display(range(96), range(48, 64), "width=96 height=16"),
     Display(range(32, 96), range(32, 64), "width=64 height=32")])

SCANNING_COLUMNS = Family(
    [(26, 62), (62, 62), (106, 62), (118, 62), (118, 80)],
    [Display(range(128), range(128), "height=128"),
     Display(range(32, 96), range(128), ""),
     Display(range(24, 104), range(128), "width=80 height=128"),
     Display(range(32, 128), range(32, 128), "width=96 height=96"),
     Display(range(16, 112), range(16, 112), "width=96 height=96 col_offset=16 page_offset=2")])

# Every way in which a picture can be turned or mirrored, as the parameters that put it right.
ORIENTATIONS = ["rotate=0", "rotate=180", "mirror_x", "mirror_y", "rotate=90", "rotate=270",
                "rotate=90 mirror_x", "rotate=90 mirror_y"]
