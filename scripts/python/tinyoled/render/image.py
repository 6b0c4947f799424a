# SPDX-License-Identifier: GPL-2.0-only
"""Reads a picture file for `tinyoled show`, within limits that a Pi Zero can afford."""

from __future__ import annotations

import re
import struct
import tempfile
import warnings
from contextlib import contextmanager
from typing import IO, Iterator, NamedTuple

from PIL import Image

from ..problem import Problem
from .monochrome import Conversion, Converter
from .pixel_art import Grid, find_grid
from .size import Size

MEGA = 1_000_000
# These keep the command below 150 MB. A baseline JPEG can be decoded at an eighth of its size. All
# others are decoded whole, and some decoders hold several copies.
MOST_MEGAPIXELS = {"baseline JPEG": 150, "CMYK JPEG": 13, "TIFF": 13, "WEBP": 5, "AVIF": 5,
                   "animation": 5, "JPEG2000": 4}
USUAL_MEGAPIXELS = 17
MOST_FRAMES, MOST_PIXELS_IN_ALL_FRAMES = 10_000, 500 * MEGA
MOST_PIPED_BYTES = 64 * MEGA

# The further images in other formats are pages, thumbnails or depth maps.
ANIMATED_FORMATS = ("GIF", "PNG", "WEBP", "FLI", "AVIF")
DEFAULT_FRAME_MS = 100  # Web browsers give this to a frame without a usable duration.

# A large picture is first reduced to a few times the panel's size, in strips of about this size.
OVERSAMPLING, STRIP_PIXELS = 3, 500_000

# For each EXIF orientation, the method of Image.transpose() that makes the picture upright.
EXIF_ORIENTATION = 0x112
TRANSPOSE = {2: 0, 3: 3, 4: 1, 5: 5, 6: 4, 7: 6, 8: 2}

# What Pillow's decoders raise for a damaged file.
DAMAGED = (OSError, ValueError, SyntaxError, EOFError, IndexError, struct.error)
# They raise the same for a good file of a kind that they cannot read, so only the words tell.
UNSUPPORTED = re.compile("unsupported|not supported|unimplemented|not available|cannot find loader"
                         "|unknown raw mode|unable to locate", re.I)
CONVERT_IT = "convert it to PNG or JPEG first"
SHRINK_IT = "make it smaller first, as in: convert FILE -resize 512x512 - | tinyoled show -"


class Frame(NamedTuple):
    """One picture at eight pixels a byte, which keeps a long animation small."""

    bits: bytes
    seconds: float


