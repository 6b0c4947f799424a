# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled say`, through its previews."""

import re
import time
from pathlib import Path

import pytest
from PIL import Image, ImageDraw, ImageFont

from harness.pictures import ink
from harness.preview import peak_megabytes_of
from tinyoled.render.following import Follower
from tinyoled.render.stream import TextStream
from tinyoled.render.text import Style, fit_text

SIZES = [(128, 64), (128, 32), (64, 128), (96, 16), (64, 32)]
TEXTS = ["5", "Hello", "192.168.1.23 fd00::1", "two\nlines", "größer ☃", "word " * 8]
FONTS = Path("/usr/share/fonts")
SPLEEN, X11, UNIFONT = ("spleen-5x8.pcf.gz", 8), ("5x8.pcf.gz", 8), ("unifont.otf", 16)
WITHOUT_UNIFONT = "DejaVu*", "spleen*"


def typed(lines, font=SPLEEN):
    """The lines as Pillow draws them from the top left, with none of our code."""
    picture = Image.new("1", (128, 64))
    face = ImageFont.truetype(str(next(FONTS.rglob(font[0]))), font[1])
    for row, line in enumerate(lines):
        ImageDraw.Draw(picture).text((0, row * font[1]), line, 255, face)
    return picture


def shows(preview, lines):
    preview.wait_for(lambda picture: picture.tobytes() == typed(lines).tobytes())


def shows_screen(preview, text, font_size=None):
    expected = fit_text(text, (128, 64), Style(font_size=font_size)).picture()
    preview.wait_for(lambda picture: ink(picture) == ink(expected))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("text", TEXTS)
def test_text_is_large_and_centred(size, text):
    left, top, right, bottom = fit_text(text, size).picture().getbbox()
    assert abs(left + right - size[0]) <= 1 or bottom > size[1] - 4
    assert right - left > size[0] / 2.2 or bottom - top > size[1] / 2.2


@pytest.mark.parametrize("fonts", [[], ["DejaVu*"], ["spleen*"], ["6x12.pcf.gz", "5x8.pcf.gz"]])
def test_it_works_with_whichever_fonts_are_installed(preview, fonts):
    preview.use_only_fonts(*fonts)
    for text in "Hello", "größer 48°C " * 9:
        left, _, right, _ = preview("say", text).getbbox()
        assert right - left > 64 and abs(left + right - 128) <= 1 and not preview.said


@pytest.mark.parametrize("size", [(128, 64), (1, 1), (3, 200)])
@pytest.mark.parametrize("style", [Style(), Style(font_size=200), Style(scroll=True),
                                   Style("DejaVuSans", 6, "right")])
@pytest.mark.parametrize("text", ["", " \n", "x" * 100000, "\0\t\x1b[0m\x1b[", "a\n\n\n b\tc" * 99,
                                  "\u0301\u200b\udcff", "שלום 1"], ids=lambda text: ascii(text[:9]))
def test_any_text_gives_a_picture(text, style, size):
    picture = fit_text(text, size, style).picture()
    assert picture.size == size
    if size == (128, 64) and style == Style():
        assert bool(picture.getbbox()) == bool(text.strip("\0\t\x1b[0m\n "))


def test_eight_lines_fit_in_the_bitmap_font(preview):
    lines = [f"{number}: twenty-five characters" for number in range(8)]
    picture = preview("say", stdin="\n".join(lines).encode())
    assert ink(picture) == ink(typed(lines))
    assert ink(preview("say", stdin="\n".join(lines * 3000).encode())) == ink(typed(lines))


@pytest.mark.parametrize("words, text", [
    (["-5°C"], "-5°C"), (["->", "--", "--size", "-h"], "-> --size -h"), (["---"], "---"),
    (["a", "--size", "128x64", "-b"], "a -b"), (["\033[1;31mred\033[0m\033(B"], "red"),
    (["\033]0;title\a10%\r99%\r\n"], "99%"), (["old\fnew"], "new")])
