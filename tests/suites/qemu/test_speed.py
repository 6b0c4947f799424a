# SPDX-License-Identifier: GPL-2.0-only
"""Budgets in clocks, and the order of events. Times are the benchmark's business."""

import pytest

from harness.checks import assert_shows, assert_works
from harness import measure, pictures, scenes

QUIET = "tinyoled,refresh_ms=0"


@pytest.mark.stock
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", scenes.SCENES)
def test_budget(board, name, seed):
    run = measure.run_scene(board.plug(QUIET), name, seed, steps=30)
    assert run.clocks <= scenes.SCENES[name][1]


def test_console_is_cheap_after_a_scroll_that_left_the_page_grid(board):
    panel = board.plug(QUIET)
    measure.run_scene(panel, "text scrolling up 2 px", steps=2)
    assert panel.state()["start_line"] == 4
    assert measure.run_scene(panel, "console, one new line", steps=20).clocks <= 1220


def scrolled(panel, rows):
    """The cost of moving noise by some rows."""
    tall = pictures.noise((panel.size[0], 200))
    for top in 64, 64 + rows:
        panel.record()
        frame = tall.crop((0, top, panel.size[0], top + panel.size[1]))
        panel.draw(frame)
        assert_shows(panel, frame)
    return panel.settle()["clocks"]


@pytest.mark.stock
@pytest.mark.parametrize("line, panel_type", [
    ("", "ssd1306 128x64"), (",height=32", "ssd1306 128x32"), (",chip=sh1106", "sh1106 128x64")])
@pytest.mark.parametrize("rows, pages", [(1, 1), (-1, 1), (8, 1), (-13, 2), (24, 3)])
def test_scroll_sends_only_new_rows(board, line, panel_type, rows, pages):
    panel = board.plug(QUIET + line, panel_type=panel_type)
    assert scrolled(panel, rows) <= pages * (1172 + 47) + 74
    assert panel.state()["start_line"] == rows % 64


def test_a_short_panel_scrolls_without_a_wrong_picture(board):
    panel = board.plug(QUIET + ",height=32", panel_type="ssd1306 128x32")
    tall = pictures.noise((128, 40))
    old, new = tall.crop((0, 0, 128, 32)), tall.crop((0, 8, 128, 40))
    panel.draw(old)
    panel.settle()
    panel.record(pixels=True)
    panel.draw(new)
    assert_shows(panel, new)
    assert {event.pixels_hash
            for event in panel.events()} == set(map(pictures.pixels_hash, (old, new)))


def test_scrolling_can_be_turned_off(board):
    panel = board.plug(QUIET + ",no_hw_scroll")
    assert scrolled(panel, 8) > 9000
    assert panel.state()["start_line"] == 0


@pytest.mark.parametrize("command", [
    "guest play pieces /dev/fb1 /tmp/frame 1 0",
    # Many times as long as the pause that ends a picture.
    pytest.param("dd if=/tmp/frame of=/dev/fb1 bs=16", marks=pytest.mark.stock)])
def test_a_scroll_in_pieces_counts_as_one(board, command):
    panel = board.plug(QUIET)
    tall = pictures.noise((128, 72))
    panel.draw(tall.crop((0, 0, 128, 64)))
    panel.settle()
    panel.record()
    board.guest.write("/tmp/frame", pictures.encode(tall.crop((0, 8, 128, 72))))
    board.guest.run(command)
    assert_shows(panel, tall.crop((0, 8, 128, 72)))
    assert panel.settle()["clocks"] <= 1172 + 83


@pytest.mark.stock
@pytest.mark.parametrize("how", ["write", "mmap"])
def test_fast_writer_never_waits_and_starves_nothing(board, how):
    panel = board.plug(QUIET)
    panel.draw_first_frame()
    frames = [pictures.noise(seed=seed) for seed in range(60)]
    before = panel.counters()
    panel.record(pixels=True)
    # Out of step with transfers of about 12 ms, or each write could fall in the gap between two.
    writes = panel.play(frames, 0.019, how)
    assert_shows(panel, frames[-1])
    events, counters = panel.events(), panel.counters()

    # Each flush is one whole frame, and later than the one before.
    order = {pictures.pixels_hash(frame): index for index, frame in enumerate(frames)}
    flushes = [event for event in events if event.kind == "D"][7::8]
    shown = [order[event.pixels_hash] for event in flushes]
    assert shown == sorted(set(shown)) and len(shown) >= 11

    # Whole writes came and went during single transfers.
    assert sum(any(e.start < began and ended < e.end for e in events)
               for began, ended in writes) >= 45

    grown = {name: counters[name] - before[name] for name in counters if name != "wakeups"}
    assert grown == dict(frames=len(shown), dropped=60 - len(shown), errors=0, slides=0,
                         chains=0, bytes=sum(event.size for event in events),
                         transfers=len(events))


def test_console_does_not_wait_for_a_stuck_bus(board):
    panel = board.plug(QUIET)
    console = measure.Console(panel)
    panel.set(unplugged=1, hang_ms=5000)
    for number in range(20):
        picture = console.write(f"\nline {number}")
        board.guest.run("guest fb /dev/fb1 put")
        board.guest.sleep(0.01)
    state = panel.state()
    assert state["now"] < state["active_at"]
    panel.set(unplugged=0)
    assert_shows(panel, picture, within=6)


@pytest.mark.stock
def test_memory(board):
    panel = board.plug()
    board.guest.write(f"{panel.driver}/unbind", panel.name)
    trace = measure.Allocations(panel)
    board.guest.write(f"{panel.driver}/bind", panel.name)
    assert 8192 < measure.drivers_share(trace.stop()[1]) < 32768

    trace = measure.Allocations(panel)
    assert_works(panel)
    callers, _ = trace.stop()
    assert callers and not measure.drivers_share(dict.fromkeys(callers, 1))
