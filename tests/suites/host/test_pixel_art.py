# SPDX-License-Identifier: GPL-2.0-only
"""Enlarged pixel art goes back to its own grid, and QR codes scan."""

import io

import pytest
from PIL import Image, ImageDraw, ImageOps

from harness import pictures, qr_codes
from harness.qr_codes import URL, scan
from tinyoled import Problem
from tinyoled.render import image as image_module
from tinyoled.render.image import load_frames
from tinyoled.render.text import fit_text, newest_lines

NEAREST, LANCZOS = 0, 1


@pytest.fixture
def shown(tmp_path):
    """Returns the frames that `show` makes of an image, without starting the command."""
    def frames_of(image, size=(128, 64), kind="png", **options):
        image.save(tmp_path / "picture", kind, **options)
        return [Image.frombytes("1", size, frame.bits)
                for frame in load_frames(str(tmp_path / "picture"), size)]
    return frames_of


def code_image(*options, text=URL):
    return Image.open(io.BytesIO(qr_codes.encode(*options, text=text)))


def enlarged(image, factor, method=NEAREST):
    return image.resize((round(image.width * factor), round(image.height * factor)), method)


def test_the_commands_show_a_code_that_scans(preview):
    picture = preview("show", "-", stdin=qr_codes.encode())
    assert scan(picture) == URL and not preview.said
    assert picture.getbbox() == (31, 0, 97, 64)  # two pixels a module
    assert preview("say", stdin=qr_codes.encode("-t", "UTF8", "-m1")) == picture
    assert not preview.said


@pytest.mark.parametrize("size, version", [
    *(((128, 64), version) for version in range(1, 12)), ((128, 32), 3), ((72, 40), 5),
    ((64, 48), 7), ((128, 128), 27)])
def test_every_code_that_can_fit_scans(shown, size, version):
    for dot, margin in (3, 4), (1, 4), (2, 0), (10, 1), (17, 8):
        picture, = shown(code_image("-v", version, "-s", dot, "-m", margin, text="tinyoled"), size)
        assert scan(picture) == "tinyoled", (dot, margin)


@pytest.mark.parametrize("change, kind", [
    (lambda code: code.resize((200, 200), NEAREST), "png"),
    (lambda code: code.resize((500, 500), LANCZOS), "png"),
    (lambda code: code.resize((300, 300), LANCZOS), "jpeg"),
    (lambda code: code.resize((2000, 2000), NEAREST), "jpeg"),
    (lambda code: code.crop((13, 20, 250, 241)), "png"), (lambda code: code.rotate(90), "gif"),
    (ImageOps.invert, "png"), (lambda code: ImageOps.colorize(code, "navy", "yellow"), "png"),
    (lambda code: Image.merge("LA", (Image.new("L", code.size), ImageOps.invert(code))), "png")],
    ids=["fraction", "blurred", "jpeg", "large jpeg", "cropped", "turned", "light on dark",
         "coloured", "transparent"])
def test_a_code_scans_as_people_save_it(shown, change, kind):
    picture, = shown(change(code_image("-s", 8).convert("RGBA").convert("L")), kind=kind)
    assert scan(picture) == URL


@pytest.mark.parametrize("kind", ["UTF8", "UTF8i", "ANSIUTF8", "ASCII", "ASCIIi"])
@pytest.mark.parametrize("margin", [0, 1, 4])
def test_a_code_that_was_printed_as_text_scans(kind, margin):
    for version in 2, 11:
        text = qr_codes.encode("-t", kind, "-m", margin, "-v", version).decode()
        layout = fit_text(text, (128, 64))
        assert scan(layout.picture()) == URL and not layout.warnings


def test_a_code_that_say_cannot_draw_is_sent_to_show(preview):
    printed = qr_codes.encode("-t", "UTF8", "-m1")
    for text in qr_codes.encode("-t", "ANSI"), b"Scan me\n" + printed:
        preview("say", stdin=text)
        assert "| tinyoled show -" in preview.said
    assert "| tinyoled show -" in newest_lines(printed.decode(), (128, 64)).warnings[0]


def test_a_code_that_cannot_fit_is_refused(shown, preview):
    with pytest.raises(Problem, match="needs 67 pixels each way, and the display has 64"):
        shown(code_image("-v", 12))
    assert "needs 35 pixels" in preview.refusal("say", "--size=128x32",
                                                stdin=qr_codes.encode("-t", "UTF8", "-v", 4))


@pytest.mark.parametrize("factor", [2, 3, 2.5, 4.7, 7, 10, 25])
@pytest.mark.parametrize("size", [(16, 16), (40, 21), (100, 50), (128, 64)])
def test_enlarged_art_is_shown_as_the_original_is(shown, size, factor):
    art = pictures.noise(size)
    if factor % 1 and max(size[0] / 128, size[1] / 64) * factor <= 1:
        art = enlarged(art, factor)  # It fits as it is, so its unequal pixels are kept.
        factor = 1
    assert shown(enlarged(art, factor)) == shown(art)


def test_a_coloured_sprite_with_a_border(shown):
    sprite = Image.new("RGBA", (24, 24))
    sprite.paste("orange", (4, 3), pictures.noise((15, 18)))
    sprite.paste("black", (9, 8, 11, 10))
    assert shown(enlarged(sprite, 13)) == shown(sprite)


@pytest.mark.parametrize("kind", ["gif", "png", "webp"])
def test_all_frames_of_an_animation_share_the_finest_grid(shown, kind):
    frames = [pictures.dark((40, 30)), enlarged(pictures.noise((20, 15)), 2),
              pictures.noise((40, 30))]

    def film(factor):
        first, *rest = (enlarged(frame, factor).convert("L") for frame in frames)
        return shown(first, kind=kind, save_all=True, append_images=rest, lossless=True)

    assert film(5) == film(1)
    assert [picture.crop((24, 2, 104, 62)).tobytes() for picture in film(5)] == [
        enlarged(frame, 2).tobytes() for frame in frames]


def squared_paper():
    image = Image.new("L", (400, 200))
    for at in range(10, 400, 20):
        ImageDraw.Draw(image).line((at, 0, at, 200), 255)
        ImageDraw.Draw(image).line((0, at, 400, at), 255)
    return image


def chessboard_with_text():
    image = enlarged(pictures.noise((12, 8)), 30).convert("L")
    ImageDraw.Draw(image).text((40, 40), "tinyoled", 128)
    return image


@pytest.mark.parametrize("image", [
    squared_paper(), chessboard_with_text(), enlarged(pictures.noise((64, 32)), 2),
    Image.effect_mandelbrot((250, 125), (-2, -1, 1, 1), 99)],
    ids=["lines", "details", "the panel's size", "curves"])
def test_other_pictures_are_left_alone(shown, monkeypatch, image):
    with_search = shown(image)
    monkeypatch.setattr(image_module, "find_grid", lambda *unused, **options: None)
    assert shown(image) == with_search
