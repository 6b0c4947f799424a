# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled say` with text that is hard to lay out: it is shown right, or there is a warning."""

import pytest

from harness.pictures import ink
from tinyoled.render.text import Style, fit_text

SIZE = 128, 64
THERMOMETER, HOUSE = "\uf2c9", "\ue88a"
LOST = "part of the text does not fit"
DF_HEADING = "Filesystem      Size  Used Avail Use% Mounted on"


def rows_of(text, size=SIZE, **style):
    """The lit pixels of each row, wherever it is."""
    return [ink(row.image) for row in fit_text(text, size, Style(**style)).rows]


@pytest.mark.parametrize("font, icon", [("fontawesome-webfont", THERMOMETER),
                                        ("MaterialIcons-Regular", HOUSE)])
def test_an_icon_font_borrows_the_letters(preview, font, icon):
    def part(text):
        return preview("say", "--font", font, "--font-size=20", "--align=left", text)

    both, icon_alone = part(f"{icon} 48 C"), part(icon)
    assert not preview.said
    edge = icon_alone.getbbox()[2]
    assert ink(both.crop((0, 0, edge, 64))) == ink(icon_alone)
    assert ink(both.crop((edge, 0, *SIZE))) == ink(preview("say", "--font-size=20", "48 C"))
    assert preview("say", "--font", font, f"{icon} 48 C").getbbox() and not preview.said


def test_a_tiny_font_with_one_sign(preview):
    def glyph(code, row):
        return [f"STARTCHAR {code}", f"ENCODING {code}", "SWIDTH 1000 0", "DWIDTH 6 0",
                "BBX 5 5 0 0", "BITMAP", *[row] * 5, "ENDCHAR"]

    (preview.folder / "tiny.bdf").write_text("\n".join([
        "STARTFONT 2.1", "FONT tiny", "SIZE 5 72 72", "FONTBOUNDINGBOX 5 5 0 0",
        "STARTPROPERTIES 5", "PIXEL_SIZE 5", "FONT_ASCENT 5", "FONT_DESCENT 0",
        'CHARSET_REGISTRY "ISO10646"', 'CHARSET_ENCODING "1"', "ENDPROPERTIES", "CHARS 2",
        *glyph(32, "00"), *glyph(0xe000, "F8"), "ENDFONT\n"]))
    picture = preview("say", "--font=tiny.bdf", "--size=128x8", "--align=left", "\ue000 48 C")
    assert ink(picture.crop((0, 0, 6, 8)))[0] == (5, 5) and picture.crop((6, 0, 128, 8)).getbbox()


@pytest.mark.parametrize("text", ["The Show Must Go On (Remastered)\nThe Band",
                                  "Title:  The Show Must Go On (Remastered)\nArtist: Band",
                                  "1: The Show Must Go On (Remastered)\n2: Band"])
def test_only_a_long_line_scrolls(text):
    layout = fit_text(text, SIZE, Style(scroll=True))
    upper, lower = (0, 0, 128, layout.rows[1].y), (0, layout.rows[1].y, *SIZE)
    first, later = layout.picture(0), layout.picture(3)
    assert first.crop(upper) != later.crop(upper)
    assert first.crop(lower) == later.crop(lower) and first.crop(lower).getbbox()


def test_words_that_line_up_by_chance_are_no_table():
    last = fit_text("The Show Must Go On\nThe Band", SIZE).rows[-1]
    assert abs(2 * last.x + last.image.width - 128) <= 1


@pytest.mark.parametrize("text, rows", [
    ("방탄소년단 봄날에", "방탄소년단\n봄날에"), ("오늘의 날씨는 맑습니다", "오늘의 날씨는\n맑습니다"),
    ("今日は晴れですね。明日", "今日は晴れです\nね。明日")])
def test_where_other_scripts_are_wrapped(text, rows):
    assert rows_of(text, font_size=16) == rows_of(rows, font_size=16)


