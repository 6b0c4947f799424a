# SPDX-License-Identifier: GPL-2.0-only
"""A bad property is refused with one clear message."""

import pytest

from harness.checks import node, take_messages
from harness import other_drivers


def refusal(board, *steps):
    """The driver's one line about a node that it must not bind, or send anything to."""
    panel = board.plug(*steps)
    assert (panel.bound_to(), panel.state()["transfers"]) == ("", 0)
    take_messages(board.guest, "probe .*failed with error -22")
    line, = take_messages(board.guest, f"tinyoled {panel.name}: ")
    return line.split(": ", 1)[1]


@pytest.mark.parametrize("settings, message", [
    ("width=0", "solomon,width is 0; allowed: 1 to 128"),
    ("width=129,no_detect", "solomon,width is 129; allowed: 1 to 128"),
    ("width=133", "solomon,width is 133; allowed: 1 to 128"),
    ("col_offset=2,rotate=45", "rotation is 45; allowed: 0, 90, 180, 270"),
    ("iref=240,rotate=45", "rotation is 45; allowed: 0, 90, 180, 270"),
    ("chip=sh1106,width=133", "solomon,width is 133; allowed: 1 to 132"),
    ("height=0", "solomon,height is 0; allowed: 1 to 64"),
    ("height=65", "solomon,height is 65; allowed: 1 to 64"),
    ("width=96,col_offset=33,no_detect", "solomon,col-offset is 33; allowed: 0 to 32"),
    ("height=32,page_offset=5", "solomon,page-offset is 5; allowed: 0 to 4"),
    ("chip=sh1107,height=129", "solomon,height is 129; allowed: 1 to 128"),
    ("chip=sh1107,page_offset=1", "solomon,page-offset is 1; allowed: 0 to 0"),
    ("chip=sh1107,com_seq", "solomon,com-seq is set; allowed: not on sh1107"),
    ("com_offset=64", "solomon,com-offset is 64; allowed: 0 to 63"),
    ("rotate=45", "rotation is 45; allowed: 0, 90, 180, 270"),
    ("depth=24", "tinyoled,fb-depth is 24; allowed: 1, 16, 32"),
    ("precharge1=0", "solomon,prechargep1 is 0; allowed: 1 to 15"),
    ("clock_div=17", "solomon,dclk-div is 17; allowed: 1 to 16"),
    ("vcomh=0x40,no_detect", "tinyoled,vcomh is 64; allowed: 0, 32, 48"),
    ("pump=9000,no_detect", "tinyoled,pump-millivolt is 9000; allowed: 7500"),
    ("chip=ssd1309,iref=150", "tinyoled,iref-microamp is 150; allowed: nothing on this chip"),
    ("brightness=256", "default-brightness is 256; allowed: 0 to 255"),
    ("max_transfer=0", "tinyoled,max-transfer is 0; allowed: 1 to 1056"),
    ("conversion=dither",
     "tinyoled,conversion is dither; allowed: brightest, luminance, ordered, diffusion"),
    ("com_seq,com_alt", "solomon,com-seq and tinyoled,com-alt are both set; allowed: one"),
    ("chip=sh1106,column_scroll", "tinyoled,column-scroll is set; allowed: not on sh1106"),
    ("no_remap,column_scroll",
     "tinyoled,column-scroll is set; allowed: not with page mode, or without segment remap"),
    ("ignore_nak", "tinyoled,ignore-nak is set; allowed: only on an adapter that can ignore a NAK"),
])
def test_bad_parameter(board, settings, message):
    assert refusal(board, f"tinyoled,{settings}") == message


def test_property_without_a_value(board):
    assert refusal(board, "tinyoled", node("solomon,width;")) == (
        "solomon,width is not a number; allowed: 1 to 128")


def test_spi_cannot_wait_for_detection(board):
    assert refusal(board, "tinyoled-spi,col_offset=2") == (
        "solomon,col-offset is 2; allowed: 0 to 0")


def test_three_wire_on_a_chip_without_it(board):
    assert refusal(board, "tinyoled-spi,chip=ssd1305,three_wire") == (
        "tinyoled,three-wire is set; allowed: not on ssd1305")


def test_missing_dc_line(board):
    source = other_drivers.node(spi=True).replace("dc-gpios = <&gpio 24 0>;", "")
    assert refusal(board, source) == (
        "dc-gpios is missing; allowed: a D/C line, or tinyoled,three-wire")


def test_reset_polarity_gets_a_warning(board):
    panel = board.plug(other_drivers.node(spi=True).replace("25 1", "25 0"))
    assert panel.bound_to() == "tinyoled"
    assert len(take_messages(board.guest, "reset-gpios is active high")) == 1
