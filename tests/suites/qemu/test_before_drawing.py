# SPDX-License-Identifier: GPL-2.0-only
"""Until a client draws, the driver leaves the chip to any program that uses the bus directly."""

import pytest
from PIL import Image

from harness.checks import (BUSES, assert_lit_and_black, assert_off, assert_shows, assert_works,
                            start_kms_client)
from harness import measure, pictures

STRANGERS = pictures.dark()
STRANGERS.paste(255, (8, 8, 12, 16))


def draw_behind_the_driver(panel):
    """With I2C_RDWR, which the kernel lets through to an address that a driver has."""
    panel.guest.run("i2ctransfer -f -y 1 w7@0x3c 0x00 0x21 8 11 0x22 1 1; "
                    "i2ctransfer -f -y 1 w5@0x3c 0x40 0xff 0xff 0xff 0xff")


@pytest.mark.smoke
@pytest.mark.parametrize("parameters", ["", ",idle_dim=5,idle_off=9,shift_interval=2"])
def test_another_programs_picture_stays(board, parameters):
    panel = board.plug("tinyoled" + parameters)
    draw_behind_the_driver(panel)
    panel.record()
    before = panel.counters()["wakeups"]
    board.guest.sleep(100)
    assert panel.screenshot() == STRANGERS
    assert (panel.state()["transfers"], panel.counters()["wakeups"]) == (0, before)


@pytest.mark.parametrize("command", [
    "echo 40 > {panel.backlight}/brightness", "echo 99 > {panel.device}/threshold",
    "cat {panel.fb} > /dev/null", "guest fb {panel.fb} vsync",
    "echo 0 > /sys/class/graphics/fb1/blank", "guest steps {card} sleep 1"])
def test_this_is_no_drawing(board, command):
    """systemd, for one, writes the brightness at every boot."""
    panel = board.plug()
    draw_behind_the_driver(panel)
    board.guest.run(command.format(panel=panel, card=panel.card()))
    panel.settle()
    panel.record()
    board.guest.sleep(40)
    assert panel.screenshot() == STRANGERS and not panel.state()["transfers"]


def by_kms(panel):
    start_kms_client(panel, "buffer XR24 128 64 set")


@pytest.mark.parametrize("overlay", BUSES)
@pytest.mark.parametrize("draw_black", [
    lambda panel: panel.draw(pictures.dark()),
    lambda panel: panel.play([pictures.dark()], 0, "mmap"),
    measure.Console, by_kms], ids=["write", "mmap", "console", "kms"])
def test_the_first_drawing_trusts_nothing(board, overlay, draw_black):
    """Even a black picture, which is what the driver last sent."""
    panel = board.plug(overlay)
    panel.feed(0x21, 8, 11, 0x22, 1, 1)
    panel.feed(*[0xff] * 4, data=True)
    panel.feed(0xa7, 0xa0, 0xc0, 0x55, 0x20, 1, 0x81)
    panel.set(command_was_cut=1)
    draw_black(panel)
    assert_lit_and_black(panel)
    state = panel.state()
    assert (state["remap"], state["reverse"], state["mode"], state["contrast"]) == (1, 1, 0, 0xcf)

    # From then on the chip is looked after.
    panel.set(scramble=1)
    assert_shows(panel, pictures.dark(), within=30)


@pytest.mark.parametrize("setting", ["invert", "all_on"])
def test_a_panel_that_is_lit_by_a_setting_still_goes_idle(board, setting):
    panel = board.plug("tinyoled,idle_off=5")
    panel.configure(**{setting: 1})
    assert_shows(panel, Image.new("1", panel.size, 255))
    board.guest.sleep(6)
    assert_off(panel)
    panel.configure(**{setting: 0})
    assert_works(panel)


def test_a_command_that_another_program_left_unfinished_does_not_swallow_display_off(board):
    panel = board.plug()
    panel.feed(0x21)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    assert_off(panel)
