# SPDX-License-Identifier: GPL-2.0-only
"""
Fits a colour picture to the panel, and decides which of its pixels are lit.

A photograph is dithered, so that its greys show. A drawing, such as a logo or an icon, would fall
apart into dots that way, so it gets a threshold, and any colour counts as much as white.
"""

from __future__ import annotations

from typing import NamedTuple

from PIL import Image, ImageChops, ImageFilter, ImageOps, ImageStat

from .qr_code import LARGEST_WITH_BORDER, draw_code, find_code
from .size import Size

Colour = tuple[int, int, int]

# Pillow's resampling filters, by number because their names have moved between its versions.
NEAREST, BICUBIC, BOX = 0, 3, 4

# A picture is a drawing if so few colours cover this much of it.
DRAWING_COLOURS, DRAWING_SHARE = 8, 0.8
# Channels up to DARK count as black, and from LIGHT on as white.
DARK, LIGHT = 64, 192
# With this much of it transparent, a picture is a shape that has been cut out.
CUT_OUT_SHARE = 0.1
# With this much of it rough, a dark shape is a photograph and not a logo.
TEXTURE_SHARE = 0.3
SAMPLE_SIDE = 96
OUTLINE_PIXELS = 2  # the width, on the panel, up to which a dark line counts as an outline


class Conversion(NamedTuple):
    """What the user asked for. With neither `dither` nor `threshold`, the picture decides."""

    dither: bool = False
    threshold: int | None = None
    invert: bool = False


def at_least(levels: Image.Image, lowest: int) -> Image.Image:
    """Return a mask that is 255 where the level is at least this, and 0 elsewhere."""
    return levels.point([0] * lowest + [255] * (256 - lowest))


def count(mask: Image.Image) -> int:
    return int(mask.histogram()[255])


def brightest_channel(colours: Image.Image) -> Image.Image:
    red, green, blue = colours.split()[:3]
    return ImageChops.lighter(red, ImageChops.lighter(green, blue))


def flattened(picture: Image.Image, background: str = "black") -> Image.Image:
    below = Image.new("RGBA", picture.size, background)
    return Image.alpha_composite(below, picture).convert("RGB")


def sample_of(picture: Image.Image) -> Image.Image:
    """Return enough of a picture's pixels to judge it by."""
    return picture.resize(tuple(min(side, SAMPLE_SIDE) for side in picture.size), NEAREST)


def brightness_of(picture: Image.Image) -> Image.Image:
    """A shape that is all black has no brightness to go by, so its opacity stands in."""
    levels = flattened(picture).convert("L")
    return picture.getchannel("A") if not levels.getbbox() and is_cut_out(picture) else levels


