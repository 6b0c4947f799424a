# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled clear`, `brightness`, `off` and `on`, as a video user and without Pillow."""

import pytest

from harness.checks import assert_off, assert_shows, assert_works
from harness.command import AS_VIDEO_USER, let_video_group_in, tinyoled
from harness import pictures
from harness.panel import load_tree
from harness.staging import in_debian

pytestmark = pytest.mark.stock

# With -S, Python does not see Debian's packages.
PLAIN = f"{AS_VIDEO_USER} python3 -S"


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


def test_on_undoes_the_other_ways_of_being_off(debian_board):
    panel = debian_board.plug()
    picture = assert_works(panel)
    panel.configure(brightness=0, sleep=1)
    tinyoled(panel.guest, "on")
    assert_shows(panel, picture)


@pytest.mark.parametrize("then, lit_after", [
    (None, [True, False, False]), ("on --for 2000", [True, True, False]),
    ("on", [True, True, True])])
def test_on_for_a_time(debian_board, then, lit_after):
    """The times are long, because a guest's clock runs on while Python is read from the host."""
    panel, guest = debian_board.plug("tinyoled,refresh_ms=0"), debian_board.guest
    let_video_group_in(panel)
    assert_works(panel)
    tinyoled(guest, "off", prefix=PLAIN)
    guest.run("guest fb /dev/fb0 console; printf '\\033[?25l' > /dev/tty1")

    def stamp():
        return guest.run(f"stat -c %y {panel.backlight}/bl_power")

    for command in filter(None, ["on --for 1000", then]):
        before = stamp()
        in_debian(guest, f"{PLAIN} host/scripts/tinyoled {command} > /dev/null 2>&1 &")
        assert any(guest.sleep(0.5) or stamp() != before for _ in range(1000))
    assert [bool(guest.sleep(seconds) or panel.state()["on"])
            for seconds in (400, 700, 1000)] == lit_after
