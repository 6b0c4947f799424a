# SPDX-License-Identifier: GPL-2.0-only
"""
The pictures that `tinyoled tune` asks about.

Each shows one fact, as a difference that cannot be missed or as something to count. The first three
look the same however the display is turned, and whichever part of the chip's memory it shows.
"""

from __future__ import annotations

import random
from typing import Iterable

from ..parameters.normalize import Params
from ..render.pattern import Picture, is_in_f, paint, transposed
from ..render.size import Size

SQUARE = 4
BANDS = 8

# The digits from 1 to 8, side by side. Each has five columns and a gap.
DIGITS = [
    "..#....###...###.....#..#####...##..#####..###..",
    ".##...#...#.#...#...##..#......#........#.#...#.",
    "..#.......#.....#..#.#..####..#........#..#...#.",
    "..#......#....##..#..#......#.####....#....###..",
    "..#.....#.......#.#####.....#.#...#..#....#...#.",
    "..#....#....#...#....#..#...#.#...#..#....#...#.",
    ".###..#####..###.....#...###...###...#.....###..",
]


def fine_lines(size: Size) -> Picture:
    """If the rows use the COM pins in sequence, every second one is left out, which gives bars."""
    return paint(size, lambda x, y: (x // 16 + y) % 2 == 0)


def wide_bars(size: Size) -> Picture:
    return paint(size, lambda x, y: x // 16 % 2 == 0)


def thick_lines(size: Size) -> Picture:
    """If odd and even rows are swapped, each line splits into two."""
    return paint(size, lambda x, y: y % 8 in (1, 2))


def double_lines(size: Size) -> Picture:
    return paint(size, lambda x, y: y % 8 in (0, 3))


def squares(size: Size, corners: Iterable[tuple[int, int]]) -> Picture:
    lit = {(left + x, top + y) for left, top in corners
           for x in range(SQUARE) for y in range(SQUARE)}
    return paint(size, lambda x, y: (x, y) in lit)


def letters(size: Size) -> Picture:
    """There are several Fs, so that one stays whole if the picture is shifted."""
    unit = max(1, min(4, min(size) // 8))
    return paint(size, lambda x, y: is_in_f(x // unit % 8 - 2, y // unit % 8 - 1))


def turned_letter(params: Params) -> Picture:
    """Return how an F looks on a display that needs these parameters."""
    picture = paint((10, 10), lambda x, y: is_in_f(x // 2, y // 2))
    for _ in range(int(params.get("rotate", 0)) // 90):
        picture = transposed(picture[::-1])
    if "mirror_x" in params:
        picture = [row[::-1] for row in picture]
    return picture[::-1] if "mirror_y" in params else picture


def numbered_bands(size: Size, are_upright: bool) -> Picture:
    """Divide the picture into bands that are filled with the digits 1 to 8, from the top left."""
    unit = (size[0] if are_upright else size[1]) // (8 * BANDS)

    def is_lit(x: int, y: int) -> bool:
        band = (x if are_upright else y) // (8 * unit)
        column, row = x // unit % 8 - 1, y // unit % 8
        return 0 <= column < 5 and row < 7 and DIGITS[row][6 * band + column] == "#"

    return paint(size, is_lit)


def edge_bars(size: Size) -> Picture:
    """Three bars, each two columns further from the left edge. A shift of two hides a whole bar."""
    third = size[1] // 3
    return paint(size, lambda x, y: x < 6 and y // third == x // 2 and y % third >= third // 4)


def drifting_dots(size: Size) -> list[Picture]:
    """Return a loop of small changes all over the picture, which chains make faster."""
    steps, count = 16, size[0] * size[1] // 160
    dots = [(random.randrange(size[0]), random.randrange(size[1]), random.choice((-1, 1)))
            for _ in range(count)]
    pictures = []
    for step in range(steps):
        picture = [[False] * size[0] for _ in range(size[1])]
        for x, y, direction in dots:
            picture[y][(x + direction * abs(step - steps // 2)) % size[0]] = True
        pictures.append(picture)
    return pictures
