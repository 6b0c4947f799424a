# SPDX-License-Identifier: GPL-2.0-only
"""
The library of `tinyoled run` under a C program, tests/harness/i2c_program/oled.c. A bare chip
judges it.
"""

import pytest

from harness.checks import assert_off, assert_shows, assert_works
from harness import measure, pictures, scenes
from harness.oled_program import BARE, INIT, in_pages, oled
from harness.panel import load_tree


@pytest.mark.parametrize("line, panel_type, steps", [
    ("", "ssd1306 128x64", ""), ("", "ssd1306 128x64", "send=2000 by=rdwr"),
    ("", "ssd1306 128x64", "by=smbus"), (",depth=1", "ssd1306 128x64", "send=a0c053a7"),
    (",rotate=90,depth=16", "ssd1306 128x64", "by=writev"),
    (",rotate=180,mirror_y", "ssd1306 128x64", ""), (",rotate=270,mirror_x", "ssd1306 128x64", ""),
    ("", "sh1106 128x64", "shape=0,132,0,8"), (",no_remap", "sh1106 128x64", "shape=0,132,0,8"),
    (",height=32", "ssd1306 128x32", "send=a81fda0260"), (",height=32", "ssd1306 128x32", ""),
    (",width=96,height=16,no_remap", "ssd1306 96x16", "send=a80fda02"),
    (",chip=ch1116", "ch1116 128x64", "shape=0,132,0,8"),
    (",chip=ch1115", "ch1115 128x64", "send=8200"),
    (",chip=ssd1312", "ssd1312 128x64", ""),
    (",chip=ssd1312", "ssd1312 128x64", "send=c0"),
    (",width=64,height=48", "ssd1306 64x48", "send=a82f"),
    (",width=72,height=40,rotate=90,depth=1", "sh1106 72x40", "send=a827d30c shape=0,132,0,8")])
def test_same_picture_as_on_the_bare_chip(board, plug, line, panel_type, steps):
    board.guest.write("/tmp/frames", pictures.noise((132, 64)).tobytes())
    screenshots = []
    for tree in BARE, "tinyoled" + line:
        panel = plug(tree, panel_type=panel_type)
        board.guest.run(oled(board.guest, f"{INIT} send=8133 {steps} draw=/tmp/frames,1",
                             None if tree == BARE else "preload"))
        board.guest.sleep(0.6)
        screenshots.append((panel.screenshot(), panel.state()["contrast"]))
        board.unplug(check_reports=tree != BARE)
    assert screenshots[0] == screenshots[1] and screenshots[0][0] != pictures.dark(panel.size)


def test_without_it_the_address_is_busy(board, plug):
    plug()
    assert "Device or resource busy" in board.guest.run(oled(board.guest, "", None), check=False)


def film(panel, count, scene=scenes.noise):
    frames = [scene(step, 0) for step in range(count)]
    panel.guest.write("/tmp/frames", in_pages(*frames))
    return frames


@pytest.mark.parametrize("steps, arch", [
    ("", "arm64"), ("gap=100000", "arm64"), ("dup fork thread", "arm64"), ("alarms", "arm64"),
    pytest.param("by=rdwr", "armel", marks=pytest.mark.heavy),
    pytest.param("by=smbus thread", "armel", marks=pytest.mark.heavy)])
def test_every_frame_is_shown_and_none_half_drawn(board, plug, steps, arch):
    panel = plug("tinyoled,speed=400000,max_transfer=1056,refresh_ms=0")
    frames = film(panel, 8)
    panel.record(pixels=True)
    board.guest.run(oled(board.guest, f"{INIT} {steps} draw=/tmp/frames,8", arch=arch))
    assert_shows(panel, frames[-1])
    assert {event.pixels_hash
            for event in panel.events()} - {0} == set(map(pictures.pixels_hash, frames))


