# SPDX-License-Identifier: GPL-2.0-only
"""
Finds the installed font files, and draws their glyphs.

A typeface is one font file. fonts.py combines typefaces into a font of one size.

fontconfig is no help here: Debian sets it up to hide bitmap fonts, and small text needs those.
"""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any, Iterator, NamedTuple

from PIL import Image, ImageDraw, ImageFont

from ..problem import Problem

# Where several files have one name, the first of these wins. Spleen's .otf files come last, because
# they are only outlines of its bitmaps.
SUFFIXES = ("", ".ttf", ".ttc", ".otb", ".pcf.gz", ".pcf", ".bdf", ".otf")
OUTLINE_SUFFIXES = (".ttf", ".ttc", ".otf")
USUAL_FOLDERS = ("truetype/dejavu", "X11/misc")

# Unifont is a bitmap font of 16 pixels, even where its file holds outlines.
UNIFONT_SIZE = 16
LARGEST_BITMAP = 64
SMALLEST_READABLE_OUTLINE = 13
NEVER_A_CHARACTER = "\U0010ffff"
RULER = ImageDraw.Draw(Image.new("1", (0, 0)))


class Glyph(NamedTuple):
    """The picture of some text. Its offsets count from the pen, which is on the baseline."""

    image: Image.Image
    left: int
    top: int
    advance: int


@lru_cache(maxsize=32)
def open_font(path: str, size: int) -> Any:
    # ImageFont.truetype() would search all folders for the name whenever this fails.
    return ImageFont.FreeTypeFont(path, size)


@lru_cache(maxsize=1)
def open_pillows_font() -> Any:
    return getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)()


