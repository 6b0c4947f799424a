# SPDX-License-Identifier: GPL-2.0-only
"""Gives drawn rows of text their places, and makes the picture of each moment while they scroll."""

from __future__ import annotations

import time
from typing import NamedTuple, Sequence

from PIL import Image

from .fonts import Font
from .size import Size
from .typefaces import Glyph

LOST = "part of the text does not fit, and is left out; use less text, or a smaller font size"
SCROLL_STEPS_A_SECOND = 30
SCROLL_PAUSE_STEPS = 30  # A line rests at its beginning for so long.
SCROLL_GAP_COLUMNS = 4


class Row(NamedTuple):
    """
    A drawn row of text at its place. If it scrolls, it repeats every `period` pixels.

    `pen` is where its line begins, whichever of its pixels are lit.
    """

    image: Image.Image
    x: int
    y: int
    period: int = 0
    pen: tuple[int, int] = (0, 0)

    def is_within(self, size: Size, overhang: int = 1) -> bool:
        """A letter that hangs over the edge by one pixel can still be read."""
        is_narrow = -overhang <= self.x <= size[0] - self.image.width + overhang
        is_low = -overhang <= self.y <= size[1] - self.image.height + overhang
        return is_low and (is_narrow or self.period > 0)

    def with_pen_at(self, x: int, y: int) -> Row:
        return self._replace(x=self.x + x - self.pen[0], y=self.y + y - self.pen[1], pen=(x, y))


class Layout:
    """Text that is ready to be shown. `warnings` say why some of it is not."""

    def __init__(self, size: Size, rows: list[Row], font: Font, warning: str = "",
                 is_cut: bool = False) -> None:
        self.size, self.rows, self.font = size, rows, font
        self.made_at = time.monotonic()
        self.scrolls = any(row.period for row in rows)
        self.pixels_a_step = max(1, round(font.column / 6))  # about five characters a second
        self.is_cut = is_cut or not all(row.is_within(size) for row in rows)
        self.warnings = [warning] if warning else []
        if self.is_cut:
            self.warnings.append(LOST)

    def picture(self, seconds: float = 0) -> Image.Image:
        """Return the picture, so many seconds after the text began to scroll."""
        picture = Image.new("1", self.size)
        moved = round(seconds * SCROLL_STEPS_A_SECOND) * self.pixels_a_step
        pause = SCROLL_PAUSE_STEPS * self.pixels_a_step
        for row in self.rows:
            x = row.x - (max(0, moved % (row.period + pause) - pause) if row.period else 0)
            for copy in {x, x + row.period}:
                picture.paste(255, (copy, row.y), row.image)
        return picture


def extent(glyphs: Sequence[Glyph]) -> tuple[int, int]:
    """Return the first lit column of some rows, and the one after the last."""
    lit = [glyph for glyph in glyphs if glyph.image.width]
    return (min((glyph.left for glyph in lit), default=0),
            max((glyph.left + glyph.image.width for glyph in lit), default=0))


def vertical_extent(glyphs: Sequence[Glyph], font: Font) -> tuple[int, int]:
    """Return the first lit pixel row of some rows of text, and the one after the last."""
    tops = [(index * font.height + font.baseline + glyph.top, glyph.image.height)
            for index, glyph in enumerate(glyphs) if glyph.image.width]
    return (min((top for top, _ in tops), default=0),
            max((top + height for top, height in tops), default=0))


def place(glyphs: Sequence[Glyph], font: Font, width: int, top: int, align: str, scroll: bool,
          as_block: bool) -> list[Row]:
    """Give each row its place. The rows of a block are aligned, and its long ones move, as one."""
    rows = []
    for index, glyph in enumerate(glyphs):
        left, right = extent(glyphs if as_block else [glyph])
        pen = {"left": max(0, -left), "center": (width - left - right) // 2,
               "right": width - right}[align]
        if right > width:
            pen = 0
        period = 0
        if scroll and extent([glyph])[1] > width:
            period = right + SCROLL_GAP_COLUMNS * font.column
        if glyph.image.width:
            baseline = top + index * font.height + font.baseline
            rows.append(Row(glyph.image, glyph.left, glyph.top, period).with_pen_at(pen, baseline))
    return rows
