# SPDX-License-Identifier: GPL-2.0-only
"""
`say --for`, `show --for` and their Python form, on top of other programs and as a video user.

The times are long, because a guest's clock runs on while Python is read from the host.
"""

import pytest

from harness import pictures
from harness.background import Background
from harness.checks import assert_off, assert_shows, start_kms_client
from harness.command import AS_VIDEO_USER, let_video_group_in, tinyoled
from harness.measure import Console
from harness.oled_program import INIT, in_pages, oled
from harness.staging import in_debian, save
from harness.systemd_guest import wait_until
from tinyoled.render.text import fit_text

pytestmark = pytest.mark.stock

BELOW, LATER, FIRST, SECOND = (pictures.noise(seed=seed) for seed in range(4))
OTHER_VIDEO_USER = AS_VIDEO_USER.replace("1000", "1001")
STRANGER = "setpriv --reuid 1002 --regid 1002 --clear-groups"


@pytest.fixture
def panel(bus_board):
    panel = bus_board.plug("tinyoled,refresh_ms=0", instant=1)
    let_video_group_in(panel)
    panel.draw(BELOW)
    for name, picture in ("first", FIRST), ("second", SECOND):
        save(panel.guest, f"/tmp/{name}.png", picture)
    return panel


def message(panel, words="show --for 300 /tmp/first.png", picture=FIRST, user=AS_VIDEO_USER):
    """Start a message, and wait until it shows."""
    sender = Background(panel.guest, f"{user} tinyoled {words}")
    wait_until(panel.guest, lambda: sender.has_ended() or panel.screenshot() == picture)
    assert not sender.has_ended(), sender.said()
    return sender


def test_it_holds_the_display_and_gives_back_the_latest_picture(panel):
    doorbell = fit_text("Doorbell", panel.size).picture()
    with message(panel, "say --for 30 Doorbell", doorbell) as sender:
        panel.record(pixels=True)
        panel.draw(LATER)
        panel.guest.sleep(25)
        assert not panel.stray_pixels(doorbell)
        panel.guest.sleep(5)
        assert_shows(panel, LATER)
        assert (sender.status(), sender.said()) == (0, "")


@pytest.mark.parametrize("line, panel_type", [
    ("tinyoled,depth=1,width=72,height=40", "ssd1306b 72x40"),
    ("tinyoled-spi,depth=16,width=64,height=48", "ssd1306 64x48")])
def test_from_python_at_any_size_and_depth(bus_board, line, panel_type):
    panel = bus_board.plug(line, panel_type=panel_type)
    let_video_group_in(panel)
    with Background(panel.guest, f"{AS_VIDEO_USER} python3 -c 'import tinyoled; "
                    "tinyoled.Panel().say(40, seconds=20)'") as sender:
        wait_until(panel.guest, lambda: sender.has_ended() or panel.screenshot().getbbox())
        assert_shows(panel, fit_text("40", panel.size).picture())
        assert (sender.status(), sender.said()) == (0, "")
    assert_shows(panel, pictures.dark(panel.size))


@pytest.mark.parametrize("signal", ["INT", "TERM"])
def test_a_stopped_script_that_only_sent_a_message_clears_nothing(panel, signal):
    panel.guest.write("/tmp/sender.py", "import tinyoled\nwith tinyoled.Panel() as panel:\n"
                                        "    panel.say('Hello', seconds=300)")
    with Background(panel.guest, "python3 /tmp/sender.py") as sender:
        wait_until(panel.guest, lambda: panel.screenshot() != BELOW)
        sender.stop(signal)
    assert_shows(panel, BELOW)


def test_a_newer_one_replaces_it_without_a_flash_and_a_kill_ends_that(panel):
    with message(panel, user="") as older:
        panel.record(pixels=True)
        with message(panel, "show --for 300 /tmp/second.png", SECOND) as newer:
            assert (older.status(), older.said()) == (0, "")
            with message(panel, user=OTHER_VIDEO_USER) as newest:
                assert newer.status() == 0
                assert not panel.stray_pixels(FIRST, SECOND)
                newest.stop("KILL")
    assert_shows(panel, BELOW)


