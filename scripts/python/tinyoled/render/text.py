# SPDX-License-Identifier: GPL-2.0-only
"""Lays text out on the panel: as large as it fits, or line by line as a terminal does."""

from __future__ import annotations

from itertools import islice
from typing import Callable, NamedTuple

from . import fonts
from .fonts import Font, FontChoice
from .layout import Layout, Row, place, vertical_extent
from .lines import plain_lines, without_margins, words, wrap
from .qr_code import draw_code, find_code_in_text, warning_of_code_in
from .size import Size
from .tables import has_columns, is_padded, narrowed, split_table

ALIGNMENTS = ("left", "center", "right")
LARGEST_FONT_SIZE = 256
LONGEST_TEXT = 2000  # characters; no panel shows more
MOST_TEXT_PIXELS = 12_000_000  # A large font gets fewer characters, to fit a Pi Zero's memory.

# A line that scrolls is no higher than this, so that several letters show at once.
LARGEST_SCROLLING_SIZE = 24
STANDING_SIZE = 12  # Beside a longer line, one that fits in this size does not scroll.


class Style(NamedTuple):
    """How the user wants the text. None leaves a choice to the layout."""

    font: str | None = None
    font_size: int | None = None
    align: str | None = None
    scroll: bool = False

    def check(self) -> None:
        if self.align not in (None, *ALIGNMENTS):
            raise ValueError(f"align is {self.align!r}; allowed: {', '.join(ALIGNMENTS)}")
        if self.font_size is not None and not (
                fonts.SMALLEST_SIZE <= self.font_size <= LARGEST_FONT_SIZE):
            raise ValueError(f"font_size is {self.font_size}; allowed: {fonts.SMALLEST_SIZE} to "
                             f"{LARGEST_FONT_SIZE}")

    def longest_text(self) -> int:
        return min(LONGEST_TEXT, MOST_TEXT_PIXELS // (self.font_size or 1) ** 2)


def wrapped(lines: list[str], font: Font, size: Size) -> list[str]:
    """Wrap lines to the width. Rows that are well below the panel are left out."""
    rows = (row for line in lines for row in wrap(line, font, size[0]))
    return list(islice(rows, size[1] // font.height + 2))


def largest_font(choice: FontChoice, sizes: list[int], fits: Callable[[Font], bool]) -> Font | None:
    """Find the largest size that fits by bisection, because each size takes long to try."""
    fitting, too_large = -1, len(sizes)
    while too_large - fitting > 1:
        middle = (fitting + too_large) // 2
        if fits(choice.at(sizes[middle])):
            fitting = middle
        else:
            too_large = middle
    return choice.at(sizes[fitting]) if fitting >= 0 else None


def choose_font_and_rows(lines: list[str], choice: FontChoice, size: Size,
                         style: Style) -> tuple[Font, list[str]]:
    """Return the largest font in which the lines fit, and the rows that they become in it."""
    width, height = size
    sizes = [style.font_size] if style.font_size else choice.sizes(height + 1)
    smallest = choice.at(sizes[0])

    def is_low_enough(rows: list[str], font: Font) -> bool:
        # Drawing is slow, and needed only in close cases. An accent may rise above its line.
        if (len(rows) - 1) * font.height >= height:
            return False
        if (len(rows) + (0 if "".join(rows).isascii() else 0.25)) * font.height <= height:
            return True
        top, bottom = vertical_extent(list(map(font.draw, rows)), font)
        return bottom - top <= height

    def is_narrow_enough(parts: list[str], font: Font) -> bool:
        return all(font.width(part) <= width for part in parts)

    if style.scroll:
        short = [line for line in sorted(lines, key=len)[:-1]
                 if is_narrow_enough([line], choice.at(STANDING_SIZE))]
        font = largest_font(choice, sizes, lambda font: (
            is_narrow_enough(short if font.height <= LARGEST_SCROLLING_SIZE else lines, font)
            and is_low_enough(lines, font)))
        return font or smallest, lines[:height]

    if has_columns(lines):
        lines = lines[:height // smallest.height + 2]
        for table in lines, narrowed(lines):
            if is_narrow_enough(table, smallest):
                font = largest_font(choice, sizes, lambda font: (
                    is_narrow_enough(table, font) and is_low_enough(table, font)))
                return font or smallest, table
        if rows := split_table(lines, width // smallest.column, height // smallest.height):
            return smallest, rows[:height]

    whole_words = [word.lstrip() for line in lines for word in words(line)]
    font = largest_font(choice, sizes, lambda font: (
        is_narrow_enough(whole_words, font) and is_low_enough(wrapped(lines, font, size), font)))
    # Some word has to be broken, which is worth doing only in the small sizes.
    font = font or largest_font(choice, sizes[:2], lambda font: (
        is_low_enough(wrapped(lines, font, size), font))) or smallest
    return font, wrapped(lines, font, size)


def characters_in(lines: list[str]) -> list[str]:
    return sorted("".join(lines).replace(" ", ""))


def fit_text(text: str, size: Size, style: Style = Style()) -> Layout:
    """Lay text out as large as it fits. If even the smallest font is too large, its end is lost."""
    style.check()
    # There is room for colour codes, which are removed first.
    head, rest = text[:8 * LONGEST_TEXT], text[8 * LONGEST_TEXT:]
    all_lines = without_margins(plain_lines(head))
    if code := find_code_in_text(all_lines):
        return Layout(size, [Row(draw_code(code, size), 0, 0)], FontChoice("").at(size[1]))
    lines = "\n".join(all_lines)[:style.longest_text()].split("\n")
    choice = FontChoice("".join(lines), style.font)
    font, rows = choose_font_and_rows(lines, choice, size, style)

    glyphs = list(map(font.draw, rows))
    first, last = vertical_extent(glyphs, font)
    if len(rows) > 1 and font.typeface.bitmap_sizes and len(rows) * font.height <= size[1]:
        # Eight rows then lie on the chip's pages, and none is cut by a panel's yellow band.
        first, last = 0, len(rows) * font.height
    top = (size[1] - first - last) // 2 if last - first <= size[1] else max(0, -first)
    placed = place(glyphs, font, size[0], top, style.align or "center", style.scroll,
                   has_columns(lines))
    return Layout(size, placed, font, warning_of_code_in(head) or choice.warning,
                  is_cut=bool(rest.strip()) or characters_in(rows) != characters_in(all_lines))


def newest_lines(text: str, size: Size, style: Style = Style()) -> Layout:
    """Lay out the end of a text from the top down, in a font that does not depend on its length."""
    plain_choice = FontChoice("", style.font)
    font = plain_choice.at(style.font_size or plain_choice.terminal_size())
    last_lines = text.removesuffix("\n").split("\n")[-max(1, size[1] // font.height):]
    lines = [plain_lines(line)[0][-style.longest_text():] for line in last_lines]

    # The lines that can show may have characters that need a larger font.
    choice = FontChoice("".join(lines), style.font)
    font = choice.at(style.font_size or choice.terminal_size())

    row_count = max(1, size[1] // font.height)
    rows: list[str] = []
    while lines and len(rows) < row_count:
        rows[:0] = [lines.pop()] if style.scroll else wrap(lines.pop(), font, size[0])
    rows = rows[-row_count:]
    placed = place(list(map(font.draw, rows)), font, size[0], 0, style.align or "left",
                   style.scroll, is_padded(rows))
    # Older lines are meant to go, but the newest one should be seen whole.
    newest = characters_in(plain_lines(last_lines[-1]))
    return Layout(size, placed, font, warning_of_code_in(text[-LONGEST_TEXT:]) or choice.warning,
                  is_cut=len(newest) > len(characters_in(rows)))
