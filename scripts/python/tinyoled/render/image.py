# SPDX-License-Identifier: GPL-2.0-only
"""Loads an image file and fits it to the panel, for `tinyoled show`."""

from __future__ import annotations

from pathlib import Path

from PIL import Image, ImageOps, ImageSequence

from ..problem import Problem


def fit_image(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    """Scale an image to fit the size, centre it on black, and dither it to one bit a pixel."""
    colours = image.convert("RGBA")
    grey = Image.alpha_composite(Image.new("RGBA", image.size, "black"), colours).convert("L")
    return ImageOps.pad(grey, size).convert("1")


def load_frames(path: Path, size: tuple[int, int]) -> list[tuple[Image.Image, float]]:
    """
    Return each frame of an image file, fitted to the size, with its duration in seconds.

    A GIF frame without a usable duration gets 0.1 seconds, as it does in web browsers.
    """
    try:
        with Image.open(path) as file:
            return [(fit_image(ImageOps.exif_transpose(frame), size),
                     delay / 1000 if (delay := frame.info.get("duration", 0)) > 10 else 0.1)
                    for frame in ImageSequence.Iterator(file)]
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        reason = getattr(error, "strerror", None) or "it is not a picture that Pillow can read"
        raise Problem(f"{path}: {reason}") from None