class Typeface:
    """A font file. `bitmap_sizes` are the only sizes that it has, or are empty for outlines."""

    def __init__(self, path: str, bitmap_sizes: tuple[int, ...] = ()) -> None:
        self.path = path
        self.bitmap_sizes = bitmap_sizes
        self.smallest = min(bitmap_sizes, default=SMALLEST_READABLE_OUTLINE)

    def open(self, size: int) -> Any:
        return open_font(self.path, size)

    def ascent(self, size: int) -> int:
        return int(self.open(size).getmetrics()[0])

    def size_and_scale(self, height: int) -> tuple[int, int]:
        """Return the size to open for lines of this height, and the factor to enlarge it by."""
        choices = [(size, max(1, height // size)) for size in self.bitmap_sizes
                   if size <= max(height, self.smallest)]
        # An outline font leaves one row between the lines.
        return max(choices, key=lambda choice: (choice[0] * choice[1], choice[0]),
                   default=(height - 1, 1))

    def advance(self, text: str, height: int) -> int:
        size, scale = self.size_and_scale(height)
        return scale * int(round(RULER.textlength(text, self.open(size))))

    def draw(self, text: str, height: int) -> Glyph:
        size, scale = self.size_and_scale(height)
        advance = self.advance(text, height)
        canvas = Image.new("1", (advance // scale + 2 * size, 3 * size))
        ImageDraw.Draw(canvas).text((size, size // 2), text, 255, self.open(size))
        left, top, right, bottom = canvas.getbbox() or (0, 0, 0, 0)
        image = canvas.crop((left, top, right, bottom))
        if scale > 1 and right:
            image = image.resize((image.width * scale, image.height * scale))
        return Glyph(image, (left - size) * scale, (top - size // 2 - self.ascent(size)) * scale,
                     advance)

    @lru_cache(maxsize=4096)
    def has(self, char: str) -> bool:
        """
        Return whether it has a glyph for a character, which Pillow has no call for.

        A font draws the same sign for all that it lacks. Spleen leaves some glyphs empty instead.
        """
        glyph = self.sample(char)
        return bool(glyph.image.width) and glyph != self.sample(NEVER_A_CHARACTER)

    @lru_cache(maxsize=32)
    def sample(self, char: str) -> Glyph:
        return self.draw(char, self.smallest)


class PillowsTypeface(Typeface):
    """The font that is built into Pillow, for a machine on which no other is installed."""

    def __init__(self) -> None:
        super().__init__("", (11,))

    def open(self, size: int) -> Any:
        return open_pillows_font()

    def ascent(self, size: int) -> int:
        return 9

    @lru_cache(maxsize=256)
    def has(self, char: str) -> bool:
        return ord(char) < 256


def font_folders() -> list[str]:
    """Return the user's folder of fonts, and then the system's."""
    data_folders = [os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"),
                    *(os.environ.get("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")]
    return [f"{folder}/fonts" for folder in data_folders]


@lru_cache(maxsize=None)
def installed_files() -> dict[str, str]:
    """Return the path of every installed font file, by its name in lower case."""
    return {name.lower(): f"{folder}/{name}" for top in reversed(font_folders())
            for folder, _, names in os.walk(top) for name in names}


@lru_cache(maxsize=None)
def find_file(name: str) -> str | None:
    """Look first where Debian has the usual fonts, because a desktop has thousands of others."""
    likely = (f"{top}/{folder}/{name}" for top in font_folders() for folder in USUAL_FOLDERS)
    found = next((path for path in likely if os.path.isfile(path)), None)
    return found or installed_files().get(name.lower())


def opens_at(path: str, size: int) -> bool:
    try:
        open_font(path, size)
    except OSError:
        return False
    return True


@lru_cache(maxsize=None)
def load(path: str, size: int = 0) -> Typeface | None:
    """Return None if the file is no font. A bitmap font loads faster if its size is given."""
    if os.path.basename(path).lower().startswith("unifont"):
        size = UNIFONT_SIZE
    if size:
        return Typeface(path, (size,)) if opens_at(path, size) else None
    if opens_at(path, LARGEST_BITMAP + 1):
        return Typeface(path)
    sizes = tuple(size for size in range(1, LARGEST_BITMAP + 1) if opens_at(path, size))
    return Typeface(path, sizes) if sizes else None


def installed(*names: str, size: int = 0) -> Iterator[Typeface]:
    """Yield those of the named font files that are installed."""
    for name in names:
        if (path := find_file(name)) and (typeface := load(path, size)):
            yield typeface


def by_name(name: str) -> Typeface:
    """Return the typeface in a file, or the installed one with a name such as 'DejaVu Sans'."""
    paths = [name] if os.path.isfile(name) else [
        installed_files().get(spelling.lower() + suffix, "")
        for spelling in (name, name.replace(" ", "")) for suffix in SUFFIXES]
    path = next(filter(None, paths), None)
    if not path:
        raise Problem(f"there is no font called {name}; give a font file, or the name of one in "
                      "/usr/share/fonts, such as DejaVuSans-Bold or spleen-8x16")
    typeface = load(path)
    if not typeface:
        raise Problem(f"{path} is not a TrueType, OpenType, PCF or BDF font")
    return typeface


class Search:
    """Looks through all installed fonts for the characters that the usual ones lack."""

    # Opening every font is slow, so the search gives up after so many characters that none has.
    FAILURES_ALLOWED = 8

    def __init__(self) -> None:
        self.useful: list[Typeface] = []
        self.not_found: set[str] = set()

    def candidates(self) -> Iterator[Typeface]:
        yield from installed("unifont.otf", "unifont.ttf", "unifont.pcf.gz", "unifont_upper.otf",
                             "unifont_upper.ttf")
        if len(self.not_found) < self.FAILURES_ALLOWED:
            # Unifont's other files draw a sign for every character, even for unassigned ones.
            names = [name for name in installed_files()
                     if name.endswith(OUTLINE_SUFFIXES) and not name.startswith("unifont")]
            yield from installed(*sorted(names, key=lambda name: ("regular" not in name, name)))
        yield from installed("6x12.pcf.gz", size=12)

    def typeface_with(self, char: str) -> Typeface | None:
        if char in self.not_found:
            return None
        found = next((typeface for typefaces in (self.useful, self.candidates())
                      for typeface in typefaces if typeface.has(char)), None)
        if found and found not in self.useful:
            self.useful.append(found)
        if not found and len(self.not_found) < self.FAILURES_ALLOWED:
            self.not_found.add(char)
        return found


typeface_with = Search().typeface_with