def test_words_are_text(preview, words, text):
    assert preview("say", *words).tobytes() == fit_text(text, (128, 64)).picture().tobytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_input_that_ends_at_once_is_fitted(preview, encoding):
    assert preview("say", stdin="Grüße\r\n".encode(encoding)) == preview("say", "Grüße")


def test_input_in_another_encoding_gets_a_warning(preview):
    assert preview("say", stdin="Grüße".encode("latin-1")).getbbox()
    assert "not UTF-8" in preview.said and "iconv" in preview.said


def test_long_cyrillic_and_japanese(preview):
    lines = ["Съешь же ещё этих мягких"] * 8
    assert ink(preview("say", "\n".join(lines))) == ink(typed(lines, X11))
    lines = ["日本語のテキスト", "を表示します。今", "日は晴れですね。"]
    assert ink(preview("say", "--align=left", "".join(lines))) == ink(typed(lines, UNIFONT))
    assert not preview.said


def test_any_installed_font_that_has_the_characters_is_found(preview):
    preview.use_only_fonts(*WITHOUT_UNIFONT)
    boxes = preview("say", "日本語")
    assert "日本語; sudo apt install fonts-unifont" in preview.said and boxes.getbbox()

    (preview.folder / "fonts/other.otf").symlink_to(next(FONTS.rglob("unifont_jp.otf")))
    assert preview("say", "日本語") not in (boxes, preview("say", "語本日"))
    assert not preview.said


@pytest.mark.parametrize("align", [[], ["--align=left"], ["--align=center"], ["--align=right"]])
@pytest.mark.parametrize("text, lines", [
    ("CPU\t5%\nMemory\t41%", ["CPU     5%", "Memory  41%"]),
    ("in: 5\nup: 12345", ["in: 5", "up: 12345"]),
    (f"{'total':>30}\nMem:{'9G':>26}", ["     total", "Mem:    9G"]),
    ("name       used  available  mounted\nmmcblk0p1    1G         2G  /boot",
     ["name      used available", "mmcblk0p1   1G        2G", "mounted", "/boot"])])
def test_columns_stay_aligned(preview, text, lines, align):
    assert ink(preview("say", "--font-size=8", *align, text)) == ink(typed(lines))


def test_font_size_and_alignment(preview):
    options = "say", "--font", "spleen-8x16", "--font-size", 16, "one\nand two"
    left = preview(*options, "--align", "left")
    assert ink(left) == ink(typed(["one", "and two"], ("spleen-8x16.pcf.gz", 16)))
    right = preview(*options, "--align", "right")
    assert left.getbbox()[0] < 2 and right.getbbox()[2] == 128 and ink(right) != ink(left)
    assert (preview("say", "--font", "DejaVu Sans", "Hill")
            == preview("say", "--font", next(FONTS.rglob("DejaVuSans.ttf")), "Hill")
            != preview("say", "Hill"))


@pytest.mark.parametrize("words, cause", [
    (["--font", "nosuch", "x"], "no font called nosuch"), (["--font", "/bin/sh"], "not a TrueType"),
    (["--font-size", "0", "x"], "from 6 to 256"), (["--algin", "left"], "unrecognized"),
    (["--size", "128", "x"], "such as 128x32"), (["--size", "9999x1", "x"], "from 1 to 512"),
    (["--preview", "/none/a.png", "x"], "cannot write /none/a.png: No such file")])
def test_bad_options(preview, words, cause):
    assert cause in preview.refusal("say", *words)


def test_scroll(preview):
    text = "short\nthis line is far too long for the panel to show"
    layout = fit_text(text, (128, 16), Style(font_size=8, align="left", scroll=True))
    assert layout.picture(0) == typed(text.split("\n")).crop((0, 0, 128, 16))
    # After a second's rest it moves by 30 pixels a second, which is six characters.
    assert layout.picture(2) == typed(["short", text[12:]]).crop((0, 0, 128, 16))

    with preview.running("say", "--scroll", text):
        first = preview.wait_for(Image.Image.getbbox)
        preview.wait_for(lambda picture: picture != first)
    assert preview("say", "--scroll", "Hello") == preview("say", "Hello")


