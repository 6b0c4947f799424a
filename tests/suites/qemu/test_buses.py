# SPDX-License-Identifier: GPL-2.0-only
"""Addresses, pins, and adapters with limits."""

import pytest

from harness.checks import assert_shows, assert_works
from harness import pictures
from harness.panel import load_tree

PLAIN, MANGLING, BYTE_DATA, I2C_BLOCK = 0x0eff0009, 0x4, 0x180000, 0xc000000


@pytest.mark.parametrize("line, wires", [
    ("tinyoled,address=0x3d", dict(address=0x3d)),
    ("tinyoled,i2c0", dict(bus=0)),
    ("tinyoled,i2c1", dict(bus=1)),
    ("tinyoled,i2c3,address=0x3d", dict(bus=3, address=0x3d)),
    ("tinyoled,reset_pin=4", dict(reset_line=4)),
    ("tinyoled-spi,cs=1,dc_pin=5,reset_pin=6", dict(address=1, dc_line=5, reset_line=6)),
    ("tinyoled-spi,no_reset", dict(reset_line=-1, lines_fail=1 << 25)),
    ("tinyoled-spi,three_wire", dict(three_wire=1, dc_line=-1, lines_fail=1 << 24)),
])
def test_wiring(board, line, wires):
    assert_works(board.plug(line, **wires))


@pytest.mark.parametrize("line, hz, setup_ns", [
    ("tinyoled", 100000, 0), ("tinyoled,speed=400000", 400000, 0),
    ("tinyoled-spi,speed=2000000", 2000000, 20000)])
def test_speed(board, line, hz, setup_ns):
    panel = board.plug(line)
    assert_works(panel)
    state = panel.state()
    assert state["wire_ns"] == state["clocks"] * 10**9 // hz + state["transfers"] * setup_ns


@pytest.mark.parametrize("line, adapter, longest", [
    ("tinyoled", "", 128),
    ("tinyoled,max_transfer=20", "", 20),
    ("tinyoled", "max-write = <17>;", 16),
    ("tinyoled", "hidden-max-write = <61>;", 32),
    ("tinyoled", "hidden-max-write = <5>;", 4),
    ("tinyoled", f"functions = <{BYTE_DATA | I2C_BLOCK}>;", 32),
    ("tinyoled", f"functions = <{BYTE_DATA}>;", 1),
    ("tinyoled-spi", "max-transfer = <60>;", 60),
    ("tinyoled-spi,three_wire", "max-transfer = <60>;", 54),
    ("tinyoled-spi,three_wire,max_transfer=3", "", 9),
])
def test_transfer_limits(board, line, adapter, longest):
    panel = board.plug(line, f"&{'spi0' if 'spi' in line else 'i2c1'} {{ {adapter} }};",
                       three_wire=int("three" in line))
    assert_works(panel)
    assert panel.state()["longest_len"] == longest
    assert panel.counters()["errors"] == 0


@pytest.mark.parametrize("chip", ["sh1106", "sh1107"])
def test_three_wire_on_paged_chips(board, chip):
    assert_works(board.plug(f"tinyoled-spi,three_wire,chip={chip}", panel_type=f"{chip} 128x64",
                            three_wire=1))


def test_panel_that_never_acknowledges(board):
    panel = board.plug("tinyoled,ignore_nak", f"&i2c1 {{ functions = <{PLAIN | MANGLING}>; }};",
                       never_acks=1)
    picture = assert_works(panel)
    board.guest.sleep(5)
    assert panel.screenshot() == picture and panel.counters()["errors"] == 0


@pytest.mark.smoke
@pytest.mark.parametrize("name, panel_type, height", [
    ("ssd1306-tinyoled", "ssd1306 128x64", 0), ("ssd1306-tinyoled", "ssd1306 128x32", 32),
    ("sh1106-tinyoled", "sh1106 128x64", 0), ("ssd1306", "ssd1306 128x64", 0),
    ("sh1107-tinyoled", "sh1107 128x128", 128)])
def test_new_device(board, name, panel_type, height):
    panel = board.plug('&i2c1 { status = "okay"; };', panel_type=panel_type)
    board.guest.write("/sys/module/tinyoled/parameters/height", height)
    board.guest.write("/sys/bus/i2c/devices/i2c-1/new_device", f"{name} 0x3c")
    assert_works(panel)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    board.guest.write(f"{panel.driver}/bind", panel.name)
    assert_works(panel, seed=1)
    board.guest.write("/sys/bus/i2c/devices/i2c-1/delete_device", "0x3c")
    assert not panel.state()["on"]


@pytest.mark.parametrize("first, second, wires", [
    ("tinyoled", "tinyoled,address=0x3d,height=32", dict(address=0x3d)),
    ("tinyoled-spi", "tinyoled-spi,cs=1,dc_pin=22,reset_pin=23,height=32",
     dict(spi=True, address=1, dc_line=22, reset_line=23)),
])
def test_overlay_loaded_twice(board, first, second, wires):
    panels = board.wire(spi="spi" in first), board.wire("ssd1306 128x32", slot=1, **wires)
    load_tree(board.guest, first, second)
    for seed, panel in enumerate(panels):
        panel.draw(pictures.noise(panel.size, seed))
    for seed, panel in enumerate(panels):
        assert_shows(panel, pictures.noise(panel.size, seed))