def test_scrolling_and_an_open_pipe_end_on_time(panel):
    for command in ["tinyoled say --for 1 --scroll A line that is much too long for the display",
                    "(while echo line; do sleep 0.2; done) | tinyoled say --for 1"]:
        before = panel.counters()["frames"]
        assert not in_debian(panel.guest, command)
        assert panel.counters()["frames"] >= before + 2
        assert_shows(panel, BELOW)


def test_over_stats(panel):
    with Background(panel.guest, "tinyoled stats") as stats:
        wait_until(panel.guest, lambda: panel.screenshot() != BELOW)
        with message(panel, "show --for 20 /tmp/first.png") as sender:
            panel.record(pixels=True)
            panel.guest.sleep(10)
            assert not panel.stray_pixels(FIRST)
            assert sender.status() == 0
        assert panel.screenshot() not in (FIRST, BELOW, pictures.dark())
        assert (stats.stop(), stats.said()) == (0, "")


def test_over_the_console(panel):
    console = Console(panel)
    console.write("before\n")
    with message(panel) as sender:
        text = console.write("meanwhile")
        assert_shows(panel, FIRST)
        sender.stop()
    assert_shows(panel, text)


def test_over_a_program_under_run(panel):
    guest = panel.guest
    guest.write("/tmp/frame", in_pages(LATER))
    with message(panel) as sender:
        guest.run(oled(guest, f"{INIT} send=2000 data=/tmp/frame"))
        assert_shows(panel, FIRST)
        sender.stop()
    assert_shows(panel, LATER)


def test_a_program_can_switch_its_picture_off_meanwhile(panel):
    with message(panel) as sender:
        in_debian(panel.guest, "python3 -c 'import tinyoled; tinyoled.Panel().power = False'")
        assert_shows(panel, FIRST)
        sender.stop()
    assert_shows(panel, pictures.dark())


def test_it_wakes_an_idle_display_and_respects_off(panel):
    panel.draw(FIRST)
    panel.configure(idle_off=1000)
    panel.guest.sleep(1200)
    assert_off(panel)
    message(panel).stop()

    panel.configure(bl_power=4)
    assert_off(panel)
    panel.record(pixels=True)
    tinyoled(panel.guest, "say --for 1 Doorbell", prefix=AS_VIDEO_USER)
    assert_off(panel)
    assert not panel.stray_pixels(pictures.dark())


@pytest.mark.parametrize("is_drawn_on", [False, True])
def test_a_sleeping_display_sleeps_again_unless_something_has_drawn(panel, is_drawn_on):
    panel.configure(sleep=1)
    with message(panel), message(panel, "show --for 300 /tmp/second.png", SECOND) as sender:
        panel.record(pixels=True)
        if is_drawn_on:
            panel.draw(LATER)
        sender.stop()
    if is_drawn_on:
        assert_shows(panel, LATER)
    else:
        assert_off(panel)
        assert not panel.stray_pixels(SECOND, pictures.dark())


def test_it_fails_under_a_drm_program(panel):
    start_kms_client(panel, "buffer XR24 128 64 set")
    assert "another program has taken the display" in tinyoled(panel.guest, "say --for 1 Hi", 1)


def test_a_user_who_may_not_draw_can_neither_take_it_nor_hold_it_up(panel):
    panel.guest.write("/tmp/stranger.py", """
import socket, sys, time
name, sock = "\\0tinyoled/1-003c/message", socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
if sys.argv[1] == "ask":
    sock.connect(name)
    print(socket.recv_fds(sock, 99, 9)[1])
else:
    sock.bind(name); sock.listen(); print("ready", flush=True); time.sleep(9999)""")
    with message(panel):
        assert in_debian(panel.guest, f"{STRANGER} python3 stranger.py ask") == "[]\n"
        assert_shows(panel, FIRST)
    with Background(panel.guest, f"{STRANGER} python3 /tmp/stranger.py listen") as stranger:
        wait_until(panel.guest, stranger.said)
        assert message(panel).stop() == 0
