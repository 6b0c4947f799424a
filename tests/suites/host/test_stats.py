# SPDX-License-Identifier: GPL-2.0-only
"""The layout of `tinyoled stats`."""

import re
import time

import pytest
from PIL import Image, ImageChops

from harness import manual
from harness.pictures import ink
from tinyoled.render.cells import Value
from tinyoled.render.stats import OFFSETS, draw_page, heading, overview_pages, pages_for

COMMON = {tuple(map(int, re.findall(r"\d+", row["Pixels"])))
          for row in manual.rows("reference/chips.md", "Common displays")}
SIZES = sorted({*COMMON, (128, 16), (64, 128)})
READINGS = ["raspberrypi", "192.168.100.123", 100, 48, 41, 63]
OTHERS = ["raspberrypj", "192.168.100.124", 99, 49, 42, 64]


def gauge(label, number, unit="%"):
    return Value(label, "--" if number is None else f"{number}{unit}", 4, number or 0)


def overview(readings, size, move=0):
    values = [*map(heading, readings[:2]), *map(gauge, ["CPU", "Temp", "RAM", "Disk"], readings[2:],
                                                ["%", "°C", "%", "%"])]
    return [draw_page(page, size, move) for page in overview_pages(values, size)]


def pictures_of(values, size, move=0):
    return [draw_page(page, size, move) for page in pages_for(values, size)]


def has_ink_in_row(picture, y):
    return picture.crop((0, y, picture.width, y + 1)).getbbox()


@pytest.mark.parametrize("size", SIZES)
def test_every_reading_shows_or_is_said_to_be_missing(size):
    for index, other in enumerate(OTHERS):
        for value in [other, None] if index > 1 else [other]:
            assert overview([*READINGS[:index], value, *READINGS[index + 1:]], size) != overview(
                READINGS, size)
    assert len(overview(READINGS, size)) == (1 if size[0] * size[1] >= 72 * 40 else 2)


@pytest.mark.parametrize("size", SIZES)
def test_the_layout_moves_and_loses_no_pixel(size):
    screens = [overview(READINGS, size, move)[0] for move in range(13)]
    assert all(one != other for one, other in zip(screens, screens[1:]))
    assert len(set(map(ink, screens))) == 1


@pytest.mark.parametrize("move", range(len(OFFSETS)))
def test_nothing_crosses_the_edge_of_the_yellow_band(move):
    """The band is the top 16 rows, or the bottom 16 on a panel that is upside down."""
    (picture,), (other,) = (overview(values, (128, 64), move)
                            for values in (READINGS, [READINGS[0], *OTHERS[1:]]))
    assert picture.crop((0, 0, 128, 16)) == other.crop((0, 0, 128, 16))
    for edge in 16, 48:
        assert not all(has_ink_in_row(picture, y) for y in (edge - 1, edge))


NAME, ADDRESS = map(heading, READINGS[:2])
TIME = Value("", "10:08", 5, is_centred=True)
DATE = Value("", "Fri 1 Jan", 5, is_heading=True, is_centred=True)
DISK, COUNT, UPTIME = gauge("Backup", 63), Value("Docker", "7", 1), Value("Uptime", "3d 4h", 7)
GRAPH = Value("In", "1.2MB/s", 7, graph=[None, 0, 40, 80, 20])
PAGES = [[DISK], [COUNT], [TIME], [GRAPH], [DISK, COUNT], [DATE, TIME], [TIME, DATE],
         [NAME, ADDRESS], [NAME, ADDRESS, UPTIME], [NAME, DISK], [COUNT, UPTIME, GRAPH],
         [GRAPH, GRAPH], [DISK, COUNT, UPTIME], [NAME, ADDRESS, TIME, *[DISK, COUNT, UPTIME] * 4]]


@pytest.mark.parametrize("size", SIZES)
def test_own_values_all_show_and_lose_no_pixel_as_they_move(size):
    for values in PAGES:
        pictures = pictures_of(values, size)
        for index, value in enumerate(values):
            other = value._replace(text=value.text[:-1] + "8" if value is not TIME else "10:09")
            assert pictures_of([*values[:index], other, *values[index + 1:]], size) != pictures
        assert all(list(map(ink, pictures_of(values, size, move))) == list(map(ink, pictures))
                   for move in range(len(OFFSETS))), values


@pytest.mark.parametrize("size", SIZES)
def test_a_percentage_always_has_a_bar_and_a_graph_its_readings(size):
    for values in PAGES:
        for old, new in (DISK, DISK._replace(bar=10)), (GRAPH, GRAPH._replace(graph=[80, 0])):
            if old in values:
                changed = [new if value is old else value for value in values]
                assert pictures_of(changed, size) != pictures_of(values, size)


@pytest.mark.parametrize("values", PAGES)
def test_no_own_text_crosses_the_edge_of_the_yellow_band(values):
    """A text's pixels are those that change when its digits and letters do."""
    size = 128, 64
    for page in pages_for(values, size):
        for index, row in enumerate(page):
            value, = row.values
            other = row._replace(values=[value._replace(text=re.sub(r"\w", "9", value.text))])
            for move in range(3):
                box = ImageChops.logical_xor(draw_page(page, size, move), draw_page(
                    [*page[:index], other, *page[index + 1:]], size, move)).getbbox()
                assert not value.text or box[3] <= 16 or box[1] >= 16


@pytest.mark.parametrize("size, rows", [((128, 64), 26), ((128, 32), 18), ((72, 40), 18),
                                        ((64, 48), 18), ((128, 128), 26)])
def test_few_values_are_large(size, rows):
    picture, = pictures_of([COUNT._replace(label=" ")], size)
    _, top, _, bottom = picture.getbbox()
    assert bottom - top >= rows


def test_pages_are_few_and_evenly_filled_and_keep_their_order():
    values = [Value(f"V{number}", "1") for number in range(9)]
    pages = pages_for(values, (128, 64))
    assert list(map(len, pages)) == [5, 4]
    assert [row.values[0] for page in pages for row in page] == values


@pytest.mark.parametrize("size", [(1, 1), (4, 300), (300, 4), (32, 128), (128, 64), (96, 16)])
def test_long_texts_on_any_size(size):
    readings = ["n" * 64, "2001:db8:85a3:8d3:1319:8a2e:370:7348", *READINGS[2:]]
    values = [*map(heading, readings[:2]), heading("word " * 12), heading(""), gauge("l" * 64, 999),
              Value("", "t " * 50), gauge("", -5), Value("温度", "二十度", graph=[-3, -3]),
              gauge("", 1e30)._replace(graph=[1e30, -1e30])]
    pictures = [picture for some in [values, *([value] for value in values)]
                for picture in pictures_of(some, size)]
    assert {picture.size for picture in overview(readings, size) + pictures} == {size}


def test_the_preview_is_replaced_until_the_command_is_stopped(preview):
    assert preview("stats", "--once", "--size", "128x32").size == (128, 32)
    with preview.running("stats", "--interval", 0.1) as stats:
        preview.wait_for(Image.Image.getbbox)
        preview.path.unlink()
        preview.wait_for(Image.Image.getbbox)
        while stats.poll() is None:  # A second signal must not interrupt its end.
            stats.terminate()
            time.sleep(0.001)
        assert stats.returncode == 0
    assert preview.picture().getbbox() and list(preview.folder.iterdir()) == [preview.path]
