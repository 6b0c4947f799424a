# SPDX-License-Identifier: GPL-2.0-only
"""A panel that was switched off stays off for as long as was meant, and no longer."""

import pytest

from harness.checks import assert_off, assert_shows, assert_works
from harness import measure, pictures

pytestmark = pytest.mark.smoke

BLANK_AFTER_A_MINUTE, NEVER_BLANK, UNBLANK = b"\033[9;1]", b"\033[9;0]", b"\033[13]"


@pytest.fixture
def console(board):
    """tty1 is on the panel, and the other consoles are on HDMI."""
    console = measure.Console(board.plug("tinyoled,speed=1000000"))
    assert_shows(console.panel, console.write("before"))
    yield console
    board.guest.run("chvt 1")
    board.guest.write("/dev/tty1", NEVER_BLANK + UNBLANK)


def by_timer(panel):
    panel.guest.write("/dev/tty1", BLANK_AFTER_A_MINUTE)
    panel.guest.sleep(65)


def by_sysfs(panel):
    panel.blank(4)


def switch_to(guest, number):
    guest.run(f"chvt {number}")
    guest.write(f"/dev/tty{number}", UNBLANK)


BLANKS = pytest.mark.parametrize("blank", [by_timer, by_sysfs])


@BLANKS
def test_console_lights_again_after_it_was_unblanked_on_another_screen(console, blank):
    panel = console.panel
    blank(panel)
    assert_off(panel)
    switch_to(panel.guest, 2)
    assert_off(panel)
    switch_to(panel.guest, 1)
    assert_shows(panel, console.write(" after"))


@BLANKS
@pytest.mark.parametrize("leave", [
    "guest con2fbmap 1 0", "chvt 2",
    r"guest con2fbmap 3 1; guest con2fbmap 1 0; printf '\033[13]' > /dev/tty1"],
    ids=["moved", "switched", "moved while another stays"])
@pytest.mark.parametrize("how", ["write", "mmap"])
def test_programs_show_once_a_blanked_console_has_left(console, blank, leave, how):
    panel = console.panel
    blank(panel)
    panel.guest.run(leave)
    assert_off(panel)
    panel.play([pictures.noise()], 0, how)
    assert_shows(panel, pictures.noise())


@BLANKS
def test_a_blanked_console_stays_dark_under_programs(console, blank):
    panel = console.panel
    blank(panel)
    panel.draw(pictures.noise())
    panel.guest.run(f"guest fb {panel.fb} put")
    assert_off(panel)
    switch_to(panel.guest, 1)
    assert_shows(panel, console.write(" after"))


def test_a_blank_lasts_while_the_console_is_elsewhere_and_ends_when_it_comes(console):
    panel = console.panel
    switch_to(panel.guest, 2)
    panel.blank(4)
    panel.draw(pictures.noise())
    panel.guest.run(f"guest fb {panel.fb} put")
    assert_off(panel)
    switch_to(panel.guest, 1)
    assert_shows(panel, console.write(" after"))


@pytest.fixture
def asleep(board):
    panel = board.plug("tinyoled-spi")
    assert_works(panel)
    panel.configure(sleep=1)
    assert_off(panel)
    return panel


@pytest.mark.parametrize("command", [
    "guest fb {fb} vsync", "guest fb {fb} pan", "guest peek {fb} > /dev/null", ": < {card}",
    "echo 99 > {device}/threshold", "echo ordered > {device}/conversion"])
def test_only_drawing_ends_sleep(asleep, command):
    asleep.guest.run(command.format(fb=asleep.fb, card=asleep.card(), device=asleep.device))
    assert_off(asleep)
    assert_works(asleep, seed=1)


@pytest.mark.parametrize("gather_ms", [0, 50])
@pytest.mark.parametrize("mapped_for_us", [0, 100000])
def test_a_store_made_before_sleep_does_not_end_it(board, gather_ms, mapped_for_us):
    panel = board.plug(f"tinyoled-spi,gather_ms={gather_ms}")
    assert_works(panel)
    board.guest.run(f"guest store-and-sleep {panel.fb} {panel.device}/sleep {mapped_for_us}")
    assert_off(panel)
    assert_works(panel, seed=1)
