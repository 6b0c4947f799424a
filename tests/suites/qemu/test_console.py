# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled console`, and the other commands while the console is on the panel."""

import re

import pytest

from harness.checks import BUSES, Board, assert_off, assert_shows
from harness.command import booted_with, tinyoled
from harness import pictures, prepare, symptoms
from harness.host import TOP
from harness.panel import CLEAR
from harness.staging import debian_shares, with_debian


def console_rows(guest):
    return int(guest.run("stty -F /dev/tty1 size").split()[0])


def console_works(panel):
    assert "16 columns and 8 rows" in tinyoled(panel.guest, "console on")
    lines = [f"row {number}" for number in range(8)]
    panel.guest.write("/dev/tty1", CLEAR + "\n".join(lines).encode())
    expected = pictures.console_text(panel.guest.request("x", "guest font")[1], panel.size, lines)
    assert_shows(panel, expected)
    return expected


@pytest.mark.stock
@pytest.mark.parametrize("overlay", BUSES)
def test_the_main_job_as_the_readme_has_it(boot, overlay):
    panel = booted_with(boot, overlay, spi="spi" in overlay)
    guest = panel.guest
    guest.run("insmod /modules/tinyoled.ko")
    tinyoled(guest, "test")
    assert_shows(panel, symptoms.right(panel.size))

    guest.write("/tmp/frame", pictures.encode(pictures.noise()))
    guest.run("cat /tmp/frame > /dev/fb1")
    assert_shows(panel, pictures.noise())

    dim = re.findall(r"^echo 40 \|.*", (TOP / "README.md").read_text(), re.M)[0]
    guest.run(dim)
    text = console_works(panel)
    assert panel.state()["contrast"] == 40
    guest.run(dim.replace("40", "0"))
    assert_off(panel)
    guest.run(dim)
    assert_shows(panel, text)
    assert not panel.take_reports()


def test_console_on_and_off(debian_board):
    guest = debian_board.guest
    guest.run("guest fb /dev/fb0 console")
    panel = debian_board.plug()
    assert console_rows(guest) == 400 // 16
    expected = console_works(panel)
    assert "fb0" in tinyoled(guest, "console off")
    guest.write("/dev/tty1", b" and off")
    panel.settle()
    assert panel.screenshot() == expected and console_rows(guest) == 400 // 16


@pytest.mark.stock
@pytest.mark.parametrize("line, panel_type, font, columns, rows", [
    ("width=96,height=16", "96x16", "10 20", 12, 2),
    ("width=96,height=16", "96x16", "16 32", 12, 2),
    ("width=96,height=16,rotate=90", "96x16", "20 10", 2, 12),
    ("height=64", "128x64", "4 6", 32, 10)])
def test_console_on_leaves_a_font_that_fits(debian_board, line, panel_type, font, columns, rows):
    panel = debian_board.plug(f"tinyoled,{line}", panel_type=f"ssd1306 {panel_type}")
    panel.guest.run(f"guest blockfont {font}")
    try:
        assert f"{columns} columns and {rows} rows" in tinyoled(panel.guest, "console on")
        panel.guest.write("/dev/tty1", CLEAR + b"\n" * 30 + b"x")
        panel.settle()
        assert panel.screenshot().getbbox()
    finally:
        panel.guest.run("guest fb /dev/fb0 console")


@pytest.mark.stock
def test_console_on_refuses_a_panel_that_no_font_fits(debian_board):
    panel = debian_board.plug("tinyoled,height=7", panel_type="ssd1306 128x7")
    assert "128x7 pixels, which is too small" in tinyoled(panel.guest, "console on", status=1)
    panel.guest.write("/dev/tty1", b"still on HDMI")
    assert not any(panel.guest.read(panel.fb))


@pytest.mark.stock
@pytest.mark.parametrize("how", ["evicted before", "evicted after", "switched off"])
def test_console_without_a_monitor(boot, how):
    """vc4 takes the firmware's framebuffer away, and makes none of its own."""
    guest = with_debian(boot(shares=debian_shares(prepare.PROGRAMS)))
    evict = "cd /sys/bus/platform/drivers/simple-framebuffer; echo *.framebuffer > unbind"
    board = Board(guest)
    guest.run(evict * (how != "evicted after"))
    panel = board.plug()
    guest.run(evict * (how == "evicted after"))
    if how == "switched off":
        console_works(panel)
        assert "no screen" in tinyoled(guest, "console off")
    console_works(panel)
    board.finish()
