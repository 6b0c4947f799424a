# SPDX-License-Identifier: GPL-2.0-only
"""The commands on a display that the driver has, but that does not answer."""

import pytest
from PIL import Image

from harness import pictures, symptoms
from harness.checks import assert_shows, take_messages
from harness.command import tinyoled
from harness.panel import load_tree
from harness.staging import in_debian, save

pytestmark = pytest.mark.stock

SAID = "the display 1-003c does not answer; 'sudo tinyoled doctor' finds out why\n"


@pytest.fixture
def board(bus_board):
    save(bus_board.guest, "/tmp/picture.png", pictures.noise())
    yield bus_board
    take_messages(bus_board.guest, "no answer from the panel")


def console_size(guest):
    return guest.run("stty -F /dev/tty1 size")


def test_one_shot_commands_fail(board):
    """The display is at the other address, and the setup is the default."""
    guest = board.plug(address=0x3d).guest
    size = console_size(guest)
    for words in ["say Hello", "say --scroll Hi", "say < /tmp/script", "show picture.png", "test",
                  "test --column-scroll", "stats --once", "clear", "brightness 9", "off", "on",
                  "console on", "screenshot shot.png"]:
        assert tinyoled(guest, words, status=1) == f"tinyoled: {SAID}status 1\n", words
    assert console_size(guest) == size
    assert "unreachable; 'sudo tinyoled doctor'" in tinyoled(guest, "status")
    assert "fb0" in tinyoled(guest, "console off")


@pytest.mark.parametrize("words, line, has_drawn", [
    *((words, "tinyoled", has_drawn) for words in ("say Hello", "console on")
      for has_drawn in (False, True)),
    # Without status reads, only the command's own transfers tell the driver.
    *((words, "tinyoled,refresh_ms=0", True)
      for words in ("say Hello", "clear", "test", "console on", "brightness 9", "off"))])
def test_a_display_that_was_there_at_boot(board, words, line, has_drawn):
    panel = board.plug(line)
    size = console_size(panel.guest)
    if has_drawn:
        panel.draw(pictures.noise())
        panel.settle()
    panel.set(unplugged=1)
    assert SAID in tinyoled(panel.guest, words, status=1)
    assert console_size(panel.guest) == size


def test_a_display_that_went_while_it_was_off(board):
    panel = board.plug()
    tinyoled(panel.guest, "off")
    panel.set(unplugged=1)
    assert SAID in tinyoled(panel.guest, "on", status=1)


@pytest.mark.parametrize("level", [0, 255])
def test_the_console_is_refused_whatever_the_picture_and_leaves_it(board, level):
    panel = board.plug("tinyoled,refresh_ms=0")
    picture = Image.new("1", panel.size, level)
    panel.draw(picture)
    panel.settle()
    panel.set(unplugged=1)
    assert SAID in tinyoled(panel.guest, "console on", status=1)
    panel.set(unplugged=0)
    panel.guest.sleep(3)
    assert_shows(panel, picture)


def wait_until(guest, is_done):
    for _ in range(600):
        guest.sleep(0.5)
        if is_done():
            return
    raise AssertionError(guest.read("/tmp/said").decode())


@pytest.mark.parametrize("command", [
    "tinyoled stats --interval 0.5", "tinyoled show --loop moving.gif",
    "tinyoled say --scroll A line that is much too long to fit on the display",
    "for n in $(seq 999); do echo $n; sleep 1; done | tinyoled say",
    "tinyoled run dash -c 'while sleep 1; do head -c 512 /dev/urandom > /dev/fb1; done'"])
def test_commands_that_keep_running_warn_once_and_go_on(board, command):
    panel, guest = board.plug(unplugged=1), board.guest
    in_debian(guest, "python3 -c \"from PIL import Image; first = Image.open('picture.png'); "
              "first.save('moving.gif', save_all=True, append_images=[first.rotate(180)])\"")
    guest.write("/tmp/command", f"echo $$ > group; {command}")
    guest.write("/tmp/said", "")
    in_debian(guest, "setsid dash command > said 2>&1 &")
    try:
        wait_until(guest, lambda: guest.read("/tmp/said"))
        guest.sleep(8)
        panel.set(unplugged=0)
        # The first frame may be one from the time when the display was missing.
        wait_until(guest, lambda: panel.counters()["frames"] >= 3)
    finally:
        guest.run("kill -9 -$(cat /tmp/group)")
    assert guest.read("/tmp/said").decode() == f"tinyoled: warning: {SAID}"


def test_a_display_that_has_just_come_back_is_waited_for(board):
    """The driver looks for it only every 1.6 seconds by then."""
    panel = board.plug(unplugged=1)
    panel.guest.sleep(10)
    panel.set(unplugged=0)
    assert "should show" in tinyoled(panel.guest, "test")
    assert_shows(panel, symptoms.right(panel.size))


def test_the_other_displays_are_still_served(board):
    missing, good = board.wire(unplugged=1), board.wire(slot=1, address=0x3d)
    load_tree(board.guest, "tinyoled", "tinyoled,address=0x3d")
    said = tinyoled(board.guest, "test", status=1)
    assert SAID in said and f"{missing.name} should" not in said and f"{good.name} should" in said
    assert_shows(good, symptoms.right(good.size))
    assert not tinyoled(board.guest, "say --panel 1-003d Hello")


def test_a_chip_that_refuses_its_parameters(board):
    panel = board.plug("tinyoled,col_offset=2", unplugged=1)
    panel.set(unplugged=0)
    assert "does not allow its parameters" in tinyoled(panel.guest, "say Hello", status=1)
    take_messages(panel.guest, "allowed")


def test_setup_now_says_when_the_driver_refuses_or_nothing_answers(board):
    guest = board.plug('&i2c3 { status = "okay"; };', bus=3, address=0x3d).guest
    assert "3-003c does not answer" in tinyoled(guest, "setup --now i2c3")
    assert "has refused 3-003d" in tinyoled(guest, "setup --now i2c3 0x3d width=132", status=1)
    take_messages(guest, "allowed|probe")
    for address in "0x3c", "0x3d":
        guest.write("/sys/bus/i2c/devices/i2c-3/delete_device", address)
