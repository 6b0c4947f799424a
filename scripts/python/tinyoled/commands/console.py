# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled console`: moves the kernel's text console (fbcon) to a panel, and back."""

import argparse
import fcntl
import os
import struct
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ..problem import Problem
from ..system.devices import Device, bound_panels
from ..system.files import read_value
from ..system.screens import other_screens
from .arguments import Subparsers, add_command, add_panel_option

FBIOGET_CON2FBMAP, FBIOPUT_CON2FBMAP = 0x460f, 0x4610
KDFONTOP, KD_FONT_OP_GET, KD_FONT_OP_SET_DEFAULT = 0x4b72, 1, 2
FONT_OP = "5IP"  # struct console_font_op: operation, flags, width, height, glyph count, glyphs
SMALLEST_FONT, LARGEST_FONT = 8, 32  # the kernel's smallest and largest, in pixels each way
CONSOLES = range(1, 64)
ENOUGH_ROWS = 8


def fbcon_bind_files() -> list[Path]:
    """Return the sysfs files that bind fbcon to the consoles when they hold 1."""
    return [driver / "bind" for driver in Path("/sys/class/vtconsole").glob("*")
            if "frame buffer" in read_value(driver / "name")]


def console_map_ioctl(panel: Device, request: int, console: int, fb: int = 0) -> int:
    """Get or set which framebuffer a console is on, and return that framebuffer's number."""
    with open(panel.framebuffer(), "rb") as device:
        reply = fcntl.ioctl(device, request, struct.pack("Ii", console, fb))
    return int(struct.unpack("Ii", reply)[1])


def open_tty(console: int) -> BinaryIO:
    return open(os.open(f"/dev/tty{console}", os.O_RDWR | os.O_NOCTTY), "wb")


def use_default_font(tty: BinaryIO) -> None:
    """Load the kernel's default font, which it chooses by the size of the console's screen."""
    # The kernel refuses this in graphics mode, where no text is shown anyway.
    with suppress(OSError):
        fcntl.ioctl(tty, KDFONTOP, struct.pack(FONT_OP, KD_FONT_OP_SET_DEFAULT, *[0] * 5))


def font_fits(tty: BinaryIO, screen: tuple[int, int]) -> bool:
    """
    Return whether the console has enough rows, and all of them are on the screen.

    A console keeps its font when it moves. If that font is larger than the new screen, it keeps its
    old number of rows and columns too.
    """
    try:
        reply = fcntl.ioctl(tty, KDFONTOP, struct.pack(FONT_OP, KD_FONT_OP_GET, 0, LARGEST_FONT,
                                                       LARGEST_FONT, 0, 0))
    except OSError:
        return False
    width, height = struct.unpack(FONT_OP, reply)[2:4]
    columns, rows = os.get_terminal_size(tty.fileno())
    # The sides are sorted, because fbcon may have rotated the console.
    sides = zip(sorted((columns * width, rows * height)), sorted(screen))
    return rows >= ENOUGH_ROWS and all(needed <= there for needed, there in sides)


def move_console_to(panel: Device) -> str:
    """Move the foreground console to the panel, and return a message for the user."""
    console = int(read_value(Path("/sys/class/tty/tty0/active")).removeprefix("tty"))
    ours = int(panel.framebuffer().name[2:])

    if min(panel.size()) < SMALLEST_FONT:
        raise Problem("{} has {}x{} pixels, which is too small for the kernel's smallest font"
                      .format(panel.name, *panel.size()))

    # On a Pi 0 to 3 without a monitor, fbcon is not bound to any console.
    for bind_file in fbcon_bind_files():
        if read_value(bind_file) == "0":
            bind_file.write_text("1")
    console_map_ioctl(panel, FBIOPUT_CON2FBMAP, console, ours)
    is_bound = "1" in map(read_value, fbcon_bind_files())
    if not is_bound or console_map_ioctl(panel, FBIOGET_CON2FBMAP, console) != ours:
        raise Problem("the kernel's framebuffer console cannot use the panel; see sudo dmesg")

    with open_tty(console) as tty:
        if not font_fits(tty, panel.size()):
            use_default_font(tty)
        size = os.get_terminal_size(tty.fileno())
    return f"tty{console} is on {panel.name}, with {size.columns} columns and {size.lines} rows"


def move_console_from(panel: Device) -> str:
    """Move the panel's consoles to another screen, and return a message for the user."""
    ours = int(panel.framebuffer().name[2:])
    screens = other_screens()
    consoles = [number for number in CONSOLES
                if console_map_ioctl(panel, FBIOGET_CON2FBMAP, number) == ours]
    if screens:
        for console in consoles:
            console_map_ioctl(panel, FBIOPUT_CON2FBMAP, console, min(screens))
            if Path(f"/sys/class/vc/vcs{console}").exists():
                with open_tty(console) as tty:
                    use_default_font(tty)
        return f"The console is on fb{min(screens)}"

    for bind_file in fbcon_bind_files() if consoles else []:
        bind_file.write_text("0")
    return "The console is now on no screen, because the panel is the only one"


def move_console(args: argparse.Namespace) -> None:
    panels = bound_panels(args.panel)
    for panel in panels[:1] if args.state == "on" else panels:
        print(move_console_to(panel) if args.state == "on" else move_console_from(panel))


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "console", "move the text console to the panel, or back",
                         move_console)
    parser.add_argument("state", choices=["on", "off"])
    add_panel_option(parser, "the first for 'on', every panel for 'off'", as_word=True)
