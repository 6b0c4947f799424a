# SPDX-License-Identifier: GPL-2.0-only
"""
What on and off mean to the commands and to Python. `clear`, `brightness`, `off` and `on` run as a
video user and without Pillow.
"""

import io
import json
import re

import pytest

from harness.background import Background
from harness.checks import assert_off, assert_shows, assert_works, start_kms_client
from harness.command import AS_VIDEO_USER, let_video_group_in, tinyoled
from harness import pictures
from harness.panel import load_tree
from harness.staging import PREFIX, in_debian
from harness.systemd_guest import wait_until

pytestmark = pytest.mark.stock

# With -S, Python does not see Debian's packages.
PLAIN = f"{AS_VIDEO_USER} python3 -S"
COMMAND = f"{PLAIN} {PREFIX}/bin/tinyoled"


def test_clear_and_brightness_on_two_panels(debian_board):
    guest = debian_board.guest
    first, second = debian_board.wire(), debian_board.wire("ssd1306 50x11", slot=1, spi=True)
    load_tree(guest, "tinyoled", "tinyoled-spi,width=50,height=11,depth=1")
    for panel, depth in (first, 32), (second, 1):
        let_video_group_in(panel)
        panel.draw(pictures.noise(panel.size), depth)

    tinyoled(guest, "clear --panel spi0.0", prefix=PLAIN)
    assert_shows(second, pictures.dark(second.size))
    assert_shows(first, pictures.noise())
    tinyoled(guest, "clear", prefix=PLAIN)
    assert_shows(first, pictures.dark())

    tinyoled(guest, "brightness 40", prefix=PLAIN)
    tinyoled(guest, "brightness --panel 1-003c 99", prefix=PLAIN)
    assert "from 0 to 255" in tinyoled(guest, "brightness 256", 2, PLAIN)
    assert [panel.settle()["contrast"] for panel in (first, second)] == [99, 40]
    assert tinyoled(guest, "brightness", prefix=PLAIN) == "1-003c: 99\nspi0.0: 40\n"
    assert tinyoled(guest, "brightness --panel spi0.0", prefix=PLAIN) == "40\n"


def test_off_lasts_while_programs_draw_and_restart(bus_board):
    panel, guest = bus_board.plug(), bus_board.guest
    let_video_group_in(panel)
    assert_works(panel)
    tinyoled(guest, "off", prefix=PLAIN)
    assert_off(panel)

    panel.record(pixels=True)
    in_debian(guest, """
        tinyoled say Hello; tinyoled stats --once; tinyoled brightness 9
        python3 -c 'from tinyoled.luma import oled; oled().contrast(50)'
        tinyoled run python3 -c 'from luma.oled.device import ssd1306; ssd1306()'""")
    panel.draw(pictures.noise())
    assert_off(panel)
    assert not panel.stray_pixels(pictures.dark())
    assert "switched off until" in tinyoled(guest, "status")

    tinyoled(guest, "on", prefix=PLAIN)
    assert_shows(panel, pictures.noise())


def test_relative_brightness(debian_board):
    panel = debian_board.plug()
    for before, change, after in (100, "+10", 110), (100, "-10", 90), (5, "-10", 1):
        panel.configure(brightness=before)
        tinyoled(panel.guest, f"brightness {change}")
        assert panel.settle()["contrast"] == after


def go_idle(panel, **settings):
    """The times are long, because a guest's clock runs on while Python is read from the host."""
    panel.configure(**settings)
    panel.guest.sleep(1.2 * max(settings.values()))  # The kernel's long timers are coarse.


# For each way of being off: how to get there, and its name in `status --json`.
WAYS = {"off": (lambda panel: panel.configure(bl_power=4), "off"),
        "brightness": (lambda panel: panel.configure(brightness=0), "brightness"),
        "sleep": (lambda panel: panel.configure(sleep=1), "asleep"),
        "blank": (lambda panel: panel.blank(4), "asleep"),
        "idle": (lambda panel: go_idle(panel, idle_off=3000), "idle")}


@pytest.fixture
def panel(bus_board):
    """It is on SPI and has no refresh, so that a long wait is cheap."""
    panel = bus_board.plug("tinyoled-spi,refresh_ms=0")
    let_video_group_in(panel)
    panel.draw(pictures.noise())
    panel.guest.run("guest fb /dev/fb0 console; printf '\\033[?25l' > /dev/tty1")
    return panel


def is_on(panel):
    return bool(panel.settle()["on"])


