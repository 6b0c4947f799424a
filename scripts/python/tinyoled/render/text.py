# SPDX-License-Identifier: GPL-2.0-only
"""Renders text as large as it fits, for `tinyoled say`."""

from __future__ import annotations

import textwrap
from typing import Any, Iterator

from PIL import Image, ImageDraw, ImageFont

SMALLEST_OUTLINE_FONT = 11


def candidate_fonts(height: int) -> Iterator[tuple[Any, int]]:
    """
    Yield fonts from the largest down, each with the factor by which to enlarge it.

    If DejaVu is not installed, Pillow's built-in bitmap font is enlarged instead.
    """
    own = getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)()
    try:
        for size in range(height, SMALLEST_OUTLINE_FONT - 1, -1):
            yield ImageFont.truetype("DejaVuSansMono.ttf", size), 1
    except OSError:
        yield from ((own, scale) for scale in range(height // 8, 1, -1))
    yield own, 1


def render_wrapped(font: Any, text: str, width: int, break_words: bool) -> Image.Image:
    """Render text wrapped to a width, and crop it. A long unbroken word makes the result wider."""
    if not isinstance(font, ImageFont.FreeTypeFont):
        text = text.encode("latin-1", "replace").decode("latin-1")
    ruler = ImageDraw.Draw(Image.new("1", (1, 1)))
    columns = max(1, int(width // ruler.textlength("M", font)))
    text = "\n".join(textwrap.fill(line, columns, break_long_words=break_words)
                     for line in text.splitlines())
    right, bottom = ruler.multiline_textbbox((0, 0), text, font, spacing=1, align="center")[2:]
    image = Image.new("1", (int(right) + 1, int(bottom) + 1))
    ImageDraw.Draw(image).multiline_text((0, 0), text, 255, font, spacing=1, align="center")
    return image.crop(image.getbbox())


def render_text(text: str, size: tuple[int, int]) -> Image.Image:
    """
    Render text as large as it fits. If even the smallest font is too large, its end is cut off.
    """
    text = text.strip()[:2000]
    for font, scale in candidate_fonts(size[1]):
        lettering = render_wrapped(font, text, size[0] // scale, break_words=False)
        if lettering.width * scale <= size[0] and lettering.height * scale <= size[1]:
            lettering = lettering.resize((lettering.width * scale, lettering.height * scale))
            break
    else:
        lettering = render_wrapped(font, text, size[0], break_words=True)

    image = Image.new("1", size)
    image.paste(lettering,
                ((size[0] - lettering.width) // 2, max(0, (size[1] - lettering.height) // 2)))
    return image
