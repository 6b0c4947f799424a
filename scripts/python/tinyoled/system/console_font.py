# SPDX-License-Identifier: GPL-2.0-only
"""
Reads console fonts in the PSF format, and loads them into a text console.

setfont would load them too. But it cannot say beforehand whether a font fits the panel, and it
would leave the default font's empty glyphs in use, so that accented letters vanish.
"""

from __future__ import annotations

import array
import fcntl
import gzip
import struct
import unicodedata
import zlib
from pathlib import Path
from typing import NamedTuple

from ..problem import Problem

FOLDERS = [Path("/usr/share/consolefonts"), Path("/usr/share/kbd/consolefonts")]
SUFFIXES = ["", ".psfu.gz", ".psf.gz", ".psfu", ".psf"]
LARGEST_FILE = 1 << 20

PSF1_MAGIC, PSF1_HAS_512_GLYPHS, PSF1_HAS_TABLE = b"\x36\x04", 0x01, 0x06
PSF2_MAGIC, PSF2_HAS_TABLE = b"\x72\xb5\x4a\x86", 0x01

KDFONTOP, KD_FONT_OP_SET, KD_FONT_OP_GET, KD_FONT_OP_SET_DEFAULT = 0x4b72, 0, 1, 2
GIO_UNIMAP, PIO_UNIMAP, PIO_UNIMAPCLR = 0x4b66, 0x4b67, 0x4b68
MOST_CHARACTERS = 0xffff
FONT_OP = "5IP"  # struct console_font_op: operation, flags, width, height, glyph count, glyphs
LARGEST_SIDE, MOST_GLYPHS = 32, 512  # The kernel takes every glyph padded to this height.

# The kernel's own fonts, and those that have no table, are in the order of code page 437.
CODE_PAGE_437 = {**{bytes([code]).decode("cp437"): code for code in range(32, 256)},
                 "\N{REPLACEMENT CHARACTER}": 0xfe}


class ConsoleFont(NamedTuple):
    """`characters` has the number of each character's glyph."""

    path: Path
    width: int
    height: int
    glyphs: list[bytes]
    characters: dict[str, int]


def find(name: str) -> Path | None:
    """Return a font file, given its path or a name as setfont takes it."""
    paths = [Path(name), *(folder / (name + suffix) for folder in FOLDERS for suffix in SUFFIXES)]
    return next((path for path in paths if path.is_file()), None)


def without_empty_glyphs(characters: dict[str, int], glyphs: list[bytes]) -> dict[str, int]:
    """
    Spleen's smallest font has empty glyphs for most characters beyond ASCII. Show such a character
    as its letter without the accent, or as a question mark, so that it does not vanish.
    """
    drawn = {char: glyph for char, glyph in characters.items()
             if any(glyphs[glyph]) or char.isspace()}
    substitute = drawn.get("?", 0)
    return {char: drawn.get(char, drawn.get(unicodedata.normalize("NFKD", char)[0].strip(),
                                            substitute)) for char in characters}


