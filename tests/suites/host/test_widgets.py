# SPDX-License-Identifier: GPL-2.0-only
"""tinyoled.widgets, and the bar of `tinyoled say`."""

import time
from collections import deque

import pytest
from PIL import Image

from harness import pictures
from tinyoled import widgets
from tinyoled.render.text import Style, fit_text

BOX, BOX_SIZE = (10, 20, 112, 40), (102, 20)
TITLE = "夜空の向こうで君を待っている"
WIDGETS = [(widgets.text, "Hello"), (widgets.scrolling_text, TITLE), (widgets.bar, 40),
           (widgets.graph, [1, 2, 3])]


def drawn(widget, *arguments, box=BOX, **options):
    image = pictures.dark()
    widget(image, box, *arguments, **options)
    return image.crop(box)


def column_heights(picture):
    return [picture.crop((x, 0, x + 1, picture.height - 1)).histogram()[255]
            for x in range(picture.width)]


@pytest.mark.parametrize("mode", ["1", "L", "RGB", "RGBA", "P"])
@pytest.mark.parametrize("widget, value", WIDGETS)
def test_each_replaces_its_box_and_nothing_else(widget, value, mode, monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0)
    image, expected = pictures.noise().convert("RGB").convert(mode), pictures.noise()
    widget(image, (9.6, 20, 112.4, 40), value)
    expected.paste(drawn(widget, value), BOX)
    assert image.convert("1").tobytes() == expected.tobytes() and expected.crop(BOX).getbbox()


@pytest.mark.parametrize("box", [(0, 0, 129, 8), (10, 20, 50, 8), (-1, 0, 9, 9), (5, 5, 5, 9)])
@pytest.mark.parametrize("widget, value", WIDGETS)
def test_a_wrong_box_is_named(widget, value, box):
    with pytest.raises(ValueError, match=r"\(left, top, right, bottom\) within \(0, 0, 128, 64\)"):
        widget(pictures.dark(), box, value)


def test_text_is_that_of_say():
    expected = fit_text("21.5°C", BOX_SIZE, Style("DejaVuSans", 12, "right")).picture()
    options = {"font": "DejaVuSans", "font_size": 12, "align": "right"}
    assert drawn(widgets.text, "21.5°C", **options).tobytes() == expected.tobytes()
    assert pictures.to_bits(drawn(widgets.text, "21.5°C", invert=True, **options)) == bytes(
        1 - bit for bit in pictures.to_bits(expected))
    with pytest.warns(UserWarning, match="does not fit") as warnings:
        drawn(widgets.text, TITLE)
    assert warnings[0].filename == __file__


def test_a_long_line_moves_from_its_first_call_and_a_short_one_stands(monkeypatch):
    def at(seconds, text):
        monkeypatch.setattr(time, "monotonic", lambda: seconds)
        return drawn(widgets.scrolling_text, text)

    title = f"{TITLE}2"
    first, later = at(500, title), at(502, title)
    assert later.crop((0, 0, 72, 20)) == first.crop((30, 0, 102, 20)) != first.crop((0, 0, 72, 20))
    assert drawn(widgets.scrolling_text, title, seconds=0) == first
    assert at(502, "Short") == at(505, "Short") == drawn(widgets.text, "Short")


@pytest.mark.parametrize("percent, filled", [(0, 0), (40.2, 40), (100, 100), (150, 100), (-5, 0)])
def test_bar(percent, filled):
    assert column_heights(drawn(widgets.bar, percent)) == [
        19, *[19] * filled, *[1] * (100 - filled), 19]
    assert drawn(widgets.bar, percent, box=(0, 0, 100, 2)).histogram()[255] == 2 * filled


def test_graph():
    values = deque([50] * 200 + [0, 10, None, float("nan"), 19, 99])
    heights = column_heights(drawn(widgets.graph, values, low=0, high=19))
    assert heights == [19] * 96 + [0, 10, 0, 0, 19, 19]
    low, middle, high = column_heights(drawn(widgets.graph, [48.0, 50.0, 52.0]))[-3:]
    assert 0 < low < middle < high < 19
    assert not drawn(widgets.graph, []).getbbox()
    with pytest.raises(ValueError, match="low below high"):
        drawn(widgets.graph, [1], low=5, high=5)


@pytest.mark.parametrize("height, text_rows, bar_rows", [(64, 52, 10), (32, 26, 5), (16, 11, 4)])
def test_say_with_a_bar(preview, height, text_rows, bar_rows):
    def expected(text):
        image = Image.new("1", (128, height))
        widgets.text(image, (0, 0, 128, text_rows), text)
        widgets.bar(image, (0, height - bar_rows, 128, height), 40)
        return image.tobytes()

    say = "say", f"--size=128x{height}"
    assert preview(*say, "--bar", 40, "Backup").tobytes() == expected("Backup")
    assert preview(*say, "--bar", " 40%", stdin=b"Backup\n").tobytes() == expected("Backup")
    assert preview(*say, "--bar=40.0").tobytes() == expected("40%")


@pytest.mark.parametrize("percent", ["101", "-1", "nan", "Backup", ""])
def test_say_refuses_a_wrong_percentage(preview, percent):
    assert f"{percent!r} is not a number from 0 to 100" in preview.refusal("say", "--bar", percent)
