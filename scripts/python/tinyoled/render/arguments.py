# SPDX-License-Identifier: GPL-2.0-only
"""Lays out the text that a Python program passes, in whichever types it has it."""

from __future__ import annotations

import os
import warnings
from functools import lru_cache
from typing import TYPE_CHECKING

from .layout import Layout
from .size import Size
from .text import Style, fit_text

if TYPE_CHECKING:
    from typing import Union

    from PIL.ImageFont import FreeTypeFont

    FontName = Union[str, os.PathLike[str], FreeTypeFont, None]

# A program draws the same few texts in frame after frame.
cached_layout = lru_cache(maxsize=64)(fit_text)


def lay_out(text: object, size: Size, font: FontName, font_size: float | None, align: str | None,
            scroll: bool = False) -> Layout:
    """Warnings name the line that has called our caller, which is in the user's program."""
    if isinstance(text, (bytes, bytearray)):
        text = text.decode(errors="replace")
    font_name = str(getattr(font, "path", font)) if font else None  # Pillow's fonts have a path.
    style = Style(font_name, None if font_size is None else round(font_size), align, scroll)
    layout = cached_layout(str(text), size, style)
    for warning in layout.warnings:
        warnings.warn(warning, stacklevel=3)
    return layout
