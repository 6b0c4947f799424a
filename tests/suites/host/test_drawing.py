# SPDX-License-Identifier: GPL-2.0-only
"""How `tinyoled say` and `tinyoled show` fit what they are given."""

import sys

import pytest
from PIL import Image, ImageFont

from harness.host import TOP, Failed, run
from tinyoled import Problem
from tinyoled.render.image import load_frames
from tinyoled.render.text import render_text

SIZES = [(128, 64), (128, 32), (64, 128), (96, 16), (64, 32)]
TEXTS = ["5", "Hello", "192.168.1.23 fd00::1", "two\nlines", "größer ☃", "word " * 8]


@pytest.fixture(params=["DejaVu", "Pillow's own"])
def font(request, monkeypatch):
    def missing(*arguments):
        raise OSError("cannot open resource")

    if request.param != "DejaVu":
        monkeypatch.setattr(ImageFont, "truetype", missing)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("text", TEXTS)
def test_text_is_large_and_centred(font, size, text):
    left, top, right, bottom = render_text(text, size).getbbox()
    assert abs(left + right - size[0]) <= 1 or bottom > size[1] - 4
    assert right - left > size[0] / 2.2 or bottom - top > size[1] / 2.2


@pytest.mark.parametrize("text", ["", " \n", "x" * 100000, "\0\t\x1b[0m"])
def test_any_text_gives_a_picture(font, text):
    assert bool(render_text(text, (128, 64)).getbbox()) == bool(text.strip())


def test_what_is_clear_is_dark_and_a_photograph_is_upright(tmp_path):
    image = Image.new("RGBA", (40, 20), (255, 255, 255, 0))
    image.paste("white", (0, 0, 20, 20))
    exif = image.getexif()
    exif[0x112] = 6  # the camera was on its side
    image.save(tmp_path / "picture.png", exif=exif)
    (frame, _), = load_frames(tmp_path / "picture.png", (20, 40))
    assert frame.getbbox() == (0, 0, 20, 20)


@pytest.mark.parametrize("name, cause",
                         [("README.md", "not a picture"), ("none.png", "No such file"),
                          ("docs", "directory")])
def test_what_is_no_picture(name, cause):
    with pytest.raises(Problem, match=cause):
        load_frames(TOP / name, (128, 64))


def test_without_pillow():
    with pytest.raises(Failed, match="this needs Pillow: sudo apt install python3-pil\n$"):
        run(sys.executable, "-S", TOP / "scripts/tinyoled", "say", "hello")