def test_an_open_pipe_is_shown_as_it_comes(preview):
    with preview.running("say") as say:
        say.stdin.write(b"\033[32mone\033[0m\n")
        shows(preview, ["one"])
        say.stdin.write(b"a line that is longer than a row\n")
        shows(preview, ["one", "a line that is longer", "than a row"])
        say.stdin.write("".join(f"{number}\n" for number in range(20)).encode() + b"half\033[")
        shows(preview, [*map(str, range(13, 20)), "half"])

        codes = [b"0m\f", b"\033[H\033[2J\033[3J", b"\033[H\033[J", b"\033c"]
        for number, code in enumerate(codes):
            say.stdin.write(code + b"screen_%d\n" % number)
            shows_screen(preview, f"screen_{number}")
        say.stdin.write(b"\fends with a form feed\n\f")
        shows_screen(preview, "ends with a form feed")
        say.stdin.write(b"\f")
        shows(preview, [])
        say.stdin.write(b"last")
        say.stdin.close()
        assert say.wait(60) == 0
    shows_screen(preview, "last", fit_text("ends with a form feed", (128, 64)).font.height)


def test_the_size_of_screens_shrinks_at_once_and_grows_only_after_a_minute(monkeypatch):
    follower = Follower((128, 64), Style())
    sizes = []
    for second, text in enumerate(["9%", "100%", *["9%"] * 60], 1):
        monkeypatch.setattr(time, "monotonic", lambda: second)
        sizes.append(follower.lay_out(text, second).font.height)
    large, small = (fit_text(text, (128, 64)).font.height for text in ("9%", "100%"))
    assert sizes == [large, *[small] * 60, large] and small < large


def test_a_clock_begins_as_one_shot_text_and_does_not_tremble():
    follower = Follower((128, 64), Style())
    times = [f"10:08:{second:02}" for second in range(60)]
    steady = [follower.lay_out(text, number).picture() for number, text in enumerate(times, 1)]
    assert steady[0] == fit_text(times[0], (128, 64)).picture()
    assert len({picture.crop((0, 0, 90, 64)).tobytes() for picture in steady[1:]}) == 1
    assert list(map(ink, steady)) == [ink(fit_text(text, (128, 64)).picture()) for text in times]


def test_a_long_screen_shows_its_top_and_a_log_after_a_clear_code_its_end(preview):
    lines = [f"line {number}" for number in range(12)]
    with preview.running("say") as say:
        say.stdin.write("\f".encode() + "\n".join([*lines, ""]).encode())
        shows_screen(preview, "\n".join(lines))
        say.stdin.write(b"newest\n")
        shows(preview, [*lines[-7:], "newest"])


@pytest.mark.parametrize("chunk", [b"a line\n" * 9999, b"x" * 70000, b"50%\r" * 9999],
                         ids=["lines", "one line", "progress bar"])
def test_an_open_pipe_takes_constant_memory(preview, chunk):
    def in_any_size(text):
        """The lines before it may have kept the font small."""
        return [ink(fit_text(text, (128, 64), style).picture())
                for style in (Style(), Style(font_size=8))]

    def megabytes_after(count, name):
        for _ in range(count):
            say.stdin.write(chunk)
        say.stdin.write(b"\f" + name.encode())
        preview.wait_for(lambda picture: ink(picture) in in_any_size(name))
        return peak_megabytes_of(say.pid)

    with preview.running("say") as say:
        before = megabytes_after(50, "one")
        assert megabytes_after(1500, "two") < before + 5


def test_long_input_that_has_ended_is_shown_from_its_beginning():
    stream = TextStream()
    for screen in b"old", b"new":
        stream.add(b"\f")
        for number in range(20000):
            stream.add(b"%s %d\n" % (screen, number))
    stream.add(b"")
    assert stream.beginning().startswith("new 0\nnew 1\n")


def test_a_progress_bar_leaves_the_lines_above_it():
    stream = TextStream()
    stream.add(b"title\n")
    for percent in range(20000):
        stream.add(b"\r%d%%" % percent)
    assert re.fullmatch("title\n.*\r19999%", stream.take_screen(), re.S)
