# SPDX-License-Identifier: GPL-2.0-only
"""Every chip and panel size, and the settings that describe a panel."""

import pytest
from PIL import Image, ImageOps

from harness.checks import BUSES, assert_off, assert_shows, assert_works
from harness import measure, pictures
from tinyoled.parameters import parameters as installer
from tinyoled.parameters.boards import BOARDS

KNOWN = [
    "ssd1306 128x64", "ssd1306 128x32", "ssd1306 96x16", "ssd1306b 72x40", "ssd1306 64x48",
    "ssd1306 64x32", "ssd1315 128x64", "ssd1315 128x32", "ssd1315 72x40", "ssd1309 128x64",
    "ssd1305 128x64", "ssd1305 128x32", "sh1106 128x64", "sh1106 72x40", "sh1106 64x32",
    "sh1107 128x128", "sh1107 128x64", "sh1107 64x128", "sh1107 96x96", "sh1107 80x128",
    "sh1107 128x80", "ch1116 128x64", "ch1115 128x64", "ssd1312 128x64", "ssd1312 128x32",
]


def parameters(panel_type):
    chip, size = panel_type.split()
    return ",chip={},width={},height={}".format(chip.split("-")[0].rstrip("b"), *size.split("x"))


@pytest.mark.parametrize("overlay", BUSES)
@pytest.mark.parametrize("panel_type", KNOWN)
def test_chip_and_size_are_enough(board, overlay, panel_type):
    panel = board.plug(overlay + parameters(panel_type) + ",refresh_ms=1000", panel_type=panel_type)
    panel.draw_first_frame()
    picture = assert_works(panel)
    board.guest.sleep(1.5)  # the model judges the background refresh too
    assert panel.screenshot() == picture
    state = panel.state()
    assert state["noise_shown"] == state["blinks"] == 0
    if "spi" in overlay:
        is_slow = panel_type.startswith(("ssd1305", "sh", "ch"))
        assert state["spi_hz"] == (4e6 if is_slow else 10e6)
    panel.blank(4)
    assert_off(panel)


TURNED = dict(wired_mirrored=1, wired_flipped=1)
BOARDS_PANELS = {
    **dict.fromkeys(["adafruit-bonnet", "argon-eon", "pironman"], ("ssd1306 128x64", {})),
    **dict.fromkeys(["adafruit-pioled", "pikvm", "radxa-penta", "uctronics-u6143",
                     "waveshare-poe-hat-b"], ("ssd1306 128x32", {})),
    "adafruit-2.23-bonnet": ("ssd1305 128x32", {}), "pikvm-v4-plus": ("ssd1306 128x64", TURNED),
    "nanohat-oled": ("ssd1306 128x64", dict(bus=0)), "waveshare-1.3-hat": ("sh1106 128x64", TURNED)}


@pytest.mark.parametrize("name", BOARDS)
def test_a_boards_name_is_enough(board, name):
    panel_type, wiring = BOARDS_PANELS[name]
    assert_works(board.plug(",".join(installer.parse([name])), panel_type=panel_type, **wiring))


@pytest.mark.parametrize("panel_type, settings, wiring", [
    ("ssd1306 96x39", "col_offset=32,com_alt", dict(first_column=32)),
    ("ssd1315 102x64", "iref=240", dict(first_column=13, needs_iref=1)),
    ("ssd1306 128x32", "com_alt", dict(wired_alternate=1)),
    ("ssd1306 128x64", "com_seq,com_lrremap", dict(wired_alternate=0, wired_swapped=1)),
    ("sh1106 128x32", "col_offset=0,com_offset=16,com_alt", dict(first_com=16, wired_alternate=1)),
    ("sh1106 132x61", "col_offset=0", {}),
    ("ch1116-shifted 128x64", "col_offset=4", {}),
    ("ssd1306 50x11", "col_offset=7", dict(first_column=7, first_com=5)),
    ("sh1107-shifted 128x128", "col_offset=96", {}),
    ("sh1107-shifted 128x128", "com_offset=32", {}),
    ("sh1107-centred 96x96", "col_offset=16,page_offset=2,mirror_x,mirror_y", {}),
    ("sh1107 49x70", "page_mode", dict(first_com=39, first_seg=24)),
    ("sh1107 40x16", "page_offset=7", dict(first_com=56, first_seg=56, quarter_turns=1)),
])
def test_other_wiring(board, panel_type, settings, wiring):
    assert_works(board.plug(f"tinyoled{parameters(panel_type)},{settings}", panel_type=panel_type,
                            **wiring))


@pytest.mark.parametrize("panel_type, settings, registers", [
    ("ssd1306 128x64",
     "clock_div=2,clock_freq=15,precharge1=3,precharge2=4,vcomh=0x30,brightness=9",
     dict(clock=0xf1, precharge=0x43, vcomh=0x30, contrast=9)),
    ("ssd1315 128x64", "pump=9000,iref=240", dict(pump_level=0x95, iref=0x30)),
    ("ssd1315 128x64", "pump=8500,iref=0", dict(pump_level=0x94, iref=0)),
    ("sh1106 128x64", "pump=6400,vcomh=0x28", dict(pump_level=0x30, vcomh=0x28)),
    ("ssd1306 128x64", "external_vcc", dict(pump=0, precharge=0x22)),
    ("sh1106 128x64", "external_vcc", dict(pump=0)),
    ("sh1107 128x128", "vcomh=0x28,brightness=200", dict(pump=1, vcomh=0x28, contrast=200)),
    ("sh1107 128x128", "external_vcc", dict(pump=0)),
])
def test_drive_settings(board, panel_type, settings, registers):
    panel = board.plug(f"tinyoled{parameters(panel_type)},{settings}", panel_type=panel_type,
                       external_vcc=int("external" in settings))
    assert_works(panel)
    assert registers.items() <= panel.state().items()


@pytest.mark.parametrize("angle", [0, 90, 180, 270])
@pytest.mark.parametrize("mirror", ["", ",mirror_x", ",mirror_y"])
@pytest.mark.parametrize("panel_type", ["ssd1306 96x16", "sh1106 72x40", "sh1107 128x80"])
def test_rotation_and_mirroring(board, panel_type, angle, mirror):
    panel = board.plug(f"tinyoled{parameters(panel_type)},rotate={angle}{mirror}",
                       panel_type=panel_type)
    size = panel.size[::-1] if angle % 180 else panel.size
    mirrored = {"": Image.Image.copy, ",mirror_x": ImageOps.mirror, ",mirror_y": ImageOps.flip}
    picture = pictures.noise(size)
    panel.draw(picture)
    assert_shows(panel, mirrored[mirror](picture).rotate(angle, expand=True))
    text = measure.Console(panel).write("R", size)
    assert_shows(panel, mirrored[mirror](text).rotate(angle, expand=True))


def test_no_remap_mirrors_an_off_centre_panel(board):
    panel = board.plug("tinyoled,width=96,height=16,no_remap", panel_type="ssd1306 96x16")
    picture = pictures.noise(panel.size)
    panel.draw(picture)
    assert_shows(panel, ImageOps.mirror(picture))
