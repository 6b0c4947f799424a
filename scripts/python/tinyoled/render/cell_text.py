# SPDX-License-Identifier: GPL-2.0-only
"""Measures and writes the texts of the status screen, in small, medium and large fonts."""

from __future__ import annotations

import re
from functools import lru_cache

from PIL import Image

from .fonts import Font, FontChoice
from .lines import wrap
from .text import largest_font

LINE, BAND, LARGE = 8, 16, 24  # the least rows of small text, of medium text and of large text
MEDIUM_SIZE = 12


@lru_cache(maxsize=256)
def font_for(text: str, size: int) -> Font:
    """Some scripts have no small font, and get a larger one."""
    return FontChoice(text).at(size)


def small_width(text: str) -> int:
    return font_for(text, LINE).width(text)


def needs_band(text: str) -> bool:
    return not text.isascii() and font_for(text, LINE).height > MEDIUM_SIZE


draw_text = lru_cache(maxsize=256)(Font.draw)


def write(cell: Image.Image, font: Font, text: str, x: int, baseline: int) -> None:
    glyph = draw_text(font, text)
    cell.paste(255, (x + glyph.left, baseline + glyph.top), glyph.image)


def shortened(text: str, font: Font, width: int, mark: str = "..") -> str:
    if font.width(text) <= width:
        return text
    text = text[:width // font.column]
    while text and font.width(text + mark) > width:
        text = text[:-1]
    return text + mark


def baseline_in(font: Font, rows: int) -> int:
    """Return the baseline of small or medium text in a line or a band."""
    if font.height > MEDIUM_SIZE:
        return 13
    return 7 if rows < BAND else 10


def font_in(text: str, width: int, rows: int) -> Font:
    """Return the medium font if there is room for it, or else the small one."""
    medium = font_for(text, MEDIUM_SIZE)
    return medium if rows >= BAND and medium.width(text) <= width else font_for(text, LINE)


@lru_cache(maxsize=128)
def large_font(sample: str, width: int, rows: int) -> Font:
    def fits(font: Font) -> bool:
        return font.width(sample) <= width and font.draw(sample).image.height <= rows

    choice = FontChoice(sample)
    # Even sizes are enough, and halve the fonts that have to be kept.
    sizes = [size for size in choice.sizes(rows * 3 // 2) if size % 2 == 0] or [LINE]
    return largest_font(choice, sizes, fits) or choice.at(LINE)


def narrow_dots_width(text: str) -> int:
    return small_width(text.replace(".", "")) + 2 * text.count(".")


def heading_lines(text: str, width: int) -> list[str]:
    """Break a heading that is too long after a space, or after an address's dot or colon."""
    columns = max(1, width // small_width("0"))
    is_address = re.fullmatch(r"[0-9a-f]*([.:][0-9a-f]*){2,}", text)
    if not is_address:
        return list(wrap(text, font_for(text, LINE), width + 1)) if " " in text else [text]
    if narrow_dots_width(text) <= width:
        return [text]
    lines = []
    while len(text) > columns:
        end = max(text.rfind(separator, 0, columns) for separator in ".:") + 1 or columns
        lines.append(text[:end])
        text = text[end:]
    return [*lines, text]


def draw_line(cell: Image.Image, text: str, top: int, rows: int, is_centred: bool = False) -> None:
    """Write small or medium text. An IPv4 address that is a little too long gets narrow dots."""
    font = font_in(text, cell.width, rows)
    baseline = top + baseline_in(font, rows)
    is_address = re.fullmatch(r"[\d.]+", text)
    if not (is_address and narrow_dots_width(text) <= cell.width < font.width(text)):
        text = shortened(text, font, cell.width + 1)  # A character's last column is dark.
        write(cell, font, text, (cell.width - font.width(text)) // 2 if is_centred else 0, baseline)
        return
    x = 0
    for number in text.split("."):
        if x:
            cell.paste(255, (x - 2, baseline - 1, x - 1, baseline))
        write(cell, font, number, x, baseline)
        x += font.width(number) + 2


def line_rows(text: str) -> int:
    return BAND if needs_band(text) else LINE


def draw_lines(cell: Image.Image, lines: list[str], top: int, bottom: int) -> None:
    """Write small lines. If there are too many, the last that fits shows that it is cut off."""
    rows = line_rows("".join(lines))
    count = max(1, (bottom - top) // rows)
    for index, line in enumerate([*lines[:count - 1], " ".join(lines[count - 1:])]):
        draw_line(cell, line, top + index * rows, rows)
