# SPDX-License-Identifier: GPL-2.0-only
"""Encodes pictures in the pixel formats of the panel's framebuffer: 32, 16 or 1 bits a pixel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Sequence

if TYPE_CHECKING:
    from PIL.Image import Image


def encode_image(image: Image, depth: int) -> bytes:
    """Encode a Pillow image of any mode as XRGB8888, RGB565 or one bit a pixel."""
    if depth == 32:
        return bytes(image.convert("RGB").tobytes("raw", "BGRX"))
    if depth == 1:
        return bytes(image.convert("L").point(lambda level: 255 if level > 127 else 0, "1")
                     .tobytes("raw", "1;R"))

    from PIL import Image, ImageChops
    red, green, blue = image.convert("RGB").split()
    low = ImageChops.add(green.point(lambda g: g << 3 & 0xe0), blue.point(lambda b: b >> 3))
    high = ImageChops.add(red.point(lambda r: r & 0xf8), green.point(lambda g: g >> 5))
    return bytes(Image.merge("LA", (low, high)).tobytes())


def decode_image(frame: bytes, size: tuple[int, int], layout: str) -> Image:
    """`layout` is Pillow's name for the pixels: BGRX, BGR;16, or 1 or 1;R for single bits."""
    from PIL import Image

    image = Image.frombytes("1" if layout.startswith("1") else "RGB", size, frame, "raw", layout)
    if layout != "BGR;16":
        return image
    # The driver widens five or six bits by repeating the top ones, and Pillow by scaling them.
    five = [level & 0xf8 | level >> 5 for level in range(256)]
    six = [level & 0xfc | level >> 6 for level in range(256)]
    return image.point(five + six + five)


def encode_rows(rows: Sequence[Sequence[int]], depth: int) -> bytes:
    """Encode rows of pixels that are each 0 or 1. This needs no Pillow."""
    if depth == 1:
        return b"".join(sum(lit << x for x, lit in enumerate(row)).to_bytes(
            (len(row) + 7) // 8, "little") for row in rows)
    dark, lit = bytes(depth // 8), b"\xff" * (depth // 8)
    return b"".join(map(bytes, rows)).replace(b"\0", dark).replace(b"\1", lit)
