# SPDX-License-Identifier: GPL-2.0-only
"""The panel model against luma.oled, which drives real panels, and against the datasheets."""

import pytest
from PIL import ImageOps

from harness import pictures
from harness.model import Model
from harness.other_drivers import Luma

UPRIGHT = bytes.fromhex("a1 c8 8d14 af")


@pytest.mark.parametrize("panel_type, complaints", [
    # luma.oled's deselect level is in no Solomon table.
    ("ssd1306 128x64", {"bad value in db"}), ("ssd1306 128x32", {"bad value in db"}),
    ("ssd1306 64x48", {"bad value in db"}), ("ssd1306 64x32", {"bad value in db"}),
    ("sh1106 128x64", {"unknown command 20", "unknown command 8d"})])
def test_luma_gives_its_picture(panel_type, complaints):
    model = Model(panel_type)
    size = model.screenshot().size
    luma = Luma(panel_type.split()[0], size)
    for seed in range(2):
        for transfer in luma.display(pictures.noise(size, seed)):
            model.write(*transfer)
        assert model.screenshot() == pictures.noise(size, seed)
    assert set(model.reports()) == complaints


def test_an_ssd1312_mirrors_the_picture_of_an_ssd1306():
    model, picture = Model("ssd1312 128x64"), pictures.noise()
    for transfer in Luma("ssd1306", picture.size).display(picture):
        model.write(*transfer)
    assert model.screenshot() == ImageOps.flip(picture) and not model.reports()


def test_starts_dark_with_noise_behind():
    model = Model()
    assert model.screenshot() == pictures.dark()
    model.write(False, b"\xaf")
    assert model.screenshot() == pictures.dark()  # the pump is off
    model.write(False, UPRIGHT)
    assert 3500 < sum(pictures.to_bits(model.screenshot())) < 4700
    assert model.get("noise_shown") == 1


@pytest.mark.parametrize("addressing, lit", [
    ("2000 210506 220102", [(5, 8), (6, 9), (5, 18)]),
    ("2001 210506 220102", [(5, 8), (5, 17), (6, 10)]),
    ("2002 b3 05 12", [(37, 24), (38, 25), (39, 26)]),
    ("2000 210506 220101", [(6, 9), (5, 10)]),  # the third byte wraps onto the first
    ("2002 b1 00 10 42", [(0, 6), (1, 7), (2, 8)]),
    ("2002 b1 00 10 c0", [(0, 55), (1, 54), (2, 53)]),
    ("2002 b1 00 10 a0", [(127, 8), (126, 9), (125, 10)]),
    ("2002 b1 00 10 d303", [(0, 5), (1, 6), (2, 7)]),
])
def test_where_three_bytes_land(addressing, lit):
    model = Model()
    model.write(False, UPRIGHT + b"\x20\x00")
    model.write(True, bytes(1024))
    model.write(False, bytes.fromhex(addressing))
    model.write(True, b"\x01\x02\x04")
    expected = pictures.dark()
    for place in lit:
        expected.putpixel(place, 255)
    assert model.screenshot() == expected and not model.reports()


@pytest.mark.parametrize("keeps_column_start, column", [(0, 20), (1, 4)])
def test_half_of_a_column_address(keeps_column_start, column):
    model = Model()
    model.set(keeps_column_start=keeps_column_start)
    model.write(False, UPRIGHT + bytes.fromhex("b0 00 10"))
    model.write(True, bytes(24))
    model.write(False, b"\x04")
    model.write(True, b"\x01")
    assert model.screenshot().crop((0, 0, 24, 8)).getbbox() == (column, 0, column + 1, 1)


@pytest.mark.parametrize("panel_type, addressing, lit", [
    ("128x128", "bf 05 12", [(37, 120), (38, 121), (39, 122)]),
    ("128x128", "21 bf 05 10", [(5, 120), (5, 1), (5, 10)]),
    ("128x128", "b1 00 10 a1", [(0, 119), (1, 118), (2, 117)]),
    ("128x128", "b1 00 10 c8", [(127, 8), (126, 9), (125, 10)]),
    ("128x128", "b1 00 10 dc01", [(127, 8), (0, 9), (1, 10)]),
    ("64x128", "d360 b0 00 10", [(0, 0), (1, 1), (2, 2)]),
    ("128x64", "a83f d360 21 b0 0f 13", [(0, 0), (9, 0), (18, 0)]),
    ("96x96", "a1 c8 b0 00 10", [(0, 0), (1, 1), (2, 2)]),
])
def test_where_they_land_on_an_sh1107(panel_type, addressing, lit):
    model = Model(f"sh1107 {panel_type}")
    for page in range(16):
        model.write(False, bytes([0xaf, 0xb0 + page, 0x00, 0x10]))
        model.write(True, bytes(128))
    model.write(False, bytes.fromhex(addressing))
    model.write(True, b"\x01\x02\x04")
    expected = pictures.dark(model.screenshot().size)
    for place in lit:
        expected.putpixel(place, 255)
    assert model.screenshot() == expected and not model.reports()


