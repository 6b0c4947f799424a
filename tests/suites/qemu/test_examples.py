# SPDX-License-Identifier: GPL-2.0-only
"""The programs in docs/examples, on the two most common sizes of panel."""

from contextlib import contextmanager

import pytest

from harness.checks import Board, assert_shows
from harness import examples, pictures, prepare, staging
from harness.examples import whole_picture
from harness.power_button import PowerButton
from harness.staging import in_debian

pytestmark = pytest.mark.stock


@pytest.fixture(params=[64, 32])
def panel(request, bus_board):
    return bus_board.plug(f"tinyoled,height={request.param},speed=400000,refresh_ms=0",
                          panel_type=f"ssd1306 128x{request.param}")


@contextmanager
def running_script(panel, name):
    """A Python example must also end quietly at Ctrl-C, and leave the panel dark."""
    with examples.running(panel, name):
        yield
    assert panel.guest.read("/tmp/status") == b"0"
    assert b"Traceback" not in panel.guest.read("/tmp/terminal")
    assert_shows(panel, pictures.dark(panel.size))


def frames_in(panel, seconds):
    """Return how many frames the driver sends, and how many it skips."""
    before = panel.counters()
    panel.guest.sleep(seconds)
    return [panel.counters()[name] - before[name] for name in ("frames", "dropped")]


def test_each_example_has_a_test():
    assert all(f"test_{name.partition('.')[0]}" in globals() for name in examples.NAMES)


def test_clock(panel):
    panel.guest.run("date -s '2026-05-20 20:00:00'")  # a wide text, with letters below the line
    with running_script(panel, "clock.py"):
        left, top, right, bottom = whole_picture(panel).getbbox()
        assert 0 < left < 16 and 112 < right < 128 and top >= 0 and bottom - top > 27
        # Count from the middle of a second, so that no frame falls on an end of the interval.
        panel.guest.sleep(1.5 - int(in_debian(panel.guest, "date +%N")) / 1e9)
        assert frames_in(panel, 5) == [5, 0]


def test_ip_address(panel):
    guest, expected = panel.guest, []
    for text in "no network", staging.ADDRESS:
        in_debian(guest, f'printf "%s\\n{text}" "$(hostname)" | tinyoled say')
        expected.append(panel.settle() and panel.screenshot())
    try:
        with running_script(panel, "ip_address.py"):
            assert_shows(panel, expected[0])
            staging.add_network(guest)
            assert_shows(panel, expected[1], within=6)
    finally:
        guest.run("rmmod dummy")


def test_graph(panel):
    def column_heights():
        """These leave out the dotted line at the bottom."""
        shown = whole_picture(panel).crop((0, 15, 128, panel.size[1] - 1))
        return [sum(pictures.to_bits(shown.crop((x, 0, x + 1, shown.height)))) for x in range(128)]

    with running_script(panel, "graph.py"):
        panel.guest.sleep(20)
        assert all(height < 5 for height in column_heights()[-32:])
        panel.guest.run("timeout 1.2 sh -c 'while :; do :; done' || true")
        assert max(column_heights()[-3:]) >= 0.9 * (panel.size[1] - 16)


def test_now_playing(panel):
    title, rest = (0, 0, 128, panel.size[1] // 2), (0, panel.size[1] // 2, *panel.size)
    with running_script(panel, "now_playing.py"):
        first = whole_picture(panel)
        panel.guest.sleep(5)
        later = whole_picture(panel)
        assert later.crop(title).getbbox() and later.crop(title) != first.crop(title)
        assert later.crop(rest).histogram()[255] > first.crop(rest).histogram()[255]
    assert b"Warning" not in panel.guest.read("/tmp/terminal")


def test_menu(boot, tmp_path):
    """The guest has one line that can be pressed, so it is each button in turn."""
    button = PowerButton(tmp_path)
    guest = boot(shares=staging.debian_shares(prepare.BUS_PROGRAMS), options=button.qemu_options)
    staging.stage(staging.with_debian(guest))
    panel = Board(guest).plug("tinyoled-spi")

    def after_pressing(name):
        with examples.running(panel, "menu.py", pressed=name):
            button.press(guest)
            guest.sleep(1)
            return (panel.screenshot().crop((127, 0, *panel.size)).getbbox()[1] // 16,
                    panel.state()["contrast"])

    usual = int(guest.read(f"{panel.backlight}/brightness"))
    assert list(map(after_pressing, ["down", "up", "select"])) == [(1, usual), (3, usual), (0, 255)]
    assert guest.read("/tmp/status") == b"0"


def test_animation(panel):
    with running_script(panel, "animation.py"):
        sent, skipped = frames_in(panel, 4)
        assert sent > 2 * 128 and not skipped  # so the ball has met every wall
        inside = whole_picture(panel).crop((1, 1, 127, panel.size[1] - 1))
        left, top, right, bottom = inside.getbbox()
        assert (right - left, bottom - top) == (12, 12)


@pytest.mark.parametrize("height", [64, 32])
def test_stars(bus_board, height):
    """On a slow adapter, it is the hardware checklist's way to try chains."""
    panel = bus_board.plug(f"tinyoled,height={height},speed=400000,refresh_ms=0,chain_writes=1",
                           panel_type=f"ssd1306 128x{height}", call_ns=100000)
    with running_script(panel, "stars.py"):
        sent, skipped = frames_in(panel, 1)
        assert sent > 20 and not skipped and panel.counters()["chains"] > 20
        assert sum(pictures.to_bits(whole_picture(panel))) == 30


def test_wave(panel):
    with examples.running(panel, "wave.c"):
        sent, skipped = frames_in(panel, 1)
        assert sent > 20 and not skipped
    panel.settle()
    assert sum(pictures.to_bits(panel.screenshot())) == 3 * 128


def test_wave_explains_what_it_cannot_use(bus_board):
    guest = bus_board.plug("tinyoled,depth=16").guest
    program = examples.command_for(guest, "wave.c")
    assert "must have 32 bits" in in_debian(guest, program, check=False)
    assert "/dev/fb9: No such file" in in_debian(guest, f"{program} /dev/fb9", check=False)
