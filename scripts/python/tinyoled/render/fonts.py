# SPDX-License-Identifier: GPL-2.0-only
"""
Chooses a font for a text and a size, and draws one line in it.

A font's size is the height of its lines in pixels. Small sizes use bitmap fonts, which were drawn
for so few pixels. A character that the font lacks is taken from another typeface.
"""

from __future__ import annotations

import unicodedata
from functools import lru_cache
from itertools import chain
from typing import Iterator

from PIL import Image, ImageDraw

from . import typefaces
from .typefaces import Glyph, Typeface

# The bitmap fonts of each size. Spleen reads best, and X11's fonts have more characters.
BITMAP_FONTS = {12: ("spleen-6x12.pcf.gz", "6x12.pcf.gz"),
                8: ("spleen-5x8.pcf.gz", "5x8.pcf.gz"),
                6: ("4x6.pcf.gz",)}
SMALLEST_SIZE, SMALLEST_CHOSEN_SIZE = 6, 8

DEJAVU = ("DejaVuSansMono.ttf", "DejaVuSans.ttf")
DEJAVU_WIDTH = 0.6   # of a character in DejaVu Sans Mono, as a part of the font's size
BASELINE = 0.8       # of an outline font, as a part of the line's height
PILLOWS_OWN: Typeface = typefaces.PillowsTypeface()


def is_wide(char: str) -> bool:
    """Return whether a character takes two columns, as Chinese and Japanese ones do."""
    return unicodedata.east_asian_width(char) in "WF"


def needs_shaping(char: str) -> bool:
    """Return whether a character depends on its neighbours, as in Arabic, Hebrew or Hindi."""
    return (unicodedata.bidirectional(char) in ("R", "AL")
            or unicodedata.category(char).startswith("M"))


def bitmap_typefaces(size: int) -> Iterator[Typeface]:
    """Yield the installed bitmap fonts of the largest size that is not above this one."""
    fitting = max((height for height in BITMAP_FONTS if height <= size), default=SMALLEST_SIZE)
    yield from typefaces.installed(*BITMAP_FONTS[fitting], size=fitting)


def default_typeface(size: int) -> Typeface:
    """Return the first that is installed, in the order that suits the size."""
    outlines, bitmaps = typefaces.installed(DEJAVU[0]), bitmap_typefaces(size)
    if size > max(BITMAP_FONTS):
        return next(chain(outlines, bitmaps), PILLOWS_OWN)
    if size >= PILLOWS_OWN.smallest:
        return next(bitmaps, PILLOWS_OWN)
    return next(chain(bitmaps, outlines), PILLOWS_OWN)


