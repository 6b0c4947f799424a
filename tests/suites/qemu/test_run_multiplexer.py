# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled run` with a program that switches a TCA9548A itself."""

import pytest

from harness.checks import assert_shows
from harness import pictures
from harness.oled_program import BARE, FORGET_CHIPS, INIT, WAYS, in_pages, oled
from harness.panel import load_tree
from harness.staging import in_debian

CHANNELS = [0, 5]
FRAMES = [pictures.noise((128, 64), seed) for seed in range(2)]
EACH_ITS_OWN = (f"select=01 {INIT} select=20 {INIT} select=01 draw=/tmp/0,1 select=20 "
                "draw=/tmp/1,1")
ADVICE = "sudo tinyoled setup --add channel=1"

pytestmark = pytest.mark.stock


def wire(board, *lines):
    board.guest.run(FORGET_CHIPS)
    for number, frame in enumerate(FRAMES):
        board.guest.write(f"/tmp/{number}", in_pages(frame))
    panels = [board.wire(slot=slot, mux=0x70, channel=channel)
              for slot, channel in enumerate(CHANNELS)]
    load_tree(board.guest, *(lines or [f"tinyoled,channel={channel}" for channel in CHANNELS]))
    return panels


def assert_each_shows(panels, frames=FRAMES):
    for panel, frame in zip(panels, frames):
        assert_shows(panel, frame, within=2)


def test_the_program_works_on_bare_chips(board):
    panels = wire(board, BARE)
    board.guest.run(oled(board.guest, EACH_ITS_OWN, None))
    assert_each_shows(panels)


@pytest.mark.parametrize("call", ["write", "rdwr", "smbus"])
@pytest.mark.parametrize("way", WAYS)
def test_each_panel_gets_its_own_picture(board, way, call):
    panels = wire(board)
    assert board.guest.run(oled(board.guest, f"by={call} {EACH_ITS_OWN} selected", way)) == "20\n"
    assert_each_shows(panels)


def test_all_channels_at_once(board):
    panels = wire(board)
    board.guest.run(oled(board.guest, f"select=ff {INIT} draw=/tmp/1,1"))
    assert_each_shows(panels, [FRAMES[1]] * 2)


def test_the_choice_lasts_from_one_process_to_the_next(board):
    panels = wire(board)
    for step in EACH_ITS_OWN.split():
        board.guest.run(oled(board.guest, step))
    assert_each_shows(panels)


@pytest.mark.parametrize("way", WAYS)
def test_other_devices_behind_the_multiplexer(board, way):
    """Emulated chips at other addresses stand in for sensors."""
    sensors = [board.wire(slot=2, mux=0x70, channel=2, address=0x48),
               board.wire(slot=3, mux=0x70, channel=3, address=0x48),
               board.wire(slot=4, address=0x08)]
    wire(board)
    output = board.guest.run(oled(
        board.guest, "at=48 select=04 send=8111 select=08 dup fork by=smbus send=8122 status "
                     "at=08 by=rdwr send=8133", way))
    assert [sensor.state()["contrast"] for sensor in sensors] == [0x11, 0x22, 0x33]
    assert output == "off\n"
    assert "No such device" in board.guest.run(oled(
        board.guest, f"at=48 select=01 by={'rdwr' if way == 'seccomp' else 'write'} send=ae", way),
        check=False)


def test_a_panel_that_the_driver_does_not_have_is_driven_directly(board):
    panels = wire(board, "tinyoled,channel=0")
    board.guest.run(oled(board.guest, EACH_ITS_OWN))
    assert_each_shows(panels)


def test_a_program_that_selects_no_channel_is_told(board):
    wire(board)
    output = board.guest.run(oled(board.guest, INIT), check=False)
    assert "has selected no channel" in output and "Remote I/O error" in output
    assert "Remote I/O error" in board.guest.run(oled(board.guest, f"by=rdwr {INIT}", "seccomp"),
                                                 check=False)


def test_a_multiplexer_that_was_not_set_up_is_explained(bus_board):
    """The driver takes whichever panel is connected to be its only one."""
    board = bus_board
    board.plug()
    assert ADVICE not in in_debian(board.guest, "tinyoled doctor")
    board.unplug()

    wire(board, BARE)
    board.guest.run(oled(board.guest, "select=01", None))
    load_tree(board.guest, "tinyoled")
    assert ADVICE in in_debian(board.guest, "tinyoled doctor")


def test_luma_and_smbus_as_scripts_use_them(bus_board):
    panels = wire(bus_board)
    bus_board.guest.write("/debian/tmp/both.py", """if True:
        from luma.core.interface.serial import i2c
        from luma.oled.device import ssd1306
        from PIL import Image
        from smbus2 import SMBus

        for channel in 0, 5:
            SMBus(1).write_byte(0x70, 1 << channel)
            device = ssd1306(i2c(port=1))
            device.persist = True
            device.display(Image.new("1", device.size, 0).point(lambda dark: 255 * bool(channel)))
        """)
    assert in_debian(bus_board.guest, "tinyoled run python3 /tmp/both.py") == ""
    assert_each_shows(panels, [pictures.dark(), pictures.dark().point(lambda dark: 255)])
    assert all(panel.state()["on"] for panel in panels)
