# SPDX-License-Identifier: GPL-2.0-only
"""Turns a picture into text. Block characters work on Linux's own console too, unlike Braille."""

from itertools import zip_longest

from .pattern import Picture

# By the upper pixel, and then by the lower one.
BLOCKS = (" \N{LOWER HALF BLOCK}", "\N{UPPER HALF BLOCK}\N{FULL BLOCK}")


def halved(picture: Picture) -> Picture:
    """A pixel is lit if any of its four was, so that thin lines stay."""
    return [[any(lit for row in picture[y:y + 2] for lit in row[x:x + 2])
             for x in range(0, len(picture[0]), 2)] for y in range(0, len(picture), 2)]


def as_text(picture: Picture) -> list[str]:
    """Each character shows two pixels, one above the other."""
    dark = [False] * len(picture[0])
    return ["".join(BLOCKS[upper][lower] for upper, lower in zip(*pair))
            for pair in zip_longest(picture[::2], picture[1::2], fillvalue=dark)]
