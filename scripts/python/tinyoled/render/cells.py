# SPDX-License-Identifier: GPL-2.0-only
"""
Draws one value of the status screen, as generously as its cell allows.

Most cells that are higher than one line leave their last two rows dark, so that they can move down.
"""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence

from PIL import Image

from .cell_text import (BAND, LARGE, LINE, baseline_in, draw_line, draw_lines, draw_text, font_for,
                        font_in, heading_lines, large_font, needs_band, shortened, small_width,
                        write)
from .charts import BAR_ROWS, draw_bar, draw_graph
from .lines import wrap

HIGHEST_TEXT = 30  # rows; on 128x64, such text in the middle stays out of the yellow band
SPARE_ROWS = 2
NARROWEST_BAR = 12
SPACE = 3  # between a label, a bar and a text


class Value(NamedTuple):
    """
    What one cell shows.

    Room is kept for `columns` characters, so that the layout does not change with the text. `bar`
    is from 0 to 100. `graph` has the readings, oldest first, with None for one that is missing. A
    heading has no label, and stays small beside other values.
    """

    label: str
    text: str
    columns: int = 0
    bar: float | None = None
    graph: Sequence[float | None] | None = None
    is_heading: bool = False
    is_centred: bool = False

    @property
    def widest_text(self) -> str:
        return re.sub(r"\d", "0", self.text).rjust(self.columns, "0")


def draw_pair(cell: Image.Image, value: Value, rows: int) -> None:
    """Write the label on the left and the text on the right. The label gives way first."""
    font = font_in(f"{value.label} {value.widest_text}", cell.width, rows)
    baseline = baseline_in(font, rows)
    text = shortened(value.text, font, cell.width - font.width(value.label[:1]))
    label = shortened(value.label, font, cell.width - font.width(text), "") or value.label[:1]
    write(cell, font, label, 0, baseline)
    write(cell, font, text, cell.width - font.width(text) + 1, baseline)


def fits_one_line(value: Value, width: int) -> bool:
    bar = 0 if value.bar is None else NARROWEST_BAR + SPACE
    return small_width(value.label) + SPACE + bar + small_width(value.widest_text) <= width


def draw_large_text(cell: Image.Image, value: Value, top: int, bottom: int,
                    is_on_the_right: bool = False) -> int:
    """Return the width that is kept for it. Its size does not depend on which digits it has."""
    sample = value.widest_text
    font = large_font(sample, cell.width, min(bottom - top, HIGHEST_TEXT))
    ink, text = draw_text(font, sample), shortened(value.text, font, cell.width)
    spare = cell.width - font.width(text)
    write(cell, font, text, spare if is_on_the_right else (spare + 1) // 2,
          (top + bottom - ink.image.height) // 2 - ink.top)
    return font.width(sample)


def draw_in_two_bands(cell: Image.Image, value: Value) -> None:
    """The label has the first band. The bar and the text share the second."""
    draw_line(cell, value.label, 0, BAND)
    taken = draw_large_text(cell, value, BAND, 2 * BAND - SPARE_ROWS, is_on_the_right=True)
    if value.bar is not None:
        draw_bar(cell, value.bar, 0, BAND + 3, cell.width - taken - SPACE, LINE)


def draw_large(cell: Image.Image, value: Value) -> None:
    """The label has the top. The bar is beside it in a low cell, and otherwise at the bottom."""
    width, top, bottom = cell.width, 0, cell.height - SPARE_ROWS
    if value.label:
        top = BAND if cell.height >= 3 * BAND or needs_band(value.label) else LINE
        draw_line(cell, value.label, 0, top)
    if value.bar is not None:
        left = small_width(value.label) + 2 * SPACE
        if top == LINE and width - left >= NARROWEST_BAR:
            draw_bar(cell, value.bar, left, 2, width)
        else:
            rows = BAR_ROWS if cell.height < 4 * BAND else LINE
            draw_bar(cell, value.bar, 0, bottom - rows, width, rows)
            bottom -= rows + SPACE
    if small_width(value.text) > width and bottom - top >= BAND:
        draw_lines(cell, list(wrap(value.text, font_for(value.text, LINE), width)), top, bottom)
    else:
        margin = (bottom - top) // 10
        draw_large_text(cell, value, top + max(1, margin), bottom - (margin if value.label else 0))


def fills_its_cell(value: Value, width: int, height: int) -> bool:
    """Return whether it needs even the last rows."""
    if height < BAND or needs_band(value.label + value.text):
        return True
    if value.is_heading:
        return len(heading_lines(value.text, width)) > 1
    return (height == BAND and bool(value.label) and value.bar is None and value.graph is None
            and not fits_one_line(value, width))


class Look(NamedTuple):
    """
    What the page decides for its cells.

    A bar in a line leaves so much room for the label and for the text, so that all bars line up.
    With `keeps_bands`, large text does not cross the middle of a cell of two bands.
    """

    label_width: int
    text_width: int
    keeps_bands: bool


def draw_cell(value: Value, width: int, height: int, look: Look) -> Image.Image:
    cell = Image.new("1", (width, height))
    lines = heading_lines(value.text, width) if value.is_heading else [value.text]
    is_tall = height >= BAND and needs_band(value.label + value.text)
    if value.graph is not None:
        top = BAND if height >= 3 * BAND or is_tall else LINE
        draw_pair(cell, value, top)
        low, high = (None, None) if value.bar is None else (0, 100)
        draw_graph(cell, value.graph, top + 1, height - SPARE_ROWS - 1, low, high)
    elif len(lines) > 1:
        draw_lines(cell, lines, 0, height)
    elif value.label and height == 2 * BAND and (look.keeps_bands or is_tall):
        draw_in_two_bands(cell, value)
    elif height >= LARGE or height >= BAND and not value.label and not value.is_heading:
        draw_large(cell, value)
    elif not value.label and value.bar is None:
        draw_line(cell, value.text, 0, height, value.is_centred)
    elif height < BAND:
        draw_pair(cell, value, LINE)
        if value.bar is not None:
            draw_bar(cell, value.bar, look.label_width + SPACE, 2, width - look.text_width - SPACE)
    elif value.bar is not None and not is_tall:
        draw_pair(cell, value, LINE)
        draw_bar(cell, value.bar, 0, LINE + 1, width)
    elif is_tall or fits_one_line(value, width):
        draw_pair(cell, value, BAND)
    else:
        below = Image.new("1", (width, LINE))
        draw_line(cell, value.label, 0, LINE)
        draw_pair(below, value._replace(label=""), LINE)
        cell.paste(below, (0, LINE))
    return cell
