# SPDX-License-Identifier: GPL-2.0-only
"""
Draws text, bars and graphs into a part of your own Pillow image.

That part is a box of (left, top, right, bottom), as for Image.crop(): the right column and the
bottom row are just outside it. Each function replaces all that is in its box.
"""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, Iterable

from PIL import Image, ImageDraw

from .render.arguments import lay_out
from .render.charts import draw_bar, draw_graph

if TYPE_CHECKING:
    from .render.arguments import FontName

__all__ = ["Box", "bar", "graph", "scrolling_text", "text"]

Box = tuple[float, float, float, float]


def _size_of(box: Box, image: Image.Image) -> tuple[int, int]:
    left, top, right, bottom = (round(side) for side in box)
    if not (0 <= left < right <= image.width and 0 <= top < bottom <= image.height):
        raise ValueError(f"the box is {box}; allowed: (left, top, right, bottom) within "
                         f"{(0, 0, *image.size)}, and not empty")
    return right - left, bottom - top


def _put(part: Image.Image, image: Image.Image, box: Box, invert: bool = False) -> None:
    left, top, right, bottom = (round(side) for side in box)
    draw = ImageDraw.Draw(image)
    draw.rectangle((left, top, right - 1, bottom - 1), "white" if invert else "black")
    draw.bitmap((left, top), part, "black" if invert else "white")


def text(image: Image.Image, box: Box, text: object, *, font: FontName = None,
         font_size: float | None = None, align: str | None = None, invert: bool = False) -> None:
    """Write text as large as it fits the box, as Panel.say() does. `invert` lights the box."""
    layout = lay_out(text, _size_of(box, image), font, font_size, align)
    _put(layout.picture(), image, box, invert)


def scrolling_text(image: Image.Image, box: Box, text: object, *, font: FontName = None,
                   font_size: float | None = None, align: str | None = None, invert: bool = False,
                   seconds: float | None = None) -> None:
    """
    Write a line that moves sideways if it is too long. Call this for each frame.

    `seconds` says for how long it has been moving. By default, that counts from the first call with
    this text.
    """
    layout = lay_out(text, _size_of(box, image), font, font_size, align, scroll=True)
    if seconds is None:
        seconds = time.monotonic() - layout.made_at
    _put(layout.picture(seconds), image, box, invert)


def bar(image: Image.Image, box: Box, percent: float) -> None:
    """Draw a bar that is filled from the left, from 0 to 100 percent."""
    part = Image.new("1", _size_of(box, image))
    draw_bar(part, float(percent), 0, 0, part.width, part.height)
    _put(part, image, box)


def graph(image: Image.Image, box: Box, values: Iterable[float | None], *,
          low: float | None = None, high: float | None = None) -> None:
    """
    Draw one column for each value, with the last on the right. None leaves a gap.

    `low` and `high` are the values at the bottom and at the top. By default they suit the values.
    """
    if low is not None and high is not None and low >= high:
        raise ValueError(f"low is {low} and high is {high}; allowed: low below high")
    part = Image.new("1", _size_of(box, image))
    readings = [float(value) if value is not None and math.isfinite(float(value)) else None
                for value in values]
    draw_graph(part, readings, 0, part.height - 1, low, high)
    _put(part, image, box)
