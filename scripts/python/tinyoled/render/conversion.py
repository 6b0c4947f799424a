# SPDX-License-Identifier: GPL-2.0-only
"""
Decides which pixels are lit, exactly as the driver's picture/convert.c does.

Previews and screenshots need that. Tests compare each conversion with the emulated display.
"""

from __future__ import annotations

from PIL import Image, ImageChops

from .monochrome import at_least, brightest_channel


def luminance(colours: Image.Image) -> Image.Image:
    """Pillow rounds and the driver rounds down, for which the last number makes up."""
    return colours.convert("L", (0.3, 0.6, 0.1, -0.45))


def bayer_rank(x: int, y: int) -> int:
    rank = 0
    for bit in range(3):
        rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1
    return rank


def ordered(levels: Image.Image, threshold: int) -> Image.Image:
    matrix = [bytes(min(255, max(1, 4 * bayer_rank(x, y) + threshold - 126)) for x in range(8))
              for y in range(8)]
    limits = b"".join((matrix[y % 8] * levels.width)[:levels.width] for y in range(levels.height))
    too_dark = ImageChops.subtract(Image.frombytes("L", levels.size, limits), levels)
    return ImageChops.invert(at_least(too_dark, 1))


def diffused(levels: Image.Image, threshold: int) -> Image.Image:
    """Errors are in sixteenths, and errors[x + 1] belongs to pixel x."""
    pixels, width = bytearray(levels.tobytes()), levels.width
    errors = [0] * (width + 2)
    for start in range(0, len(pixels), width):
        below, error = [0] * (width + 2), 0
        for x in range(width):
            level = pixels[start + x] + int((7 * error + errors[x + 1]) / 16)
            pixels[start + x] = 255 if level >= threshold else 0
            error = level - pixels[start + x]
            below[x] += 3 * error
            below[x + 1] += 5 * error
            below[x + 2] += error
        errors = below
    return Image.frombytes("L", levels.size, bytes(pixels))


def lit_pixels(image: Image.Image, conversion: str = "brightest",
               threshold: int = 128) -> Image.Image:
    """Return an image of any mode in mode 1. The defaults are the driver's."""
    colours = image.convert("RGB")
    levels = brightest_channel(colours) if conversion == "brightest" else luminance(colours)
    method = {"ordered": ordered, "diffusion": diffused}.get(conversion, at_least)
    return method(levels, threshold).convert("1")