@contextmanager
def open_seekable(name: str) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for '-'. What comes through a pipe is copied to a file."""
    with open(0 if name == "-" else name, "rb", closefd=name != "-") as file:
        if file.isatty():
            raise Problem("give a file, or a pipe: cat logo.png | tinyoled show -")
        if file.seekable():
            yield file
            return
        with tempfile.SpooledTemporaryFile(4 * MEGA) as copy:
            while data := file.read(MEGA):
                if copy.tell() + len(data) > MOST_PIPED_BYTES:
                    raise Problem(f"more than {MOST_PIPED_BYTES // MEGA} MB came through the pipe; "
                                  "save the picture in a file, and give its name")
                copy.write(data)
            copy.seek(0)
            yield copy


def why_unreadable(file: IO[bytes], name: str) -> str:
    file.seek(0)
    head = file.read(4096)
    if b"<svg" in head or name.lower().endswith((".svg", ".svgz")):
        return ("SVG cannot be shown as it is; convert it with rsvg-convert, from the package "
                "librsvg2-bin: rsvg-convert -h 256 FILE | tinyoled show -")
    if not head:
        return "it is empty"
    return f"it is not a picture, or its format is not supported; {CONVERT_IT}"


def why_undecodable(error: Exception) -> str:
    if isinstance(error, NotImplementedError) or UNSUPPORTED.search(str(error)):
        return f"this kind of picture is not supported ({error}); {CONVERT_IT}"
    return getattr(error, "strerror", None) or f"the picture is damaged ({error})"


def kind_of(image: Image.Image, frames: int) -> str:
    """Return the name under which MOST_MEGAPIXELS may list it."""
    if frames > 1:
        return "animation"
    if image.format not in ("JPEG", "MPO"):
        return str(image.format)
    return f"{image.mode} JPEG" if image.info.get("progressive") else "baseline JPEG"


def count_frames(image: Image.Image) -> int:
    """Return the number of frames to show. Raise Problem if the picture is past a limit."""
    pixels = image.width * image.height
    frames = getattr(image, "n_frames", 1) if image.format in ANIMATED_FORMATS else 1
    if frames > MOST_FRAMES or frames * pixels > MOST_PIXELS_IN_ALL_FRAMES:
        raise Problem(f"it has {frames} frames of {image.width}x{image.height} pixels, and the "
                      f"limit is {MOST_FRAMES} frames or {MOST_PIXELS_IN_ALL_FRAMES // MEGA} "
                      "megapixels in all; make it shorter or smaller, or play it with ffmpeg")
    limit = MOST_MEGAPIXELS.get(kind_of(image, frames), USUAL_MEGAPIXELS)
    if pixels > limit * MEGA:
        raise Problem(f"it has {image.width}x{image.height} pixels, and the limit for its kind is "
                      f"{limit} megapixels; {SHRINK_IT}")
    return frames


def to_rgba(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits of grey, which convert() would clip and not scale
        image = image.convert("I").point(lambda level: level * (1 / 256)).convert("L")
    return image.convert("RGBA")


def reduced(image: Image.Image, size: Size) -> Image.Image:
    """Return a frame as RGBA and not far larger than the panel, without a copy at its full size."""
    image.load()  # This may change its size.
    factor = max(1, max(image.size) // (OVERSAMPLING * max(size)))
    result = Image.new("RGBA", (-(-image.width // factor), -(-image.height // factor)))
    rows = factor * max(1, STRIP_PIXELS // (image.width * factor))
    for top in range(0, image.height, rows):
        strip = to_rgba(image.crop((0, top, image.width, min(top + rows, image.height))))
        result.paste(strip.reduce(factor) if factor > 1 else strip, (0, top // factor))
    return result


def upright(picture: Image.Image, source: Image.Image) -> Image.Image:
    """Turn a picture as the camera noted in the source file. A damaged note is ignored."""
    if source.format == "TIFF":  # Pillow has turned it already.
        return picture
    try:
        return picture.transpose(TRANSPOSE[source.getexif()[EXIF_ORIENTATION]])
    except (KeyError, TypeError, *DAMAGED):
        return picture


def pictures_in(image: Image.Image, frames: int, size: Size) -> Iterator[Image.Image]:
    for index in range(frames):
        if frames > 1:
            image.seek(index)
        yield upright(reduced(image, size), image)


def grid_of(first: Image.Image, pictures: Iterator[Image.Image], size: Size) -> Grid | None:
    """A picture that was made for the panel stays as it is, and one that fits loses no pixel."""
    if first.size == size or min(first.size) == 1:
        return None
    fits = first.width <= size[0] and first.height <= size[1]
    return find_grid(pictures, tolerance=0.01 if fits else 2)


def decode_frames(image: Image.Image, size: Size, conversion: Conversion) -> Iterator[Frame]:
    frames = count_frames(image)
    # This has JPEG decode at a reduced size. Other formats ignore it.
    image.draft(None, (OVERSAMPLING * max(size),) * 2)
    first = next(pictures_in(image, frames, size))

    def pictures() -> Iterator[Image.Image]:
        return pictures_in(image, frames, size) if frames > 1 else iter([first])

    grid = grid_of(first, pictures(), size)
    converter = Converter(size, conversion)
    may_be_code = frames == 1 and first.size != size
    for picture in pictures():
        lit = converter.convert(grid.sample(picture) if grid else picture, may_be_code)
        duration = image.info.get("duration", 0)
        yield Frame(lit.tobytes(), (duration if duration > 10 else DEFAULT_FRAME_MS) / 1000)


def load_frames(name: str, size: Size, conversion: Conversion = Conversion()) -> list[Frame]:
    """Return each frame of a picture file, fitted to the size. The name '-' is standard input."""
    try:
        with open_seekable(name) as file, warnings.catch_warnings():
            # Pillow warns of large pictures and of damaged notes, and we handle both.
            warnings.simplefilter("ignore")
            try:
                image = Image.open(file)
            except Image.UnidentifiedImageError:
                raise Problem(why_unreadable(file, name)) from None
            return list(decode_frames(image, size, conversion))
    except Problem as problem:
        reason = str(problem)
    except (Image.DecompressionBombError, MemoryError):
        reason = (f"it is past the limit of {USUAL_MEGAPIXELS} megapixels "
                  f"({MOST_MEGAPIXELS['baseline JPEG']} for most JPEGs), or of the memory; "
                  f"{SHRINK_IT}")
    except (NotImplementedError, *DAMAGED) as error:
        reason = why_undecodable(error)
    raise Problem(f"{'standard input' if name == '-' else name}: {reason}")
