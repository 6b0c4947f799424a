# SPDX-License-Identifier: GPL-2.0-only
"""
Recognises a QR code, and draws it so that a phone can scan it.

A code is a square of modules, which are its dots. Here it is a picture with one pixel for each.
"""

from __future__ import annotations

import re

from PIL import Image, ImageOps

from ..problem import Problem
from .lines import ESCAPE_CODE

FEWEST_MODULES, MOST_MODULES = 21, 177
LARGEST_WITH_BORDER = 256
QUIET_MODULES = 4  # the light border that the standard asks for
# Three corners of a code have this pattern of squares, where 255 is light.
FINDER = bytes(255 if max(abs(x), abs(y)) == 2 else 0 for y in range(-3, 4) for x in range(-3, 4))

# The lit pixels of each character with which programs print a code, from the top down.
BLOCKS = {" ": (0, 0), "\N{UPPER HALF BLOCK}": (255, 0), "\N{LOWER HALF BLOCK}": (0, 255),
          "\N{FULL BLOCK}": (255, 255)}
ROW_OF_A_CODE = re.compile(f"[{''.join(BLOCKS)}#]{{{FEWEST_MODULES},}}")


def find_code(lit: Image.Image) -> Image.Image | None:
    """Return the code, dark on light, if a picture in mode L is one with or without a border."""
    for picture in lit, ImageOps.invert(lit):
        left, top, right, bottom = ImageOps.invert(picture).getbbox() or (0, 0, 0, 0)
        side = right - left
        # A code that was printed as text has half a line to spare, which may be dark.
        if not FEWEST_MODULES <= side <= MOST_MODULES or bottom - top not in (side, side + 1):
            continue
        code = picture.crop((left, top, right, top + side))
        corners = [code.crop((x, y, x + 7, y + 7)).tobytes()
                   for x in (0, side - 7) for y in (0, side - 7)]
        if corners.count(FINDER) >= 3:
            return code
    return None


def find_code_in_text(lines: list[str]) -> Image.Image | None:
    """Return the code that lines of block characters, or of ## for each module, make up."""
    characters, width = set("".join(lines)), max(map(len, lines))
    if not FEWEST_MODULES <= width <= 2 * LARGEST_WITH_BORDER or len(lines) > LARGEST_WITH_BORDER:
        return None
    lines = [line.ljust(width) for line in lines]
    if characters <= set(BLOCKS):
        rows = [[BLOCKS[char][half] for char in line] for line in lines for half in (0, 1)]
    elif characters <= set("# "):
        rows = [[255 if char == "#" else 0 for char in line[::2]] for line in lines]
    else:
        return None
    return find_code(Image.frombytes("L", (len(rows[0]), len(rows)), b"".join(map(bytes, rows))))


def warning_of_code_in(text: str) -> str:
    """A code cannot be drawn if it is among other text, or is made of coloured spaces."""
    rows = [line for line in text.split("\n") if line.strip()
            and ROW_OF_A_CODE.fullmatch(ESCAPE_CODE.sub("", line).strip("\r"))]
    if len(rows) < FEWEST_MODULES // 2:
        return ""
    return ("the text seems to hold a QR code, which will not scan; give it to 'tinyoled show', as "
            "in: qrencode -o - TEXT | tinyoled show -")


def draw_code(code: Image.Image, size: tuple[int, int]) -> Image.Image:
    """Return it in the middle of a picture, as large as leaves it a border of one module."""
    room = min(size)
    if code.width + 2 > room:
        raise Problem(f"this QR code needs {code.width + 2} pixels each way, and the display has "
                      f"{room}; put less text into it, or use qrencode's lowest level, -l L")
    factor = room // (code.width + 2)
    bordered = ImageOps.expand(code, QUIET_MODULES, 255).convert("1")
    large = bordered.resize((bordered.width * factor, bordered.height * factor))
    picture = Image.new("1", size)
    picture.paste(large, ((size[0] - large.width) // 2, (size[1] - large.height) // 2))
    return picture
