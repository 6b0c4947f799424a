# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled console`, and the other commands while the console is on the panel."""

import gzip
import re

import pytest

from harness.checks import BUSES, Board, assert_off, assert_shows
from harness.command import AS_VIDEO_USER, booted_with, let_video_group_in, tinyoled
from harness import debian, manual, pictures, prepare, symptoms
from harness.panel import CLEAR
from harness.staging import debian_shares, save, with_debian

BLINK = "/sys/class/graphics/fbcon/cursor_blink"


@pytest.fixture
def debian_board(debian_board):
    """Tests share the guest, so this returns the console to the state in which it booted."""
    yield debian_board
    debian_board.guest.run(f"guest fb /dev/fb0 console; echo 1 > {BLINK}")
    debian_board.guest.write("/dev/tty1", b"\033c")


def in_spleen(lines, size=(128, 64)):
    """What a console shows in Spleen 5x8, taken from the font's file."""
    path = debian.programs(*prepare.PROGRAMS) / "usr/share/consolefonts/spleen-5x8.psfu.gz"
    psf = gzip.decompress(path.read_bytes())
    glyphs = b"".join(psf[32 + 8 * code:][:8].ljust(32, b"\0") for code in range(128))
    return pictures.console_text(bytes([5, 8]) + glyphs, size, lines)


def console_rows(guest):
    return int(guest.run("stty -F /dev/tty1 size").split()[0])


def console_works(panel):
    assert "25 columns and 8 rows" in tinyoled(panel.guest, "console on")
    lines = [f"row {number} has all 25 columns." for number in range(8)]
    panel.guest.write("/dev/tty1", CLEAR + "\n".join(lines).encode())
    expected = in_spleen(lines)
    assert_shows(panel, expected)
    return expected


@pytest.mark.stock
@pytest.mark.parametrize("overlay", BUSES)
def test_the_main_job_from_boot_to_the_console(boot, overlay):
    panel = booted_with(boot, overlay, spi="spi" in overlay)
    guest = panel.guest
    guest.run("insmod /modules/tinyoled.ko")
    tinyoled(guest, "test")
    assert_shows(panel, symptoms.right(panel.size))

    guest.write("/tmp/frame", pictures.encode(pictures.noise()))
    guest.run("cat /tmp/frame > /dev/fb1")
    assert_shows(panel, pictures.noise())

    dim = "brightness 40"
    assert f"tinyoled {dim}" in manual.commands(manual.TUTORIAL, "guest")
    tinyoled(guest, dim)
    text = console_works(panel)
    assert panel.state()["contrast"] == 40
    guest.run("echo 0 | tee /sys/class/backlight/tinyoled-*/brightness")
    assert_off(panel)
    tinyoled(guest, dim)
    assert_shows(panel, text)
    assert not panel.take_reports()


def test_console_on_and_off(debian_board):
    guest = debian_board.guest
    guest.run("guest fb /dev/fb0 console")
    panel = debian_board.plug()
    assert console_rows(guest) == 400 // 16
    console_works(panel)
    assert "fb0" in tinyoled(guest, "console off")
    guest.write("/dev/tty1", b" and off")
    assert_shows(panel, pictures.dark())
    assert console_rows(guest) == 400 // 16


def cursor_blinks(panel):
    """This watches the panel, because the sysfs file only says whether a timer is pending."""
    panel.take_console(cursor=True)
    panel.guest.sleep(1)
    panel.record(pixels=True)
    panel.guest.sleep(2)
    return len({event.pixels_hash for event in panel.events()}) > 1


def test_console_on_stops_the_blinking_and_off_brings_it_back(debian_board):
    panel = debian_board.plug()
    tinyoled(panel.guest, "console on")
    assert not cursor_blinks(panel)
    tinyoled(panel.guest, "console off")
    assert cursor_blinks(panel)


@pytest.mark.stock
def test_characters_beyond_ascii_before_and_after(debian_board):
    panel = debian_board.plug()
    tinyoled(panel.guest, "console on")
    panel.guest.write("/dev/tty1", CLEAR + "café".encode())
    assert_shows(panel, in_spleen(["cafe"]))

    # The kernel's font has its glyphs in the order of code page 437, and Spleen does not.
    tinyoled(panel.guest, "console off")
    panel.take_console()
    panel.guest.write("/dev/tty1", "░é═".encode())
    assert_shows(panel, pictures.console_text(panel.guest.request("x", "guest font")[1], panel.size,
                                              ["░é═".encode("cp437").decode("latin-1")]))


@pytest.mark.stock
def test_choice_of_font(debian_board):
    panel, guest = debian_board.plug(), debian_board.guest
    for font, cause in [("nosuch", "no console font called"), ("/bin/dash", "not a console font")]:
        assert cause in tinyoled(guest, f"console on --font {font}", status=1)
    assert console_rows(guest) == 400 // 16

    for font, size in [("Lat15-Terminus12x6", "21 columns and 5"), ("kernel", "16 columns and 8"),
                       ("/usr/share/consolefonts/spleen-8x16.psfu.gz", "16 columns and 4")]:
        assert size in tinyoled(guest, f"console on --font {font}")
        guest.write("/dev/tty1", CLEAR + b"text")
        assert_shows(panel, pictures.console_text(guest.request("x", "guest font")[1], panel.size,
                                                  ["text"]))

    guest.run("mount -t tmpfs none /debian/usr/share/consolefonts")
    try:
        assert re.search("16 columns and 8 rows\n.*fonts-spleen", tinyoled(guest, "console on"))
    finally:
        guest.run("umount /debian/usr/share/consolefonts")