@pytest.mark.parametrize("column, page, within", [(40, 3, 0.06), (0, 0, 0.3)])
@pytest.mark.parametrize("then", ["", "sleep=2000"])
def test_a_patch_is_shown_soon(board, plug, column, page, within, then):
    panel = plug()
    patch, expected = pictures.noise((20, 16)), pictures.dark()
    expected.paste(patch, (column, 8 * page))
    board.guest.write("/tmp/frames", in_pages(patch))
    board.guest.run(oled(board.guest, INIT))
    panel.settle()
    panel.record()
    drawn = panel.state()["now"]
    board.guest.run(oled(board.guest, f"shape={column},20,{page},2 draw=/tmp/frames,1 {then}"))
    assert_shows(panel, expected)
    slack = 1 if board.guest.kernel.name == "debug" else 0.05  # for the program to start
    assert next(e for e in panel.events() if e.kind == "D").start - drawn < (within + slack) * 1e9


@pytest.mark.stock
def test_a_frame_from_several_processes(board, plug):
    panel = plug("tinyoled,speed=400000,max_transfer=1056,refresh_ms=0")
    picture = pictures.noise()
    for page in range(8):
        board.guest.write(f"/tmp/page{page}", in_pages(picture)[128 * page:][:128])
    board.guest.run(oled(board.guest, INIT))
    panel.settle()
    panel.record(pixels=True)
    board.guest.run("for n in 0 1 2 3 4 5 6 7; do " +
                    oled(board.guest, "shape=0,128,$n,1 draw=/tmp/page$n,1") + "; done")
    assert_shows(panel, picture)
    assert {event.pixels_hash for event in panel.events()} == {0, pictures.pixels_hash(picture)}


def test_on_off_and_contrast(board, plug):
    panel = plug()
    picture, = film(panel, 1)
    guest = board.guest
    assert guest.run(oled(guest, f"send=ae status {INIT} draw=/tmp/frames,1 status")) == "off\non\n"
    guest.run(oled(guest, "send=ae8100"))
    assert_off(panel)
    guest.run(oled(guest, "send=af"))
    assert_shows(panel, picture)
    assert panel.state()["contrast"] == 1

    # As programs end. It must not keep the next one's picture from showing.
    guest.write("/tmp/frames", bytes(1024))
    guest.run(oled(guest, "draw=/tmp/frames,1 send=ae"))
    assert_off(panel)
    assert_works(panel)


@pytest.mark.stock
@pytest.mark.parametrize("steps, least_s", [
    ("draw=/tmp/frames,100", 1), ("send=ae draw=/tmp/frames,20", 1),
    ("shape=40,8,3,1 draw=/tmp/frames,100", 1), (f"send={'8140' * 60} " * 20, 0.5)],
    ids=["frames", "in the dark", "patches", "commands"])
def test_a_loop_without_a_pause_does_not_spin(board, plug, steps, least_s):
    panel = plug()
    film(panel, 10, scenes.sprite)
    elapsed, busy = measure.busy(panel, oled(board.guest, f"{INIT} {steps}"))
    assert elapsed > least_s * 1e9 and busy < elapsed / 4


@pytest.mark.parametrize("call", ["write", "rdwr", "smbus"])
def test_other_addresses_pass_through(board, plug, call):
    panel, other = board.wire(), board.wire(slot=1, address=0x3d)
    load_tree(board.guest, "tinyoled")
    picture, = film(panel, 1)
    guest = board.guest
    guest.run(oled(guest, f"by={call} {INIT} at=3d send=8109 at=3c draw=/tmp/frames,1"))
    assert_shows(panel, picture)
    assert (other.state()["contrast"], other.state()["transfers"]) == (9, 2)
    guest.run(oled(guest, "both=3d"))
    assert other.state()["contrast"] == panel.settle()["contrast"] == 0x55
    assert "No such device or address" in guest.run(oled(guest, f"by={call} at=48 send=00"), False)


def test_it_needs_no_i2c_dev(board, plug):
    panel = plug()
    picture, = film(panel, 1)
    board.guest.run("rm /dev/i2c-1; " + oled(board.guest, f"{INIT} dup draw=/tmp/frames,1"))
    assert_shows(panel, picture)
    assert "Permission denied" in board.guest.run(oled(board.guest, "at=48"), check=False)
