# SPDX-License-Identifier: GPL-2.0-only
"""What is special about a chip of 16 pages. test_panels.py covers its panel sizes."""

import pytest

from harness.checks import (BUSES, assert_lit_and_black, assert_shows, assert_works, errors,
                            start_kms_client, take_messages)
from harness import measure, pictures

SQUARE = ",chip=sh1107,height=128"


def plug(board, line="tinyoled", **fields):
    return board.plug(line + SQUARE, panel_type="sh1107 128x128", **fields)


@pytest.mark.stock
@pytest.mark.parametrize("boxes, runs", [
    ([(10, 3, 15, 4)], [5]), ([(120, 127, 128, 128)], [8]), ([(30, 60, 42, 68)], [12, 12]),
    ([(0, 0, 3, 1), (100, 0, 104, 1), (0, 64, 2, 65), (4, 64, 6, 65)], [3, 4, 6])])
def test_only_changed_runs_are_sent(board, boxes, runs):
    panel, picture = plug(board, "tinyoled,refresh_ms=0"), pictures.dark((128, 128))
    panel.draw_first_frame()
    for box in boxes:
        picture.paste(255, box)
    panel.record()
    panel.draw(picture)
    assert_shows(panel, picture)
    assert [event.size for event in panel.events() if event.kind == "D"] == runs
    assert panel.state()["clocks"] <= sum(9 * (3 + run) + 2 * 20 for run in runs)


@pytest.mark.smoke
def test_console(board):
    panel = plug(board)
    console = measure.Console(panel)
    for number in range(20):
        assert_shows(panel, console.write(f"\nline {number}"), within=1)


def test_kms(board):
    panel, picture = plug(board), pictures.noise((128, 128))
    assert not errors(start_kms_client(panel, "buffer XR24 128 128 load /tmp/frame set",
                                       frame=picture))
    assert_shows(panel, picture)


@pytest.mark.parametrize("depth", [1, 16])
def test_depths(board, depth):
    panel = plug(board, f"tinyoled,depth={depth}")
    panel.draw(pictures.noise(panel.size), depth)
    assert_shows(panel, pictures.noise(panel.size))


def test_size_in_millimetres_is_as_mounted(board):
    panel = board.plug("tinyoled,chip=sh1107,width_mm=33", panel_type="sh1107 128x64")
    assert "width_mm 33\nheight_mm 15\n" in panel.guest.run(f"guest fb {panel.fb} get")


def test_shift_crosses_the_middle(board):
    panel, seen = plug(board, "tinyoled-spi,shift_interval=1"), set()
    picture = pictures.noise(panel.size)
    panel.draw(picture)
    for _ in range(12):
        panel.settle(0.4)
        seen.add(panel.screenshot().tobytes())
    assert seen == {picture.crop((-x, -y, 128 - x, 128 - y)).tobytes()
                    for x in (0, 1) for y in (0, 1)}


def test_the_status_poll_finds_a_silent_reset(board):
    panel = plug(board)
    picture = assert_works(panel)
    panel.set(brown_out=1)
    assert_shows(panel, picture, within=3)
    assert not panel.state()["noise_shown"]


@pytest.mark.parametrize("overlay", BUSES)
def test_any_corruption_is_repaired_within_the_period(board, overlay):
    panel = plug(board, overlay + ",refresh_ms=3000")
    picture = assert_works(panel)
    for damage in (dict(brown_out=1), dict(scramble=1), dict(remap=1, reverse=1), dict(on=0),
                   dict(start_line=99), dict(offset=70, multiplex=64), dict(mode=3, scramble=1)):
        panel.settle(0.02)
        panel.set(**damage)
        assert_shows(panel, picture, within=3)
    assert not panel.state()["noise_shown"]


@pytest.mark.parametrize("left", [[0x21, 0xdc, 77, 0xa1, 0xc8], [0xad, 0x8a, 0xa8, 63, 0xd3]])
def test_starts_from_any_state(board, left):
    panel = plug(board)
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    panel.feed(*left)
    board.guest.write(f"{panel.driver}/bind", panel.name)
    assert_lit_and_black(panel)
    assert_works(panel)


@pytest.mark.parametrize("chip, status, told", [
    ("sh1107", -1, True), ("sh1106", -1, False), ("ssd1306", 0x07, False)])
def test_default_line_names_the_right_one(board, chip, status, told):
    board.plug(panel_type=f"{chip} 128x64", stuck_status=status)
    assert len(take_messages(board.guest, "use dtoverlay=tinyoled,chip=sh1107")) == told
    board.unplug(check_reports=not told)
    take_messages(board.guest, "SH1106")
