# SPDX-License-Identifier: GPL-2.0-only
"""Boards by name. qemu/test_panels.py shows a picture with each."""

import pytest

from harness import manual
from tinyoled import Problem
from tinyoled.config_txt.config_txt import Overlay
from tinyoled.hardware import pins
from tinyoled.parameters import parameters
from tinyoled.parameters.boards import BOARDS

# The GPIOs that the vendors' own programs use, which can go on running under `tinyoled run`.
VENDORS_PINS = {"adafruit-2.23-bonnet": {4}, "radxa-penta": {17, 23}, "argon-eon": {4},
                "pironman": {6, 12, 16, 26}}


@pytest.mark.parametrize("name", BOARDS)
def test_a_name_stands_for_ordinary_parameters_that_leave_its_other_pins_alone(name):
    line = parameters.parse([name])
    assert set(Overlay.of(line).params) <= set(parameters.limits(parameters.KINDS[line[0]], {}))
    others = {*BOARDS[name].buttons.values(), *VENDORS_PINS.get(name, ())}
    assert not others & set(pins.control_pins(Overlay.of(line)).values())


@pytest.mark.parametrize("words, line", [
    ("Adafruit_PiOLED", "tinyoled chip=ssd1306 height=32"),
    ("0x3d adafruit-pioled 128x64", "tinyoled chip=ssd1306 width=128 height=64 address=0x3d"),
    ("rotate=0 waveshare-1.3-hat", "tinyoled-spi chip=sh1106 rotate=0 reset_pin=25 dc_pin=24")])
def test_other_words_correct_a_board(words, line):
    assert parameters.parse(words.split()) == line.split()


@pytest.mark.parametrize("words, message", [
    ("pikvm pironman", "pikvm and pironman are boards; allowed: one"),
    ("waveshare-2.23-hat", "no board is called 'waveshare-2.23-hat'; 'tinyoled setup --list'")])
def test_wrong_names(words, message):
    with pytest.raises(Problem, match=message):
        parameters.parse(words.split())


def test_make_install_takes_a_name_and_setup_replaces_it(sandbox):
    box = sandbox()
    box.run("make install waveshare-1.3-hat")
    assert box.lines() == ["tinyoled-spi,chip=sh1106,rotate=180,reset_pin=25,dc_pin=24"]
    assert "sudo tinyoled setup argon-eon" in box.refusal("tinyoled set argon-eon")
    box.run("tinyoled setup argon-eon")
    assert box.lines() == ["tinyoled,chip=ssd1306"]

    listed = box.run("tinyoled setup --list")
    assert all(name in listed for name in BOARDS) and "have not been tried" in listed
    command = manual.code("reference/boards.md", "sh")
    box.run(command.replace("sudo ", ""))
    assert box.lines() == ["tinyoled,chip=ssd1306,height=32"]


def test_a_name_in_config_txt_is_explained(pi):
    said = pi("dtoverlay=tinyoled,adafruit-pioled").run("scripts/tinyoled doctor", 1)
    assert "write chip=ssd1306,height=32" in said
