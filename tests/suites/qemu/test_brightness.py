# SPDX-License-Identifier: GPL-2.0-only
"""The registers that decide how bright the panel is, and how often it is scanned."""

import pytest

from harness.checks import assert_works, node, take_messages
from harness import pictures


@pytest.mark.parametrize("line, chip, full, lowest", [
    ("", "ssd1306", 0xf1, 0x11), ("", "sh1106", 0x22, 0x21),
    (",chip=ssd1309", "ssd1309", 0xd3, 0x13), (",precharge2=9", "ssd1306", 0x91, 0x91),
    (",precharge1=3", "ssd1306", 0xf3, 0xf3), (",precharge1=2", "sh1106", 0x22, 0x22)])
def test_precharge_follows_a_low_brightness(board, line, chip, full, lowest):
    panel = board.plug("tinyoled,refresh_ms=0" + line, panel_type=f"{chip} 128x64")
    panel.draw_first_frame()
    first = panel.state()
    assert first["contrast"] == int(board.guest.read(f"{panel.backlight}/brightness"))
    panel.record()
    levels, commands = [full], b""
    for brightness in 255, 100, *range(70, 0, -3):
        panel.configure(brightness=brightness)
        state = panel.settle(0.01)
        assert (state["contrast"], state["vcomh"]) == (brightness, first["vcomh"])
        commands += bytes([0x81, brightness])
        if state["precharge"] != levels[-1]:
            commands += bytes([0xd9, state["precharge"]])
        levels.append(state["precharge"])
    assert levels == sorted(levels, reverse=True) and (levels[2], levels[-1]) == (full, lowest)
    assert b"".join(event.data for event in panel.events()) == commands

    panel.configure(brightness=255, idle_dim=1)
    board.guest.sleep(2)
    assert panel.state()["precharge"] == lowest
    assert_works(panel)
    assert panel.state()["precharge"] == full
    take_messages(board.guest, "SH1106")


def test_low_precharge_outlasts_a_refresh_and_a_reset(board):
    panel = board.plug("tinyoled,brightness=1,refresh_ms=1000")
    panel.draw_first_frame()
    for _ in range(2):
        board.guest.sleep(3)
        assert panel.state()["precharge"] == 0x11
        panel.settle(0.05)
        panel.set(brown_out=1)


def test_scale_is_not_linear(board):
    assert board.guest.read(f"{board.plug().backlight}/scale") == b"non-linear\n"


@pytest.mark.parametrize("size", ["128x64", "128x32", "72x40"])
def test_ssd1315_is_as_bright_under_its_own_name(board, size):
    drive = []
    for name in "ssd1306", "ssd1315":
        state = board.plug("tinyoled,chip={},width={},height={}".format(name, *size.split("x")),
                           panel_type=f"ssd1315 {size}").state()
        # The usual resistor gives what the higher internal reference does.
        drive.append((state["contrast"] * (150 if state["iref"] == 0x10 else 240),
                      state["precharge"], state["pump_level"]))
    assert drive[0] == drive[1]


@pytest.mark.parametrize("table", ["", "solomon,lookup-table = [20 3f 3f 3f];"])
def test_ssd1305_is_paced_by_its_lookup_table(board, table):
    panel = board.plug("tinyoled,chip=ssd1305,refresh_ms=0", node(table),
                       panel_type="ssd1305 128x64")
    state = panel.state()
    row = (state["precharge"] >> 4) + (state["precharge"] & 15) + state["bank0"] + 1
    times = panel.play([pictures.dark()], 0, "vsync", count=51)
    assert 50e9 / (times[-1][1] - times[0][1]) == pytest.approx(360e3 / 64 / row, abs=1)