@pytest.mark.parametrize("way", WAYS)
def test_all_commands_agree_on_each_way_of_being_off(panel, way):
    guest, (switch_off, name) = panel.guest, WAYS[way]
    switch_off(panel)
    assert not is_on(panel)
    assert json.loads(tinyoled(guest, "status --json", prefix=PLAIN))[0]["dark_because"] == [name]

    with Background(guest, f"{COMMAND} on --for 500") as command:
        wait_until(guest, lambda: is_on(panel))
        assert_shows(panel, pictures.noise())
        guest.sleep(500)
        assert command.status() == 0
    assert not is_on(panel)

    assert in_debian(guest, f"""{PLAIN} -c 'import tinyoled; panel = tinyoled.Panel()
print(panel.power); panel.power = True; print(panel.power)'""") == "False\nTrue\n"
    assert_shows(panel, pictures.noise())

    switch_off(panel)
    tinyoled(guest, "on", prefix=PLAIN)
    assert_shows(panel, pictures.noise())


def test_on_ends_dimming(panel):
    go_idle(panel, idle_dim=3000)
    dimmed = panel.state()["contrast"]
    tinyoled(panel.guest, "on", prefix=PLAIN)
    assert panel.state()["contrast"] > 7 * dimmed


def test_on_says_so_if_it_cannot_light_the_display(panel):
    start_kms_client(panel, "buffer XR24 128 64 set dpms 3")
    assert "keeps the display spi0.0 off" in tinyoled(panel.guest, "on", 1)


def test_on_for_a_time_leaves_a_lit_display_lit(panel):
    tinyoled(panel.guest, "on --for 30", prefix=PLAIN)
    assert_shows(panel, pictures.noise())


@pytest.mark.parametrize("then, lit_after", [("on --for 2000", [True, False]),
                                             ("on", [True, True])])
def test_a_later_on_wins(panel, then, lit_after):
    """A second press of a button starts the time again, although the display is on by then."""
    guest = panel.guest
    panel.configure(bl_power=4)
    with Background(guest, "tinyoled on --for 1000") as first:
        wait_until(guest, lambda: is_on(panel))
        with Background(guest, f"{COMMAND} {then}"):
            assert first.status() == 0
            assert [guest.sleep(1100) or is_on(panel) for _ in lit_after] == lit_after


def test_status_and_doctor_say_what_shows_and_who_draws(panel):
    guest = panel.guest
    assert "black" not in tinyoled(guest, "doctor")
    panel.draw(pictures.dark())
    assert "It is black until something draws" in tinyoled(guest, "doctor")
    assert re.search("drawing: +no program\n(.*\n)* +dark: +it is on, but its picture is black",
                     tinyoled(guest, "status"))

    with Background(guest, "tinyoled stats") as stats:
        wait_until(guest, lambda: panel.screenshot().getbbox())
        panel.take_console()
        named = f"tinyoled stats (process {stats.pid})"
        # That is root's process, which a user cannot look into.
        assert f"{named}; the text console\n" in tinyoled(guest, "status", prefix=PLAIN)
        assert f"{named}\n    the text console\n" in tinyoled(guest, "doctor")


SCROLL = "tinyoled say --scroll A line that is much too long to fit on the display"
# Neither a thread nor a bare `except` may keep it alive, and a child's end is not its own.
STUBBORN = """
import multiprocessing, threading, time, tinyoled
threading.Thread(target=time.sleep, args=[99999]).start()
with tinyoled.Panel() as panel:
    panel.say("Hello")
    child = multiprocessing.Process(target=time.sleep, args=[99999])
    child.start(); time.sleep(1); child.terminate(); child.join()
    print("ready", flush=True)
    while True:
        try:
            time.sleep(99999)
        except:
            pass
"""


@pytest.mark.parametrize("command, signal, status", [
    (SCROLL, "TERM", 0), (SCROLL, "INT", 130), ("tinyoled show --loop /tmp/two.gif", "TERM", 0),
    ("python3 /tmp/host/docs/examples/clock.py", "TERM", 128 + 15)])
def test_a_program_that_is_stopped_leaves_no_frozen_picture(panel, command, signal, status):
    film = io.BytesIO()
    first, second = (pictures.noise(seed=seed).convert("L") for seed in range(2))
    first.save(film, "gif", save_all=True, append_images=[second], duration=500)
    panel.guest.write("/tmp/two.gif", film.getvalue())
    panel.draw(pictures.dark())
    with Background(panel.guest, command) as program:
        wait_until(panel.guest, lambda: panel.screenshot().getbbox())
        assert (program.stop(signal), program.said()) == (status, "")
    assert_shows(panel, pictures.dark())


def test_sigterm_still_ends_any_program(panel):
    panel.guest.write("/tmp/stubborn.py", STUBBORN)
    with Background(panel.guest, "python3 /tmp/stubborn.py") as program:
        wait_until(panel.guest, program.said)
        assert panel.screenshot().getbbox()
        assert program.stop() == 128 + 15
    assert_shows(panel, pictures.dark())
