# SPDX-License-Identifier: GPL-2.0-only
"""Sideways motion by the chips' column scroll. The model reports any use that is not proven."""

import pytest

from harness.checks import assert_shows
from harness import measure, scenes

LINE = "tinyoled,refresh_ms=0,column_scroll"
PANEL_TYPE = "ssd1306b 128x64"


def pan(panel, steps=4, first=0):
    for step in range(first, first + steps):
        frame = scenes.pan(step, 0).crop((0, 0, *panel.size))
        panel.draw(frame)
        assert_shows(panel, frame)
    return panel.state()["column_scrolls"]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", list(scenes.COLUMN_SCROLL_SCENES)[:-1])
def test_budget(board, name, seed):
    run = measure.run_scene(board.plug(LINE, panel_type=PANEL_TYPE), name, seed, steps=30)
    assert run.clocks <= scenes.COLUMN_SCROLL_SCENES[name][1]


@pytest.mark.stock
@pytest.mark.parametrize("seed", [2, 5])
def test_a_graph_that_shares_a_page_with_its_title_costs_a_third(board, seed):
    """That page cannot scroll with the rest, or the title would jump."""
    scrolled, plain = (measure.run_scene(board.plug(line, panel_type=PANEL_TYPE),
                                         "line graph shifting 1 px",
                                         seed, steps=30).clocks
                       for line in (LINE, "tinyoled,refresh_ms=0"))
    assert scrolled <= plain / 3


@pytest.mark.parametrize("line, panel_type, column_scrolls", [
    (LINE + ",chip=ssd1315", "ssd1315 128x64", 3), (LINE + ",chip=ssd1309", "ssd1309 128x64", 3),
    (LINE, "ssd1315 128x64", 3), (LINE + ",height=32", "ssd1315 128x32", 3),
    (LINE + ",width=72,height=40", "ssd1306b 72x40", 3), (LINE + ",speed=400000", PANEL_TYPE, 3),
    (LINE + ",clock_freq=0", PANEL_TYPE, 3), (LINE, "sh1106 128x64", 0),
    ("tinyoled", PANEL_TYPE, 0), ("tinyoled-spi,column_scroll", PANEL_TYPE, 0),
    (LINE + ",speed=1000000", PANEL_TYPE, 0)])
def test_where_it_is_used(board, line, panel_type, column_scrolls):
    panel = board.plug(line, panel_type=panel_type)
    panel.settle()
    for step in range(4):
        pan(panel, 1, step)
        board.guest.sleep(0.1)
    assert panel.state()["column_scrolls"] == panel.counters()["slides"] == column_scrolls


def test_only_the_exposed_column_strays(board):
    panel = board.plug(LINE, panel_type=PANEL_TYPE)
    old, new = scenes.graph(0, 3), scenes.graph(1, 3)
    panel.draw(old)
    panel.settle()
    panel.record(pixels=True)
    panel.draw(new)
    assert_shows(panel, new)
    left, top, right, _ = panel.stray_pixels(old, new) or (127, 8, 128, 0)
    assert panel.state()["column_scrolls"] == 1 and right - left == 1 and top >= 8


@pytest.mark.parametrize("fps, column_scrolls", [(25, 19), (50, 0)])
def test_a_client_that_outruns_it_gets_windows(board, fps, column_scrolls):
    panel = board.plug(LINE + ",speed=400000", panel_type=PANEL_TYPE)
    frames = [scenes.pan(step, 0) for step in range(20)]
    panel.play(frames, 1 / fps)
    assert_shows(panel, frames[-1])
    assert panel.state()["column_scrolls"] == column_scrolls


def test_it_can_be_switched_in_sysfs(board):
    panel = board.plug(panel_type=PANEL_TYPE)
    assert panel.setting("column_scroll") == "0"
    panel.configure(column_scroll=1)
    assert pan(panel) == 3
    panel.configure(column_scroll=0)
    assert pan(panel, first=4) == 3


def test_it_recovers_from_a_cut_anywhere(board):
    panel = board.plug(LINE, panel_type=PANEL_TYPE)
    pan(panel, 1)
    for cut in range(20):
        panel.set(cut_after=cut)
        pan(panel, 1, 1 + cut)
    assert panel.counters()["errors"] == 20
    assert panel.state()["column_scrolls"] >= 17
