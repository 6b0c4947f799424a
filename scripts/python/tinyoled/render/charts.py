# SPDX-License-Identifier: GPL-2.0-only
"""Draws bars and graphs, for the status screen, for `say --bar` and for Python programs."""

from __future__ import annotations

from typing import Sequence

from PIL import Image, ImageDraw

BAR_ROWS = 5
TRANSPOSE = 5  # Pillow's name for it differs between versions.


def draw_bar(cell: Image.Image, percent: float, left: int, top: int, right: int,
             rows: int = BAR_ROWS) -> None:
    """It has an outline, unless it is too thin for one."""
    share = min(100, max(0, percent)) / 100
    if rows < 3:
        cell.paste(255, (left, top, left + round((right - left) * share), top + rows))
    elif right - left > 2:
        filled = round((right - left - 2) * share)
        cell.paste(255, (left, top, right, top + rows))
        cell.paste(0, (left + 1 + filled, top + 1, right - 1, top + rows - 1))


def graph_range(numbers: list[float]) -> tuple[float, float]:
    """Numbers that stay far from 0, as temperatures do, are shown from a little below the least."""
    low, high = min(numbers), max(numbers)
    if low >= 0 and low < high / 2 or low == high == 0:
        return 0, high or 1
    margin = max((high - low) / 4, abs(high) / 20)
    return low - margin, high + margin


def draw_graph(cell: Image.Image, readings: Sequence[float | None], top: int, bottom: int,
               low: float | None = None, high: float | None = None) -> None:
    """Each reading is a column, with the newest on the right. None leaves a gap."""
    readings = list(readings)[-cell.width:]
    rows = bottom - top + 1
    if rows < 1 or not readings:
        return
    least, most = graph_range([number for number in readings if number is not None] or [0])
    low, high = least if low is None else low, most if high is None else high
    scale = (rows - 1) / (high - low) if high > low else 0
    heights = [0 if number is None else 1 + round(scale * (min(high, max(low, number)) - low))
               for number in readings]
    # Drawing each column by itself would be slow, so they are made as the rows of a picture.
    columns = b"".join((b"\xff" * height).rjust(rows, b"\0") for height in heights)
    cell.paste(255, (cell.width - len(readings), top),
               Image.frombytes("L", (rows, len(readings)), columns).transpose(TRANSPOSE))
    ImageDraw.Draw(cell).point([(x, bottom) for x in range(0, cell.width, 2)], 255)