def parse(path: Path, data: bytes) -> ConsoleFont:
    """Raise ValueError or struct.error if the data is not a PSF font, of version 1 or 2."""
    if data.startswith(PSF1_MAGIC):
        mode, height = struct.unpack_from("BB", data, 2)
        start, width, count = 4, 8, 512 if mode & PSF1_HAS_512_GLYPHS else 256
        has_table = mode & PSF1_HAS_TABLE
    elif data.startswith(PSF2_MAGIC):
        start, flags, count, _, height, width = struct.unpack_from("<6I", data, 8)
        has_table = flags & PSF2_HAS_TABLE
    else:
        raise ValueError
    if not (0 < width <= LARGEST_SIDE and 0 < height <= LARGEST_SIDE and 0 < count <= MOST_GLYPHS):
        raise Problem(f"{path} has {count} glyphs of {width}x{height} pixels; the console takes up "
                      f"to {MOST_GLYPHS}, of up to {LARGEST_SIDE}x{LARGEST_SIDE}")

    size = height * ((width + 7) // 8)
    glyphs = list(struct.unpack_from(f"{size}s" * count, data, start))
    # Each entry lists a glyph's characters, and then sequences, which the console cannot use.
    table = data[start + count * size:]
    if not has_table:
        return ConsoleFont(path, width, height, glyphs, CODE_PAGE_437)
    if data.startswith(PSF1_MAGIC):
        entries = [entry.partition("\ufffe")[0]
                   for entry in table.decode("utf-16-le", "replace").split("\uffff")]
    else:
        entries = [entry.partition(b"\xfe")[0].decode() for entry in table.split(b"\xff")]
    characters = {char: glyph for glyph, entry in enumerate(entries[:count]) for char in entry
                  if char <= "\uffff"}
    return ConsoleFont(path, width, height, glyphs, without_empty_glyphs(characters, glyphs))


def read(path: Path) -> ConsoleFont:
    with open(path, "rb") as file:
        is_compressed = file.peek(2).startswith(b"\x1f\x8b")
        try:
            return parse(path, (gzip.GzipFile(fileobj=file) if is_compressed else file)
                         .read(LARGEST_FILE))
        except (ValueError, struct.error, EOFError, gzip.BadGzipFile, zlib.error):
            raise Problem(f"{path} is not a console font in the PSF format, like those in "
                          f"{FOLDERS[0]}") from None


def set_characters(tty: int, characters: dict[str, int]) -> None:
    pairs = array.array("H", [number for char, glyph in characters.items()
                              for number in (ord(char), glyph)])
    fcntl.ioctl(tty, PIO_UNIMAPCLR, bytes(6))
    fcntl.ioctl(tty, PIO_UNIMAP, struct.pack("HP", len(characters), pairs.buffer_info()[0]))


def load(tty: int, font: ConsoleFont) -> None:
    # The framebuffer console takes only these two numbers of glyphs.
    count = 256 if len(font.glyphs) <= 256 else MOST_GLYPHS
    size = LARGEST_SIDE * ((font.width + 7) // 8)
    data = array.array("B", b"".join(glyph.ljust(size, b"\0") for glyph in font.glyphs)
                       .ljust(count * size, b"\0"))
    fcntl.ioctl(tty, KDFONTOP, struct.pack(FONT_OP, KD_FONT_OP_SET, 0, font.width, font.height,
                                           count, data.buffer_info()[0]))
    set_characters(tty, font.characters)


def load_default(tty: int) -> None:
    """Load the kernel's default font, which it chooses by the size of the console's screen."""
    fcntl.ioctl(tty, KDFONTOP, struct.pack(FONT_OP, KD_FONT_OP_SET_DEFAULT, *[0] * 5))
    set_characters(tty, CODE_PAGE_437)


def current(tty: int) -> ConsoleFont:
    """Return the font that a console has, so that it can be loaded again."""
    data = array.array("B", bytes(MOST_GLYPHS * LARGEST_SIDE * LARGEST_SIDE // 8))
    request = struct.pack(FONT_OP, KD_FONT_OP_GET, 0, LARGEST_SIDE, LARGEST_SIDE, MOST_GLYPHS,
                          data.buffer_info()[0])
    width, height, count = struct.unpack(FONT_OP, fcntl.ioctl(tty, KDFONTOP, request))[2:5]
    glyphs = struct.unpack_from(f"{LARGEST_SIDE * ((width + 7) // 8)}s" * count, data)

    pairs = array.array("H", bytes(4 * MOST_CHARACTERS))
    request = struct.pack("HP", MOST_CHARACTERS, pairs.buffer_info()[0])
    count = struct.unpack("HP", fcntl.ioctl(tty, GIO_UNIMAP, request))[0]
    characters = dict(zip(map(chr, pairs[:2 * count:2]), pairs[1::2]))
    return ConsoleFont(Path(), width, height, list(glyphs), characters)


def current_size(tty: int) -> tuple[int, int]:
    """Return the width and height of the console's glyphs."""
    reply = fcntl.ioctl(tty, KDFONTOP, struct.pack(FONT_OP, KD_FONT_OP_GET, 0, LARGEST_SIDE,
                                                   LARGEST_SIDE, 0, 0))
    width, height = struct.unpack(FONT_OP, reply)[2:4]
    return width, height
