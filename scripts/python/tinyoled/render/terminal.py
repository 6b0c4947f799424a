# SPDX-License-Identifier: GPL-2.0-only
"""Turns a picture into text. Block characters work on Linux's own console too, unlike Braille."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING, Sequence

from .pattern import Picture

if TYPE_CHECKING:
    from PIL.Image import Image

# By the upper pixel, and then by the lower one.
BLOCKS = (" \N{LOWER HALF BLOCK}", "\N{UPPER HALF BLOCK}\N{FULL BLOCK}")
# The place of the dot for each bit of a Braille character.
DOTS = (0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)
EMPTY_BRAILLE = 0x2800


def halved(picture: Picture) -> Picture:
    """A pixel is lit if any of its four was, so that thin lines stay."""
    return [[any(lit for row in picture[y:y + 2] for lit in row[x:x + 2])
             for x in range(0, len(picture[0]), 2)] for y in range(0, len(picture), 2)]


def as_text(picture: Sequence[Sequence[int]]) -> list[str]:
    """Each character shows two pixels, one above the other."""
    dark = [False] * len(picture[0])
    return ["".join(BLOCKS[upper][lower] for upper, lower in zip(*pair))
            for pair in zip_longest(picture[::2], picture[1::2], fillvalue=dark)]


def one_byte_a_pixel(picture: Image) -> bytes:
    """Return 1 for each lit pixel of a picture in mode 1, and 0 for each dark one."""
    return bytes(picture.convert("L").tobytes().replace(b"\xff", b"\1"))


def rows_of(picture: Image) -> list[bytes]:
    pixels = one_byte_a_pixel(picture)
    return [pixels[start:start + picture.width] for start in range(0, len(pixels), picture.width)]


def as_braille(picture: Image) -> list[str]:
    """Each character shows two pixels across and four down."""
    rows = rows_of(picture.crop((0, 0, picture.width + 1, picture.height + 3)))
    return ["".join(chr(EMPTY_BRAILLE + sum(rows[y + down][x + across] << bit
                                            for bit, (across, down) in enumerate(DOTS)))
                    for x in range(0, picture.width, 2)) for y in range(0, picture.height, 4)]


def boxed(lines: list[str], width: int) -> list[str]:
    return [f"┌{'─' * width}┐", *(f"│{line}│" for line in lines), f"└{'─' * width}┘"]


def fitted(picture: Image, columns: int, rows: int) -> list[str]:
    """Return a picture in a box: in blocks if there is room for them, and otherwise in Braille."""
    if picture.width + 2 <= columns and (picture.height + 1) // 2 + 2 <= rows:
        return boxed(as_text(rows_of(picture)), picture.width)
    return boxed(as_braille(picture), (picture.width + 1) // 2)
