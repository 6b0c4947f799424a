# SPDX-License-Identifier: GPL-2.0-only
"""The pictures of `tinyoled test`, as rows of pixels. They need no Pillow."""

import math
import random
from typing import Callable

from .framebuffer import encode_rows
from .size import Size

Picture = list[list[bool]]

# The moving bars repeat after this many pixels, of which so many are dark.
BAR_PERIOD, BAR_WIDTH = 32, 8


def paint(size: Size, is_lit: Callable[[int, int], bool]) -> Picture:
    return [[is_lit(x, y) for x in range(size[0])] for y in range(size[1])]


def transposed(picture: Picture) -> Picture:
    return list(map(list, zip(*picture)))


def is_in_f(column: int, row: int) -> bool:
    """The letter is four units wide and five high."""
    return 0 <= row < 5 and 0 <= column < (4, 1, 3, 1, 1)[row]


def test_pattern(size: Size) -> Picture:
    """Its border shows a wrong offset, its F a flip, and its ring wrong COM wiring."""
    width, height = size
    unit = max(1, min(width // 14, height // 8))
    radius = min(width // 4, height // 2) - 5
    centre_x, centre_y = width - radius - 6, height - radius - 6

    def is_lit(x: int, y: int) -> bool:
        return (x in (0, width - 1) or y in (0, height - 1)
                or is_in_f((x - 4) // unit, (y - 4) // unit)
                or radius - 1.5 < math.hypot(x - centre_x, y - centre_y) <= radius + 0.5)

    return paint(size, is_lit)


def frame(width: int, height: int, depth: int) -> bytes:
    """Return the test pattern, encoded for a framebuffer of this size and depth."""
    return encode_rows(test_pattern((width, height)), depth)


def moving_bars(size: Size) -> list[Picture]:
    """
    Return a loop in which noise with dark bars in it moves left, one column at a time.

    Noise is so costly to send as plain windows that the driver chooses a column scroll for it.
    """
    tile = paint((BAR_PERIOD, size[1]), lambda x, y: x >= BAR_WIDTH and random.random() < 0.5)
    rows = [row * (size[0] // BAR_PERIOD + 2) for row in tile]
    return [[row[step:step + size[0]] for row in rows] for step in range(BAR_PERIOD)]