class Font:
    """
    A typeface at one size, or the default one for None.

    `height` is that of a line, and `column` the width of a digit.
    """

    def __init__(self, typeface: Typeface | None, size: int) -> None:
        # A font of icons lacks letters, or draws them empty. The default typeface supplies them.
        self.icons = None if typeface and all(map(typeface.has, "0Aa.")) else typeface
        if self.icons or not typeface:
            typeface = default_typeface(size)
        self.typeface = typeface
        self.height, self.baseline = size, round(BASELINE * size)
        if typeface.bitmap_sizes:
            bitmap_size, scale = typeface.size_and_scale(size)
            self.height = max(size, bitmap_size)
            self.baseline = typeface.ascent(bitmap_size) * scale
        self.column = max(1, typeface.advance("0", size))
        self.space = typeface.advance(" ", size)
        self.is_monospaced = (self.space == self.column == typeface.advance("W", size)
                              and not self.icons)

    def fallbacks(self, char: str) -> Iterator[tuple[Typeface, int]]:
        """Yield the typefaces that may have a character, each with the size to draw it at."""
        yield self.typeface, self.height
        if SMALLEST_SIZE <= self.height <= max(BITMAP_FONTS):
            yield from ((typeface, self.height) for typeface in bitmap_typefaces(self.height))
        same_width = min(round(self.column / DEJAVU_WIDTH), self.height) + 1
        yield from ((typeface, same_width) for typeface in typefaces.installed(*DEJAVU))
        yield typefaces.typeface_with(char) or PILLOWS_OWN, self.height

    def source_of(self, char: str) -> tuple[Typeface, int] | None:
        if self.icons and self.icons.has(char):
            return self.icons, self.height
        if char.isascii():
            return self.typeface, self.height
        return next((source for source in self.fallbacks(char) if source[0].has(char)), None)

    def empty_box(self) -> Glyph:
        box = Image.new("1", (max(1, self.column - 1), max(1, self.baseline - 1)))
        ImageDraw.Draw(box).rectangle((0, 0, box.width - 1, box.height - 1), outline=255)
        return Glyph(box, 0, -box.height, self.column)

    @lru_cache(maxsize=512)
    def glyph(self, char: str) -> Glyph:
        if char == " ":
            return Glyph(Image.new("1", (0, 0)), 0, 0, self.space)
        source = self.source_of(char)
        glyph = source[0].draw(char, source[1]) if source else self.empty_box()
        if source and source[0] is self.typeface and not is_wide(char):
            return glyph

        # A borrowed glyph is kept inside the line, and in whole columns.
        lowest = self.height - self.baseline - glyph.image.height
        top = max(-self.baseline, min(glyph.top, lowest))
        advance = glyph.advance
        if self.is_monospaced:
            advance = self.column * max(1 + is_wide(char), -(-glyph.image.width // self.column))
        return Glyph(glyph.image, glyph.left + (advance - glyph.advance) // 2, top, advance)

    def width(self, text: str) -> int:
        if self.is_monospaced and text.isascii():  # This saves drawing each size that is tried.
            return self.column * len(text)
        return sum(self.glyph(char).advance for char in text)

    def draw(self, line: str) -> Glyph:
        """Draw a line of text, and crop it to its lit pixels."""
        # Pillow joins and orders such characters, but only if it gets the whole line in one font.
        if not line.isascii() and any(map(needs_shaping, line)):
            for typeface, size in self.fallbacks(next(filter(needs_shaping, line))):
                if all(map(typeface.has, line.replace(" ", ""))):
                    return typeface.draw(line, size)

        margin = self.height
        canvas = Image.new("1", (self.width(line) + 2 * margin, 3 * margin))
        pen, baseline = margin, 2 * margin
        for glyph in map(self.glyph, line):
            if glyph.image.width:
                canvas.paste(255, (pen + glyph.left, baseline + glyph.top), glyph.image)
            pen += glyph.advance
        box = canvas.getbbox() or (margin, baseline, margin, baseline)
        return Glyph(canvas.crop(box), box[0] - margin, box[1] - baseline, pen - margin)


cached_font = lru_cache(maxsize=32)(Font)


class FontChoice:
    """The fonts for one text. `warning` says why some characters cannot be shown, or is ''."""

    def __init__(self, text: str, name: str | None = None) -> None:
        self.typeface = typefaces.by_name(name) if name else None
        unusual = {char: typefaces.typeface_with(char) for char in dict.fromkeys(text)
                   if not self.is_in_usual_fonts(char)}
        others = [typeface for typeface in unusual.values() if typeface]
        self.warning = advice_on("".join(char for char in unusual if not unusual[char]))
        if "\N{REPLACEMENT CHARACTER}" in text:
            self.warning = "the text is not UTF-8; convert it, as with: iconv -f latin1 -t utf8"

        # Such characters cannot be read in the small sizes, and look best beside their own letters.
        self.smallest = max((typeface.smallest for typeface in others), default=0)
        self.typeface = self.typeface or next((other for other in others if other.has("0")), None)

    def is_in_usual_fonts(self, char: str) -> bool:
        return (PILLOWS_OWN.has(char) or bool(self.typeface and self.typeface.has(char))
                or any(typeface.has(char) for typeface in typefaces.installed(*DEJAVU)))

    def at(self, size: int) -> Font:
        return cached_font(self.typeface, max(size, self.smallest))

    def terminal_size(self) -> int:
        """Return the size for lines that keep coming: the smallest that reads well."""
        return self.typeface.smallest if self.typeface else SMALLEST_CHOSEN_SIZE

    def sizes(self, largest: int) -> list[int]:
        """Return the sizes that are worth trying, smallest first. There is always at least one."""
        if not self.typeface:
            sizes = [SMALLEST_CHOSEN_SIZE, *range(max(BITMAP_FONTS), largest + 1)]
        elif self.typeface.bitmap_sizes:
            sizes = sorted({size * scale for size in self.typeface.bitmap_sizes
                            for scale in range(1, max(1, largest // size) + 1)})
        else:
            sizes = list(range(SMALLEST_CHOSEN_SIZE, largest + 1))
        smallest = max(self.smallest, sizes[0] if sizes else SMALLEST_CHOSEN_SIZE)
        return [smallest, *(size for size in sizes if size > smallest)]


def advice_on(missing: str) -> str:
    """Return a warning about characters that no installed font has, or '' if there are none."""
    if not missing:
        return ""
    if not any(typefaces.installed(*DEJAVU)):
        advice = "sudo apt install fonts-dejavu-core fonts-unifont"
    elif not any(name.startswith("unifont") for name in typefaces.installed_files()):
        advice = "sudo apt install fonts-unifont"
    else:
        advice = "not even fonts-unifont has them, so try: sudo apt install fonts-noto-core"
    return f"no installed font has these characters: {missing[:10]}; {advice}"
