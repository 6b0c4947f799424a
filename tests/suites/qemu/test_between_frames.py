# SPDX-License-Identifier: GPL-2.0-only
"""What the panel shows on the way from one picture to the next."""

import pytest
from PIL import ImageChops

from harness.checks import BUSES, assert_shows, assert_works
from harness import pictures, scenes

# Stores are gathered for 10 ms. With the debug kernel's checks, a slow client takes longer.
IN_TIME = pytest.mark.stock


def watch(panel, picture):
    panel.draw(picture)
    panel.settle()
    panel.record(pixels=True)


@pytest.mark.parametrize("line, panel_type", [
    ("tinyoled", "ssd1306 128x64"), ("tinyoled-spi,chip=sh1106", "sh1106 128x64")])
@pytest.mark.parametrize("scene", [scenes.menu, scenes.log_under_a_header])
def test_what_stands_still_does_not_jump(board, line, panel_type, scene):
    panel = board.plug(line, panel_type=panel_type)
    for step in range(4):
        watch(panel, scene(step, 0))
        panel.draw(scene(step + 1, 0))
        assert_shows(panel, scene(step + 1, 0))
        assert not panel.stray_pixels(scene(step, 0), scene(step + 1, 0))


@pytest.mark.parametrize("turn, incoming", [("", (56, 64)), (",rotate=180", (0, 8))])
@pytest.mark.parametrize("cursor", [False, True])
@pytest.mark.parametrize("form", ["\n{}", "{}\n"])
def test_console_scrolls_however_its_lines_end(board, form, cursor, turn, incoming):
    panel = board.plug("tinyoled,refresh_ms=0" + turn)
    panel.take_console(cursor)
    for line in range(14):
        before = panel.screenshot()
        panel.record(pixels=True)
        board.guest.write("/dev/tty1", form.format(scenes.sentence(line, 0, 15)).encode())
        state = panel.settle(0.05)
        if line > 9:
            assert state["clocks"] < 2600
            _, top, _, bottom = panel.stray_pixels(before, panel.screenshot())
            assert cursor or incoming[0] <= top and bottom <= incoming[1]


def test_console_status_line_stands_still(board):
    panel = board.plug()
    panel.take_console()
    board.guest.write("/dev/tty1", b"\033[8Hstatus line\033[1;7r")
    panel.settle()
    for line in range(10):
        before = panel.screenshot()
        panel.record(pixels=True)
        board.guest.write("/dev/tty1", f"{scenes.sentence(line, 0, 15)}\n".encode())
        panel.settle()
        assert panel.screenshot() != before and not panel.stray_pixels(before, panel.screenshot())


def part(picture, rows):
    return picture.crop((0, 0, 128, rows)).crop((0, 0, 128, 64))


@pytest.mark.parametrize("overlay", BUSES)
@pytest.mark.parametrize("how, stages", [
    *((how, [0]) for how in ("mmap", "write", "pieces")), pytest.param("slow", [0], marks=IN_TIME),
    ("mmap", [16]), ("mmap", [0, 32]), ("pieces", [48])])
def test_clearing_and_drawing_again_does_not_blink(board, overlay, how, stages):
    panel = board.plug(overlay)
    picture = scenes.status(0, 0)
    watch(panel, picture)
    panel.play([*(part(picture, rows) for rows in stages), picture, picture], 0.0151, how,
               count=20 * (len(stages) + 2))
    assert not panel.stray_pixels(picture)


@pytest.mark.parametrize("how, held", [("mmap", True), ("write", True), ("vsync", False)])
def test_a_dark_picture_that_stays_is_shown(board, how, held):
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    watch(panel, pictures.noise())
    drawn = panel.play([pictures.dark()], 0.007, how, count=30)[0][0]
    assert panel.screenshot() == pictures.dark()
    assert (30e6 if held else 0) < panel.events()[0].start - drawn < (55e6 if held else 30e6)


@pytest.mark.smoke
@pytest.mark.parametrize("gather_ms, picture, delay_ms", [
    (0, pictures.dark(), 44), (3, pictures.noise(seed=1), 3), (700, pictures.noise(seed=1), 700)],
    ids=["hold", "short gather_ms", "long gather_ms"])
def test_delays_are_not_rounded_to_the_kernels_tick(board, gather_ms, picture, delay_ms):
    """The debug kernel ticks every 10 ms, as a 32-bit Raspberry Pi does."""
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    for phase in range(5):
        panel.configure(gather_ms=0)
        watch(panel, pictures.noise())
        panel.configure(gather_ms=gather_ms)
        board.guest.sleep(0.0023 * phase)
        _, written = panel.play([picture], 1)[0]
        assert -1 < (panel.events()[0].start - written) / 1e6 - delay_ms < 3


@pytest.mark.parametrize("how", ["mmap", "write"])
def test_a_small_erasure_is_not_held_back(board, how):
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    watch(panel, pictures.noise())
    frames = [part(pictures.noise(), rows) for rows in range(63, 43, -1)]
    panel.play(frames, 0.02, how)
    assert {event.pixels_hash for event in panel.events()} >= set(map(pictures.pixels_hash, frames))


@IN_TIME
def test_slow_stores_make_one_picture(board):
    panel = board.plug("tinyoled-spi,refresh_ms=0")
    frames = [pictures.noise(seed=seed) for seed in range(10)]
    watch(panel, frames[-1])
    panel.play(frames, 0.05, "slow")
    assert {event.pixels_hash for event in panel.events()} == set(map(pictures.pixels_hash, frames))


@pytest.mark.parametrize("how", ["mmap", "write", "pieces"])
@pytest.mark.parametrize("at_boot", [False, True])
def test_gathering_delay_hides_a_slow_redraw(board, how, at_boot):
    panel = board.plug("tinyoled-spi,refresh_ms=0" + (",gather_ms=200" if at_boot else ""))
    if not at_boot:
        panel.configure(gather_ms=200)
    stages = [pictures.dark(), pictures.noise(seed=1), pictures.noise(seed=2)]
    panel.draw(pictures.noise())
    assert_shows(panel, pictures.noise())
    panel.record(pixels=True)
    panel.play(stages, 0.08, how)
    assert_shows(panel, stages[-1])
    assert {event.pixels_hash for event in panel.events()} <= set(
        map(pictures.pixels_hash, (pictures.noise(), stages[-1])))

    panel.record(pixels=True)
    panel.play(stages, 0.02, "vsync")
    assert {event.pixels_hash for event in panel.events()} >= set(map(pictures.pixels_hash, stages))


@pytest.mark.parametrize("settings, offset", [
    (dict(scroll_direction="left"), (-2, 0)), (dict(scroll_direction="up-left"), (-2, -2))])
def test_marquee_starts_without_a_jump(board, settings, offset):
    panel = board.plug()
    picture = assert_works(panel)
    assert panel.state()["start_line"]
    panel.record(pixels=True)
    panel.configure(**settings)
    panel.settle()
    # One that moves rows needs them in another place, and is prepared in the dark.
    assert {event.pixels_hash for event in panel.events()} == set(
        map(pictures.pixels_hash, [picture, pictures.dark()][:1 + bool(offset[1])]))
    panel.set(frames=8)
    assert panel.screenshot() == ImageChops.offset(picture, *offset)
