# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled show`, through its previews."""

import io
import re
import struct
import zlib

import pytest
from PIL import Image, ImageChops, ImageDraw

from harness import manual, pictures
from harness.host import TOP
from tinyoled.render.image import load_frames

CLEAR = 0, 0, 0, 0


def encoded(image, kind="png", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


@pytest.fixture
def show(preview):
    """Shows an image, or the bytes of a file, through a pipe."""
    return lambda image, *options: preview(
        "show", "-", *options, stdin=image if isinstance(image, bytes) else encoded(image))


def lit(picture, box=None):
    """The share of a box that is lit."""
    bits = pictures.to_bits(picture.crop(box))
    return sum(bits) / len(bits)


def logo(colour, background, middle=None):
    """On the panel, a square from 40 to 88 across and 8 to 56 down, with a smaller one in it."""
    image = Image.new("RGBA", (512, 512), background)
    image.paste(colour, (64, 64, 448, 448))
    image.paste(middle or colour, (192, 192, 320, 320))
    return image


def square(hole=False):
    expected = pictures.dark()
    expected.paste(255, (40, 8, 88, 56))
    expected.paste(0 if hole else 255, (56, 24, 72, 40))
    return expected.tobytes()


def gradient():
    return Image.linear_gradient("L").rotate(90).resize((256, 128))


@pytest.mark.parametrize("colour, background", [
    *((colour, CLEAR) for colour in ("black", "red", "blue", "navy", "gray", "white")),
    ("black", (255, 255, 255, 0)), ((0, 0, 0, 60), CLEAR), ("red", "black"), ("navy", "black")])
def test_a_logo_is_a_solid_shape(show, colour, background):
    assert show(logo(colour, background)).tobytes() == square()


@pytest.mark.parametrize("colour, middle", [("black", "white"), ("red", "white"),
                                            ("white", "black"), ("blue", "black")])
def test_a_logo_keeps_its_details(show, colour, middle):
    assert show(logo(colour, CLEAR, middle)).tobytes() == square(hole=True)


def test_other_kinds_of_logo(show):
    dark_gradient = logo("black", CLEAR)
    dark_gradient.paste(Image.merge("RGB", [Image.new("L", (384, 384))] * 2
                                    + [gradient().resize((384, 384))]), (64, 64))
    assert lit(show(dark_gradient), (56, 8, 88, 56)) == 1
    assert show(encoded(logo("black", CLEAR), "gif")).tobytes() == square()

    on_white = encoded(logo("red", "white").convert("RGB"), "jpeg")
    assert (lit(show(on_white), (40, 8, 88, 56)), lit(show(on_white), (32, 0, 40, 64))) == (0, 1)
    assert show(on_white, "--invert").tobytes() == square()


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB"])
@pytest.mark.parametrize("size, factor", [((120, 60), 1), ((16, 16), 4), ((20, 20), 3),
                                          ((128, 64), 1)])
def test_pixel_art_is_exact(show, size, factor, mode):
    art, expected = pictures.noise(size), pictures.dark()
    large = art.resize((size[0] * factor, size[1] * factor), 0)
    expected.paste(large, ((128 - large.width) // 2, (64 - large.height) // 2))
    assert show(art.convert(mode)).tobytes() == expected.tobytes()


def test_the_tutorials_picture_is_exact(preview):
    commands = "\n".join(manual.commands(manual.TUTORIAL, "guest"))
    name, = re.findall(r"^tinyoled show ~/tinyoled/(\S+)", commands, re.M)
    assert preview("show", TOP / name).tobytes() == Image.open(TOP / name).tobytes()


def test_a_photograph_is_dithered_unless_a_threshold_is_given(show):
    dithered = show(gradient())
    assert [lit(dithered, (x, 0, x + 32, 64)) for x in (0, 32, 64, 96)] == pytest.approx(
        [1 / 8, 3 / 8, 5 / 8, 7 / 8], abs=0.03)
    assert show(gradient(), "--threshold", 64).getbbox() == (32, 0, 128, 64)
    assert show(gradient(), "--invert").tobytes() == ImageChops.invert(dithered).tobytes()
    assert 0.25 < lit(show(logo("red", "black"), "--dither"), (40, 8, 88, 56)) < 0.35


def dark_photograph():
    """A rough surface that gets brighter towards the right, with no pixel above 110."""
    grain = pictures.noise((256, 128)).convert("L").point(lambda level: level // 25)
    levels = ImageChops.add(gradient().point(lambda level: level * 100 // 255), grain)
    alpha = Image.new("L", levels.size)
    alpha.paste(255, (32, 16, 224, 112))
    return Image.merge("LA", (levels, alpha))


def test_a_dark_photograph_on_transparency_keeps_its_detail(show):
    for options in [], ["--dither"]:
        picture = show(dark_photograph(), *options)
        assert [lit(picture, (x, 8, x + 32, 56)) for x in (16, 48, 80)] == pytest.approx(
            [0.12, 0.21, 0.31], abs=0.03)
    picture = show(dark_photograph(), "--threshold", 60)
    assert (lit(picture, (16, 8, 60, 56)), lit(picture, (82, 9, 111, 55))) == (0, 1)


def test_an_option_wins_on_a_logo_too(show):
    assert 0.45 < lit(show(logo("gray", CLEAR), "--dither"), (40, 8, 88, 56)) < 0.55
    assert show(logo("gray", CLEAR, "navy"), "--threshold", 60).tobytes() == square(hole=True)
    assert show(logo("black", CLEAR), "--threshold", 60).tobytes() == square()


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw"])
def test_only_the_first_page_of_a_tiff_is_shown(show, compression):
    pages = encoded(logo("white", "black").convert("L"), "tiff", save_all=True,
                    append_images=[gradient()], compression=compression)
    assert show(pages).tobytes() == square()


@pytest.mark.parametrize("kind", ["png", "tiff", "ppm"])
def test_sixteen_bits_of_grey(show, kind):
    deep = gradient().convert("I").point(lambda level: level * 257)
    assert show(encoded(deep.convert("I;16") if kind == "tiff" else deep, kind)) == show(gradient())


@pytest.mark.parametrize("damage", [lambda data: data, lambda data: data[:-300]],
                         ids=["whole", "second image cut off"])
def test_only_the_first_image_of_a_jpeg_is_shown(show, damage):
    first = logo("white", "black").convert("RGB")
    both = encoded(first, "mpo", save_all=True, append_images=[gradient().convert("RGB")])
    assert Image.open(io.BytesIO(both)).n_frames == 2
    assert show(damage(both)).tobytes() == square()


@pytest.mark.parametrize("orientation, corner", [
    (1, (0, 0)), (2, (1, 0)), (3, (1, 1)), (4, (0, 1)), (5, (0, 0)), (6, (1, 0)), (7, (1, 1)),
    (8, (0, 1))])
@pytest.mark.parametrize("kind", ["jpeg", "tiff", "png", "webp"])
def test_a_photograph_is_upright(tmp_path, kind, orientation, corner):
    image = Image.new("RGB", (64, 48))
    image.paste("white", (0, 0, 32, 16))
    exif = image.getexif()
    exif[0x112] = orientation
    image.save(tmp_path / "photograph", kind, exif=exif.tobytes())
    size, (width, height) = ((64, 48), (32, 16)) if orientation < 5 else ((48, 64), (16, 32))
    left, top = corner[0] * (size[0] - width), corner[1] * (size[1] - height)
    frame, = load_frames(str(tmp_path / "photograph"), size)
    assert Image.frombytes("1", size, frame.bits).getbbox() == (
        left, top, left + width, top + height)


@pytest.mark.parametrize("name, size", [("large.jpg", (8000, 6000)), ("large.png", (4032, 3024))])
def test_a_large_photograph_takes_little_memory(preview, name, size):
    image = Image.new("RGB", size)
    ImageDraw.Draw(image).rectangle((0, 0, size[0] // 2, size[1]), "white")
    image.save(preview.folder / name, compress_level=1)
    assert preview.peak_megabytes("show", name) < 100
    assert preview.picture().getbbox() == pytest.approx((21, 0, 64, 64), abs=1)


@pytest.mark.parametrize("name, mode, megapixels, options", [
    ("large.webp", "RGBA", 5, {"lossless": True, "method": 0, "quality": 0}),
    ("large.jp2", "RGBA", 4, {}), ("large.tiff", "RGB", 13, {"compression": "tiff_lzw"}),
    ("large.jpg", "CMYK", 13, {"progressive": True}),
    ("large.apng", "RGBA", 5, {"save_all": True, "compress_level": 1, "disposal": 2, "blend": 1})])
def test_each_costly_format_has_a_limit_that_keeps_it_small(preview, name, mode, megapixels,
                                                            options):
    def save(height):
        image = gradient().resize((4000, height), 0).convert(mode)
        more = {"append_images": [ImageChops.offset(image, 9)]} if "save_all" in options else {}
        image.save(preview.folder / name, **options, **more)

    save(250 * megapixels)
    assert preview.peak_megabytes("show", name) < 150
    save(250 * megapixels + 1)
    assert f"is {megapixels} megapixels; make it smaller" in preview.refusal("show", name)


def bmp(bits, compression, masks=b""):
    """A valid BMP of 2x2 pixels."""
    header = struct.pack("<I2i2H6I", 40, 2, 2, 1, bits, compression, 16, 0, 0, 0, 0) + masks
    start = 14 + len(header)
    return b"BM" + struct.pack("<3I", start + 16, 0, start) + header + bytes(16)


def png_header(width, height):
    """A PNG with no pixels in it, so that only a refusal from its header gives the right cause."""
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT")


@pytest.mark.parametrize("data, cause", [
    (b'<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>', "rsvg-convert"),
    (png_header(6000, 4000), "17 megapixels; make it smaller"),
    (png_header(60000, 60000), "17 megapixels.*make it smaller"),
    (b"GIF89a" + struct.pack("<2H3B", 4000, 4000, 0, 0, 0)
     + (b"," + struct.pack("<4HB", 0, 0, 1, 1, 0) + b"\2\0") * 40 + b";", "40 frames.*shorter"),
    (encoded(gradient())[:150], "damaged"), (b"", "empty"), (b"hello", "not a picture"),
    (bmp(16, 3, struct.pack("<3I", 0xf00, 0xf0, 0xf)), "is not supported.*convert it"),
    (bmp(64, 0), "is not supported"), (bmp(24, 0)[:-9], "damaged"),
    (bytes(65_000_000), "more than 64 MB")], ids=lambda value: ascii(value[:12]))
def test_refusals(preview, data, cause):
    message = preview.refusal("show", "-", stdin=data)
    assert re.match(f"tinyoled: standard input: .*{cause}", message)


@pytest.mark.parametrize("words, cause", [
    (["none.png"], "none.png: No such file"), (["."], "directory"),
    (["a.png", "--preview", "./a.png"], "would replace a.png"),
    (["a.png", "--threshold", "300"], "from 1 to 255")])
def test_bad_arguments(preview, words, cause):
    assert cause in preview.refusal("show", *words)


def test_a_dark_result_gets_a_warning(preview, show):
    assert not show(Image.new("L", (9, 9))).getbbox() and "try --invert" in preview.said


def test_each_frame_replaces_the_preview(preview):
    frames = [pictures.noise(seed=seed).convert("L") for seed in range(2)]
    frames[0].save(preview.folder / "film.gif", save_all=True, append_images=frames[1:],
                   duration=200)
    with preview.running("show", "--loop", preview.folder / "film.gif"):
        for frame in frames * 2:
            preview.wait_for(lambda picture: picture.convert("L").tobytes() == frame.tobytes())