def test_a_korean_word_stays_whole_in_the_size_that_is_chosen():
    assert len(rows_of("방탄소년단 봄날")) == 1
    assert rows_of("방탄소년단 봄날", (96, 32)) == rows_of("방탄소년단\n봄날", (96, 32))


@pytest.mark.parametrize("text, style", [
    ("21.5°C", {"font_size": 48}), ("W", {"font_size": 200}), ("word " * 50, {}),
    ("line\n" * 9, {}), ("line\n" * 9, {"scroll": True}), ("x" * 2001, {"scroll": True}),
    ("\n" * 20000 + "x", {}), ("top" + "\n" * 20 + "bottom", {}), ("a  b\n" * 9, {}),
    ("a  b" + "\n" * 20 + "c  d", {}), ("日本語" * 20, {}), ("Tall", {"font_size": 99, "scroll": True})
], ids=lambda value: ascii(value)[:20])
def test_lost_text_gets_a_warning(text, style):
    assert LOST in fit_text(text, SIZE, Style(**style)).warnings[0]


@pytest.mark.parametrize("size", [SIZE, (128, 32), (96, 16), (64, 128)])
@pytest.mark.parametrize("text", ["21.5°C", "Ågypsy", "Ä\ngj", "192.168.100.100", "日本語", "W" * 12])
def test_text_that_fits_is_whole_and_gets_no_warning(text, size):
    for style in Style(), Style(align="right"), Style("DejaVuSans", align="left"):
        layout = fit_text(text, size, style)
        assert not layout.warnings
        assert layout.picture().histogram()[255] == sum(
            row.image.histogram()[255] for row in layout.rows) > 0


def test_the_command_prints_each_warning(preview):
    assert preview("say", "21.5°C", "--font-size", 48).getbbox()
    assert preview.said.count(LOST) == 1 and "font size" in preview.said
    preview("say", stdin="Grüße\n".encode("latin-1") * 20)
    assert LOST in preview.said and "not UTF-8" in preview.said


@pytest.mark.parametrize("device, mount, rows", [
    ("/dev/sda1", "/media/pi/0123456789abcdef0123456789-usb",
     ["Filesystem Size Used", "/dev/root   29G 5.1G", "/dev/sda1  916G 400G",
      "Avail Use% Mounted on", "  23G  19% /", " 470G  46% /media..89-usb"]),
    ("/dev/sda1", "/media/pi/My Passport for the whole home",
     ["Filesystem Size Used", "/dev/root   29G 5.1G", "/dev/sda1  916G 400G",
      "Avail Use% Mounted on", "  23G  19% /", " 470G  46% /media..e home"]),
    ("/dev/mapper/storage--group-photographs", "/mnt",
     ["Filesystem      Size Used", "/dev/root        29G 5.1G", "/dev/ma..graphs 916G 400G",
      "Avail Use% Mounted on", "  23G  19% /", " 470G  46% /mnt"])])
def test_a_long_column_is_shortened(device, mount, rows):
    width = max(14, len(device))
    table = "\n".join([f"{'Filesystem':{width}}{DF_HEADING[14:]}",
                       f"{'/dev/root':{width}}   29G  5.1G   23G  19% /",
                       f"{device:{width}}  916G  400G  470G  46% {mount}"])
    assert rows_of(table) == [rows_of(row, (512, 8), font_size=8)[0] for row in rows]
    assert LOST in fit_text(table, SIZE).warnings[0]


def test_an_indented_paragraph_is_wrapped_and_not_shortened():
    text = "Note:\n  this sentence is longer than one row of the panel\n  and so is this second one"
    assert not fit_text(text, SIZE).warnings


@pytest.mark.parametrize("text", ["W" * 2000, "".join(map(chr, range(0xac00, 0xac00 + 2000))),
                                  "שלום " * 400], ids=["Latin", "Korean", "Hebrew"])
def test_the_largest_font_takes_little_memory(preview, text):
    assert preview.peak_megabytes("say", "--font-size=256", text) < 150
    assert preview.peak_megabytes_while_running("say", "--font-size=256", "--scroll", text) < 150