@pytest.mark.stock
def test_the_commands_that_need_no_pillow(debian_board):
    """With -S, Python does not see Debian's packages."""
    panel, guest = debian_board.plug(), debian_board.guest
    assert "needs Pillow" in tinyoled(guest, "say Hello", 1, "python3 -S")
    for command in "--help", "console on", "console off", "test", "status", "doctor":
        tinyoled(guest, command, prefix="python3 -S")
    assert_shows(panel, symptoms.right(panel.size))


@pytest.mark.stock
def test_a_video_user_is_refused_before_anything_moves(debian_board):
    panel, guest = debian_board.plug(), debian_board.guest
    let_video_group_in(panel)
    assert "sudo" in tinyoled(guest, "console on", 1, AS_VIDEO_USER)
    assert console_rows(guest) == 400 // 16

    text = console_works(panel)
    assert "sudo" in tinyoled(guest, "console off", 1, AS_VIDEO_USER)
    assert console_rows(guest) == 8 and panel.screenshot() == text


@pytest.mark.stock
def test_a_user_who_types_on_the_console_needs_no_sudo(debian_board):
    panel, guest = debian_board.plug(), debian_board.guest
    let_video_group_in(panel)
    guest.run("chown 1000 /dev/tty1")
    try:
        assert "25 columns" in tinyoled(guest, "console on < /dev/tty1",
                                        prefix=f"setsid --wait --ctty {AS_VIDEO_USER}")
    finally:
        guest.run("chown 0 /dev/tty1")


def assert_stays(panel, picture):
    assert_shows(panel, picture)
    panel.record(pixels=True)
    panel.guest.sleep(2)
    assert not panel.stray_pixels(picture)


@pytest.mark.stock
@pytest.mark.parametrize("command", ["test", "clear", "say ''", "show dark.png"])
def test_the_cursor_spares_what_is_drawn(debian_board, command):
    panel, guest = debian_board.plug(), debian_board.guest
    save(guest, "/tmp/dark.png", pictures.dark())
    panel.take_console(cursor=True)
    guest.write("/dev/tty1", b"\n" * 9)
    tinyoled(guest, command)
    assert_stays(panel, symptoms.right(panel.size) if command == "test" else pictures.dark())

    # Whoever types there still has a cursor.
    guest.write("/dev/tty1", b"\033[2J")
    panel.settle()
    assert panel.screenshot().getbbox()


@pytest.mark.stock
def test_the_cursor_spares_a_video_users_pattern(debian_board):
    panel, guest = debian_board.plug(), debian_board.guest
    let_video_group_in(panel)
    panel.take_console(cursor=True)
    assert "its cursor may cut a gap" in tinyoled(guest, "test", prefix=AS_VIDEO_USER)

    tinyoled(guest, "console on")
    guest.write("/dev/tty1", b"\033c" + b"\n" * 9)  # A login prompt resets the console.
    assert "cursor" not in tinyoled(guest, "test", prefix=AS_VIDEO_USER)
    assert_stays(panel, symptoms.right(panel.size))


@pytest.mark.stock
@pytest.mark.parametrize("line, panel_type, font, columns, rows", [
    ("height=32", "128x32", "8 16", 25, 4),
    ("width=96,height=16", "96x16", "10 20", 19, 2),
    ("width=96,height=16", "96x16", "16 32", 19, 2),
    ("width=96,height=16,rotate=90", "96x16", "20 10", 3, 12),
    ("height=64", "128x64", "4 6", 32, 10)])
def test_console_on_leaves_a_font_that_fits(debian_board, line, panel_type, font, columns, rows):
    panel = debian_board.plug(f"tinyoled,{line}", panel_type=f"ssd1306 {panel_type}")
    panel.guest.run(f"guest blockfont {font}")
    assert f"{columns} columns and {rows} rows" in tinyoled(panel.guest, "console on")
    panel.guest.write("/dev/tty1", CLEAR + b"\n" * 30 + b"x")
    panel.settle()
    assert panel.screenshot().getbbox()


@pytest.mark.stock
def test_console_on_refuses_a_panel_that_no_font_fits(debian_board):
    panel = debian_board.plug("tinyoled,height=7", panel_type="ssd1306 128x7")
    assert "128x7 pixels, which is too small" in tinyoled(panel.guest, "console on", status=1)
    panel.guest.write("/dev/tty1", b"still on HDMI")
    assert not any(panel.guest.read(panel.fb))


@pytest.mark.stock
@pytest.mark.parametrize("how", ["evicted before", "evicted after", "switched off"])
def test_console_without_a_monitor(boot, how):
    """vc4 takes the firmware's framebuffer away, and makes none of its own."""
    guest = with_debian(boot(shares=debian_shares(prepare.PROGRAMS)))
    evict = "cd /sys/bus/platform/drivers/simple-framebuffer; echo *.framebuffer > unbind"
    board = Board(guest)
    if how != "evicted after":
        guest.run(evict)
    panel = board.plug()
    if how == "evicted after":
        guest.run(evict)
    if how == "switched off":
        console_works(panel)
        assert "no screen" in tinyoled(guest, "console off")
        assert_shows(panel, pictures.dark())
    console_works(panel)
    board.finish()