def made_opaque(picture: Image.Image) -> Image.Image:
    """Strengthen a picture that is see-through everywhere, such as a watermark."""
    most = picture.getchannel("A").getextrema()[1] or 255
    stronger = [min(255, level * 255 // most) for level in range(256)]
    return picture.point([*range(256)] * 3 + stronger)


def main_colours(picture: Image.Image) -> list[tuple[float, Colour]]:
    """Return the commonest colours of the opaque pixels, each after its share of them."""
    sample = sample_of(picture)
    # The two lowest bits are dropped, because they hold the noise of JPEG.
    sample = sample.point([level & 0xfc | level >> 6 for level in range(256)] * 3
                          + [0] * 128 + [255] * 128)
    counts = [(pixels, colour[:3]) for pixels, colour in sample.getcolors(SAMPLE_SIDE ** 2)
              if colour[3]]
    total = sum(pixels for pixels, _ in counts)
    return [(pixels / total, colour) for pixels, colour in sorted(counts)[::-1][:DRAWING_COLOURS]]


def is_cut_out(picture: Image.Image) -> bool:
    alpha = picture.getchannel("A")
    clear = sum(alpha.histogram()[:128]) / (picture.width * picture.height)
    return bool(clear >= CUT_OUT_SHARE or clear and len(main_colours(picture)) == 1)


def has_texture(picture: Image.Image) -> bool:
    """Return whether many opaque pixels stand out from their neighbours, as in a photograph."""
    sample = sample_of(picture)
    inside = at_least(sample.getchannel("A").filter(ImageFilter.MinFilter(3)), 255)
    levels = flattened(sample).convert("L")
    rough = at_least(ImageChops.difference(levels, levels.filter(ImageFilter.BoxBlur(1))), 2)
    return count(ImageChops.darker(rough, inside)) > TEXTURE_SHARE * count(inside)


def is_drawing(picture: Image.Image) -> bool:
    colours = main_colours(picture)
    is_flat = sum(share for share, _ in colours) >= DRAWING_SHARE
    if is_cut_out(picture):
        # A dark logo with a gradient has many colours, but dithering would leave little of it.
        levels = flattened(picture).convert("L").histogram()
        return is_flat or sum(levels[128:]) < 0.05 * sum(levels[1:]) and not has_texture(picture)
    # Large areas of plain grey are meant to be seen as grey.
    grey = sum(share for share, colour in colours if DARK < min(colour) and max(colour) < LIGHT
               and max(colour) - min(colour) < DARK // 2)
    return is_flat and grey < 0.25


def border_of(picture: Image.Image) -> Image.Image:
    """Return a mask of a picture's outermost pixels."""
    mask = Image.new("L", picture.size, 255)
    mask.paste(0, (1, 1, max(1, picture.width - 1), max(1, picture.height - 1)))
    return mask


def near(mask: Image.Image, distance: int) -> Image.Image:
    return at_least(mask.filter(ImageFilter.BoxBlur(distance)), 1)


def shape_of(picture: Image.Image, scale: float) -> Image.Image:
    """
    Return how much of each pixel a cut-out drawing covers, whatever its colours.

    Its black or white parts stay dark if they are details: inside the rest, or a thin outline.
    """
    alpha = picture.getchannel("A")
    shape = at_least(alpha, 128)
    black = ImageChops.invert(at_least(brightest_channel(picture), DARK))
    white = ImageChops.invert(at_least(brightest_channel(ImageChops.invert(picture)), DARK))
    for colour in black, white:
        part, rest = ImageChops.darker(shape, colour), ImageChops.subtract(shape, colour)
        if count(rest) < 0.1 * count(shape):
            continue
        edge = ImageChops.darker(shape, near(ImageChops.invert(shape), 1))
        is_inside = count(ImageChops.darker(part, edge)) < 0.02 * count(edge)
        beside_rest = near(rest, max(1, round(OUTLINE_PIXELS / scale)))
        is_outline = count(ImageChops.darker(part, beside_rest)) > 0.75 * count(part)
        if is_inside or colour is black and is_outline:
            shape, alpha = rest, ImageChops.subtract(alpha, colour)
    return alpha


def difference_from_background(picture: Image.Image) -> tuple[Image.Image, bool]:
    """
    Return how far each pixel of an opaque drawing is from its background, from 0 to 255, and
    whether that background is lighter than what is drawn on it.
    """
    colours = flattened(picture)
    background = Image.new("RGB", picture.size, main_colours(colours.convert("RGBA"))[0][1])
    distance = brightest_channel(ImageChops.difference(colours, background))
    farthest = distance.getextrema()[1]
    if farthest < DARK // 2:  # It has only one colour.
        return Image.new("L", picture.size), max(background.getpixel((0, 0))) >= 128

    drawn = at_least(distance, farthest // 2)
    is_lighter = (background.convert("L").getpixel((0, 0))
                  > ImageStat.Stat(colours.convert("L"), drawn).mean[0])
    # A muted colour counts in full too, as long as it is LIGHT levels from the background.
    full = min(farthest, LIGHT)
    return distance.point(lambda level: min(255, level * 255 // full)), is_lighter


class Converter:
    """Converts all frames of one file in the same way, so that an animation does not flicker."""

    def __init__(self, size: Size, conversion: Conversion) -> None:
        self.size, self.conversion = size, conversion
        self.is_drawing: bool | None = None

    def resized(self, levels: Image.Image, scale: float, smooth_filter: int) -> Image.Image:
        size = max(1, round(levels.width * scale)), max(1, round(levels.height * scale))
        return levels.resize(size, NEAREST if scale >= 1 else smooth_filter)

    def lit_pixels(self, picture: Image.Image, scale: float) -> Image.Image:
        drawing = self.is_drawing
        if drawing is None:
            drawing = is_drawing(picture)
            if len(main_colours(picture)) > 1:  # An empty first frame tells nothing about the rest.
                self.is_drawing = drawing
        dither, threshold, _ = self.conversion
        is_automatic = not dither and threshold is None

        lit_background = False
        if drawing and is_automatic and is_cut_out(picture):
            levels = shape_of(picture, scale)
        elif drawing and is_automatic:
            levels, lit_background = difference_from_background(picture)
        else:
            levels = brightness_of(picture)
        levels = self.resized(levels, scale, BOX if drawing else BICUBIC)

        if dither or is_automatic and not drawing:
            return levels.convert("1").convert("L")
        # Thin lines fade when they shrink, so the threshold follows the strongest that is left.
        lit = at_least(levels, threshold or levels.getextrema()[1] // 2 + 1)
        return ImageChops.invert(lit) if lit_background else lit

    def convert(self, picture: Image.Image, may_be_code: bool) -> Image.Image:
        """Return an RGBA picture at one bit a pixel, in the middle of the panel."""
        scale = min(self.size[0] / picture.width, self.size[1] / picture.height)
        picture = made_opaque(picture)
        code = None
        if may_be_code and max(picture.size) <= LARGEST_WITH_BORDER:
            code = find_code(self.lit_pixels(picture, 1))
        if code:
            lit = draw_code(code, self.size).convert("L")
        else:
            # Enlarging by a whole factor keeps each pixel square and sharp.
            lit = self.lit_pixels(picture, int(scale) or scale)

        margin = 0
        if self.conversion.invert:
            # The margin follows a dark background, but a bright one should end up all dark.
            margin = 255 if ImageStat.Stat(lit, border_of(lit)).mean[0] < 128 else 0
            lit = ImageOps.invert(lit)
        result = Image.new("L", self.size, margin)
        result.paste(lit, ((self.size[0] - lit.width) // 2, (self.size[1] - lit.height) // 2))
        return result.convert("1")
