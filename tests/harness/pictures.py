# SPDX-License-Identifier: GPL-2.0-only
"""Pictures for the tests, made with Pillow and nothing of the driver's."""

import random

from PIL import Image, ImageDraw, ImageFont

Size = tuple[int, int]

# Newer Pillow has another default font than the guests', and than the figures were taken with.
ImageDraw.ImageDraw.font = getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)()


def from_bits(size: Size, bits: bytes) -> Image.Image:
    """Make a picture from one byte for each pixel, where 1 is lit."""
    return Image.frombytes("1", size, bits, "raw", "1;8")


def to_bits(picture: Image.Image) -> bytes:
    return bytes(bool(level) for level in picture.getdata())


def encode(picture: Image.Image, depth: int = 32) -> bytes:
    """Encode a picture as /dev/fbN takes it."""
    if depth == 1:
        return bytes(picture.tobytes("raw", "1;R"))
    if depth == 16:
        return b"".join((r >> 3 << 11 | g >> 2 << 5 | b >> 3).to_bytes(2, "little")
                        for r, g, b in picture.convert("RGB").getdata())
    return bytes(picture.convert("RGB").tobytes("raw", "BGRX"))


def dark(size: Size = (128, 64)) -> Image.Image:
    return Image.new("1", size)


def noise(size: Size = (128, 64), seed: int = 0) -> Image.Image:
    """Return random pixels, in which any shift, flip or swap of rows is noticed."""
    return Image.frombytes("1", size, random.Random(seed).randbytes((size[0] + 7) // 8 * size[1]))


def ink(picture: Image.Image) -> tuple[Size, bytes]:
    """Return the lit part of a picture, which is the same wherever that part is."""
    cropped = picture.crop(picture.getbbox())
    return cropped.size, cropped.tobytes()


def pixels_hash(picture: Image.Image) -> int:
    """The hash in the emulator's event log."""
    return sum((i * i * 40503 + i) * 2654435761 | 1
               for i, lit in enumerate(picture.getdata()) if lit) & 0xffffffff


def console_text(font: bytes, size: Size, lines: list[str]) -> Image.Image:
    """What a console shows, given the output of `guest font`."""
    width, height, picture = font[0], font[1], dark(size)
    for row, line in enumerate(lines):
        for column, letter in enumerate(line):
            glyph = font[2 + 32 * ord(letter):][:height]
            picture.paste(Image.frombytes("1", (width, height), glyph),
                          (column * width, row * height))
    return picture


def photograph(picture: Image.Image, contrast: int = 255, scale: int = 4) -> Image.Image:
    """The panel, enlarged and tinted. The tint is an illustration, not a measurement."""
    glow = 0.25 + 0.75 * contrast / 255
    lit = tuple(round(channel * glow) for channel in (150, 225, 255))
    photo = Image.new("RGB", ((picture.width + 4) * scale, (picture.height + 4) * scale))
    draw = ImageDraw.Draw(photo)
    for index, on in enumerate(picture.getdata()):
        x, y = (index % picture.width + 2) * scale, (index // picture.width + 2) * scale
        draw.rectangle((x, y, x + scale - 2, y + scale - 2), lit if on else (16, 20, 26))
    return photo
