# SPDX-License-Identifier: GPL-2.0-only
"""The layout of `tinyoled stats`, and where its readings come from."""

import shutil

import pytest
from PIL import Image

from harness.sandbox import write
from tinyoled.render.stats import gauges_for, status_screen
from tinyoled.system import readings

SIZES = [(128, 64), (128, 32), (128, 16), (96, 16), (64, 48), (72, 40), (64, 128), (128, 128)]
READINGS = ["raspberrypi", "192.168.100.123", 100, 48, 41, 63]
OTHERS = ["raspberrypj", "192.168.100.124", 99, 49, 42, 64]
UPDATES_A_MINUTE = 30


def screen(values, size, update=0):
    return status_screen(*values[:2], gauges_for(*values[2:]), size, update, interval=2)


def pages(values, size):
    return {screen(values, size, update).tobytes() for update in range(8)}


@pytest.mark.parametrize("size", SIZES)
def test_every_reading_shows_or_is_said_to_be_missing(size):
    for index, other in enumerate(OTHERS):
        for value in [other, None] if index else [other]:
            assert pages([*READINGS[:index], value, *READINGS[index + 1:]], size) != pages(
                READINGS, size)
    assert len(pages(READINGS, size)) == (1 if size[0] * size[1] >= 128 * 32 else 2)


@pytest.mark.parametrize("size", SIZES)
def test_the_layout_moves_every_minute_and_loses_no_pixel(size):
    screens = [screen(READINGS, size, 4 * (minute * UPDATES_A_MINUTE // 4 + 1))
               for minute in range(13)]
    assert all(one != other for one, other in zip(screens, screens[1:]))
    assert len({picture.crop(picture.getbbox()).tobytes() for picture in screens}) == 1


@pytest.mark.parametrize("minute", range(12))
def test_nothing_crosses_the_edge_of_the_yellow_band(minute):
    """The band is the top 16 rows, or the bottom 16 on a panel that is upside down."""
    picture, other = (screen(values, (128, 64), minute * UPDATES_A_MINUTE + 1)
                      for values in (READINGS, [READINGS[0], *OTHERS[1:]]))
    assert picture.crop((0, 0, 128, 16)) == other.crop((0, 0, 128, 16))
    for edge in 16, 48:
        assert not all(picture.crop((0, y, 128, y + 1)).getbbox() for y in (edge - 1, edge))


@pytest.mark.parametrize("size", [(1, 1), (4, 300), (300, 4), (32, 128)])
def test_long_names_on_any_size(size):
    values = ["n" * 64, "2001:db8:85a3:8d3:1319:8a2e:370:7348", *READINGS[2:]]
    assert screen(values, size).size == size


def test_readings(tmp_path, monkeypatch):
    monkeypatch.setattr(readings, "PROC", tmp_path)
    monkeypatch.setattr(readings, "SYS", tmp_path)
    monitor = readings.Monitor()
    assert monitor.read()[2:5] == (None, None, None)

    write(tmp_path, {"stat": "cpu  100 0 100 700 100 0 0 0 0 0\n"})
    monitor.read()
    write(tmp_path, {
        "stat": "cpu  120 0 105 765 110 0 0 0 20 0\n",
        "meminfo": "MemTotal:  1000 kB\nMemFree:  100 kB\nMemAvailable:  600 kB\n",
        "class/thermal/thermal_zone0/type": "battery\n", "class/thermal/thermal_zone0/temp": "9\n",
        "class/thermal/thermal_zone1/type": "cpu-thermal\n",
        "class/thermal/thermal_zone1/temp": "48312\n"})
    found, disk = monitor.read(), shutil.disk_usage("/")
    assert found[2:5] == (25, 48.312, 40)
    assert found.disk == pytest.approx(100 * disk.used / (disk.used + disk.free), abs=1)


def test_the_preview_is_replaced_until_the_command_is_stopped(preview):
    assert preview("stats", "--once", "--size", "128x32").size == (128, 32)
    with preview.running("stats", "--interval", 0.1) as stats:
        preview.wait_for(Image.Image.getbbox)
        preview.path.unlink()
        preview.wait_for(Image.Image.getbbox)
        stats.terminate()
        assert stats.wait(60) == 0
    assert preview.picture().getbbox() and list(preview.folder.iterdir()) == [preview.path]