@pytest.mark.parametrize("chip, commands, lit", [
    ("ssd1306", "b3 05 12", (37, 24)), ("ssd1309", "8d14", (64, 0))])
def test_page_mode_commands_act_in_horizontal_mode(chip, commands, lit):
    model = Model(f"{chip} 128x64")
    model.write(False, UPRIGHT + bytes.fromhex("2000 21007f 220007"))
    model.write(True, bytes(1024))
    model.write(False, bytes.fromhex(commands))
    model.write(True, b"\x01")
    assert model.screenshot().getbbox()[:2] == lit


@pytest.mark.parametrize("chip, command, step, exposed", [
    ("ssd1306b", "2d 00 01 01 02 05 09", -1, 9), ("ssd1315", "2c 00 01 01 02 05 09", 1, 5),
    ("ssd1309", "2d 00 01 01 02 00 05 09", -1, 9)])
def test_content_scroll(chip, command, step, exposed):
    model = Model(f"{chip} 128x64")
    pump = "" if chip == "ssd1309" else "8d14"
    model.write(False, bytes.fromhex(f"a1 c8 d580 af {pump}"))
    before = model.screenshot()
    model.write(False, bytes.fromhex(command))
    model.set(wait=15000000)
    assert model.screenshot() == before
    model.set(wait=10000000)
    expected, shown = before.copy(), model.screenshot()
    expected.paste(before.crop((5 - step, 8, 10 - step, 24)), (5, 8))
    assert shown != expected
    expected.paste(shown.crop((exposed, 8, exposed + 1, 24)), (exposed, 8))
    assert shown == expected and not model.reports()
    model.write(False, bytes.fromhex(command))
    assert model.reports() == [f"exposed column not rewritten before {command[:2]}"]


@pytest.mark.parametrize("chip, commands, data, report", [
    ("ssd1306", "2d", b"", "unknown command 2d"),
    ("ssd1315", "af 2d 000001 07 007f", b"", "no segment remap at 2d"),
    ("ssd1315", "a1af 2d 000001 07 0505", b"", "bad range in 2d"),
    ("ssd1315", "a1af" + "2d 000001 07 007f" * 2, b"", "less than two scans before 2d"),
    ("ssd1315", "a1af 2d 000001 07 007f", b"\x55",
     "RAM written within two scans of a content scroll 55"),
    ("ssd1306", "ad30", b"", "unknown command ad"),
    ("ssd1309", "8d", b"", "unknown command 8d"),
    ("sh1106", "21", b"", "unknown command 21"),
    ("sh1106", "b8", b"", "unknown command b8"),
    ("sh1107", "40", b"", "unknown command 40"),
    ("sh1107", "da", b"", "unknown command da"),
    ("ssd1306", "21007f", b"", "wrong addressing mode for 21"),
    ("ssd1306", "2000 b0 21007f", b"\x55", "data after a page mode command 55"),
    ("ssd1306", "2000 00 220007", b"\x55", "data after a page mode command 55"),
    ("ssd1306", "2000 210507 2002 b0 00 10", b"\x55", "data in page mode with a narrow range 55"),
    ("ssd1306", "2000 220203 2002 b0 00 10", b"\x55", "data in page mode with a narrow range 55"),
    *(("ssd1306", commands, b"\x55", "data without a full address after a change of mode 55")
      for commands in ("b1 2000 21007f", "b1 2000 220007", "b1 2000 2002 b0 00",
                       "b1 2000 2002 b0 10", "b1 2000 2002 00 10")),
    ("clone", "20", b"", "unknown command 20"),
    ("ssd1306", "2000 210080", b"", "bad range in 21"),
    ("ssd1306", "d910", b"", "bad value in d9"),
    ("ssd1306", "a807", b"", "bad value in a8"),
    ("ssd1315", "8100", b"", "bad value in 81"),
    ("sh1106", "af ad8b", b"", "display must be off for ad"),
    ("ssd1306", "26 000000 07 00ff 2f", b"\x55", "RAM written while scrolling 55"),
    ("ssd1306", "81", b"\x55", "data inside command 81"),
])
def test_reports(chip, commands, data, report):
    model = Model(f"{chip} 128x64")
    model.write(False, bytes.fromhex(commands))
    model.write(True, data)
    assert model.reports()[0] == report
