# SPDX-License-Identifier: GPL-2.0-only
"""Sideways motion by the chips' content scroll. The model reports any use that is not proven."""

import pytest

from harness.checks import shows
from harness import measure, scenes

LINE = "tinyoled,refresh_ms=0,column_scroll"
MODULE = "ssd1306b 128x64"


def pan(panel, steps=4, first=0):
    for step in range(first, first + steps):
        frame = scenes.pan(step, 0).crop((0, 0, *panel.size))
        panel.draw(frame)
        shows(panel, frame)
    return panel.state()["slides"]


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", list(scenes.SLIDING)[:-1])
def test_budget(board, name, seed):
    run = measure.run_scene(board.plug(LINE, module=MODULE), name, seed, steps=30)
    assert run.clocks <= scenes.SLIDING[name][1]


@pytest.mark.parametrize("seed", [2, 5])
def test_a_graph_that_shares_a_page_with_its_title_costs_a_third(board, seed):
    """That page cannot slide with the rest, or the title would jump."""
    slid, plain = (measure.run_scene(board.plug(line, module=MODULE), "line graph shifting 1 px",
                                     seed, steps=30).clocks
                   for line in (LINE, "tinyoled,refresh_ms=0"))
    assert slid <= plain / 3


@pytest.mark.parametrize("line, module, slides", [
    (LINE + ",chip=ssd1315", "ssd1315 128x64", 3), (LINE + ",chip=ssd1309", "ssd1309 128x64", 3),
    (LINE, "ssd1315 128x64", 3), (LINE + ",height=32", "ssd1315 128x32", 3),
    (LINE + ",width=72,height=40", "ssd1306b 72x40", 3), (LINE + ",speed=400000", MODULE, 3),
    (LINE + ",clock_freq=0", MODULE, 3), (LINE, "sh1106 128x64", 0),
    ("tinyoled", MODULE, 0), ("tinyoled-spi,column_scroll", MODULE, 0),
    (LINE + ",speed=1000000", MODULE, 0)])
def test_where_it_is_used(board, line, module, slides):
    panel = board.plug(line, module=module)
    panel.settle()
    for step in range(4):
        pan(panel, 1, step)
        board.guest.sleep(0.1)
    assert panel.state()["slides"] == panel.counters()["slides"] == slides


def test_only_the_exposed_column_strays(board):
    panel = board.plug(LINE, module=MODULE)
    old, new = scenes.graph(0, 3), scenes.graph(1, 3)
    panel.draw(old)
    panel.settle()
    panel.record(glass=True)
    panel.draw(new)
    shows(panel, new)
    left, top, right, _ = panel.strays(old, new) or (127, 8, 128, 0)
    assert panel.state()["slides"] == 1 and right - left == 1 and top >= 8


@pytest.mark.parametrize("fps, slides", [(25, 19), (50, 0)])
def test_a_client_that_outruns_it_gets_windows(board, fps, slides):
    panel = board.plug(LINE + ",speed=400000", module=MODULE)
    frames = [scenes.pan(step, 0) for step in range(20)]
    panel.play(frames, 1 / fps)
    shows(panel, frames[-1])
    assert panel.state()["slides"] == slides


def test_it_can_be_switched_in_sysfs(board):
    panel = board.plug(module=MODULE)
    assert panel.setting("column_scroll") == "0"
    panel.configure(column_scroll=1)
    assert pan(panel) == 3
    panel.configure(column_scroll=0)
    assert pan(panel, first=4) == 3


def test_a_cut_anywhere_heals(board):
    panel = board.plug(LINE, module=MODULE)
    pan(panel, 1)
    for cut in range(20):
        panel.set(cut_after=cut)
        pan(panel, 1, 1 + cut)
    assert panel.counters()["errors"] == 20
    assert panel.state()["slides"] >= 17
