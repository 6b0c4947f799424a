# SPDX-License-Identifier: GPL-2.0-only
"""Lays out what a program keeps writing: lines as a terminal does, and screens as large as fits."""

from __future__ import annotations

import math
import time

from .layout import Layout, Row
from .size import Size
from .text import Style, fit_text, newest_lines

# The font grows only if every screen of this long would have fitted. It shrinks at once.
STEADY_S = 60
# Text is centred by its lit pixels, so a clock would tremble. A row makes no move this small.
TREMBLE_PIXELS = 3


class Follower:
    """A screen is the text after a clear code. Before the first one, the screen's number is 0."""

    def __init__(self, size: Size, style: Style) -> None:
        self.size, self.style = size, style
        self.needed_at: dict[int, float] = {}  # when each font size was last the largest to fit
        self.last_screen = self.log_screen = 0
        self.last_rows: list[Row] = []

    def lay_out(self, text: str, screen: int) -> Layout:
        has_grown, self.last_screen = screen == self.last_screen, screen
        if screen != self.log_screen:
            layout = fit_text(text, self.size, self.style)
            if not (has_grown and layout.is_cut):
                return self.in_steady_place(self.in_steady_size(layout, text))
            # It has grown past the panel bit by bit, as a log does, so its end matters most.
            self.log_screen = screen
        return newest_lines(text, self.size, self.style)

    def in_steady_size(self, layout: Layout, text: str) -> Layout:
        now = time.monotonic()
        self.needed_at[layout.font.height] = now
        smallest = min(size for size, at in self.needed_at.items() if now - at < STEADY_S)
        if smallest == layout.font.height:
            return layout
        return fit_text(text, self.size, self.style._replace(font_size=smallest))

    def in_steady_place(self, layout: Layout) -> Layout:
        for index, (row, old) in enumerate(zip(layout.rows, self.last_rows)):
            unmoved = row.with_pen_at(*old.pen)
            if math.dist(row.pen, old.pen) < TREMBLE_PIXELS and unmoved.is_within(self.size, 0):
                layout.rows[index] = unmoved
        self.last_rows = layout.rows
        return layout
