# SPDX-License-Identifier: GPL-2.0-only
"""A console whose font is too large for the panel. KASAN watches on the debug kernel."""

import pytest

from harness.checks import Board, assert_shows, assert_works
from harness import pictures

SIZES = [(96, 16), (128, 64), (50, 11), (7, 64), (1, 1)]
FONTS = [(10, 20), (16, 32), (32, 32), (32, 1), (1, 32), (5, 7)]
PAGE = 4096

# It scrolls, inserts and deletes lines, and erases and draws in the last cell of any console.
TEXT = ("".join(f"{line}{'x' * 90}\n" for line in range(26)) +
        "\033[H\033[2L\033[M\033[999;999H\033[44m\033[1Jx\033[0m").encode()


@pytest.fixture
def board(board):
    yield board
    if board.guest.qemu.poll() is None:
        board.guest.run("guest fb /dev/fb0 console")
        board.guest.write("/dev/tty1", b"\033c")


def move_with_font(panel, font):
    """The kernel refuses a font that is larger than the screen, so it is loaded on HDMI."""
    panel.guest.run("guest con2fbmap 1 0; guest blockfont {} {}; guest con2fbmap 1 1".format(*font))


@pytest.mark.parametrize("size, depth, angle", [
    pytest.param(size, depth, angle,
                 marks=[pytest.mark.smoke] if (size, angle) == ((96, 16), 0) else [])
    for size in SIZES for depth in (32, 16, 1) for angle in (0, 90)])
def test_no_font_draws_outside_the_buffer(board, size, depth, angle):
    width, height = size
    panel = board.plug(f"tinyoled-spi,width={width},height={height},depth={depth},rotate={angle}",
                       panel_type=f"ssd1306 {width}x{height}", instant=1)
    guest = board.guest
    frame_size = len(guest.read(panel.fb))
    for number, font in enumerate(FONTS):
        move_with_font(panel, font)
        # fbcon can turn the console too, which makes its coordinates negative.
        guest.write("/sys/class/graphics/fbcon/rotate", (number + SIZES.index(size) + depth) % 4)
        guest.write("/dev/tty1", TEXT)
        guest.write("/sys/class/graphics/fbcon/rotate", 0)

    guest.write("/dev/tty1", b"\033[Hx")
    whole_pages = guest.request("x", f"guest peek {panel.fb} {-(-frame_size // PAGE) * PAGE}")[1]
    assert len(whole_pages) >= PAGE and not any(whole_pages[frame_size:])
    assert any(whole_pages) or min(size) < 8


@pytest.mark.smoke
@pytest.mark.parametrize("depth", [32, 16, 1])
def test_the_part_that_fits_is_shown(board, depth):
    panel = board.plug(f"tinyoled,width=96,height=16,depth={depth}", panel_type="ssd1306 96x16")
    move_with_font(panel, (16, 32))
    board.guest.write("/dev/tty1", b"\033c\033[?25lx x" + b" " * 9 + b"off the panel\nand below")
    expected = pictures.dark(panel.size)
    for left in 0, 32:
        expected.paste(255, (left, 0, left + 16, 16))
    assert_shows(panel, expected)


def test_a_large_font_comes_to_a_panel_that_is_the_only_screen(boot):
    """The console moves by itself when its screen goes away."""
    board = Board(boot())
    panel = board.plug("tinyoled,width=96,height=16", panel_type="ssd1306 96x16")
    board.guest.run("guest blockfont 16 32; guest con2fbmap 2 1; "
                    "cd /sys/bus/platform/drivers/simple-framebuffer; echo *.framebuffer > unbind")
    board.guest.write("/dev/tty1", TEXT + b"\033[?25l")
    panel.settle()
    assert_works(panel)
    board.finish()
