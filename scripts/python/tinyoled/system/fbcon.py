# SPDX-License-Identifier: GPL-2.0-only
"""The kernel's framebuffer console, fbcon: which screen each console is on, and its cursor."""

from __future__ import annotations

import fcntl
import os
import struct
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Iterator

from ..problem import naming
from .devices import Device, open_framebuffer
from .files import read_value

FBIOGET_CON2FBMAP, FBIOPUT_CON2FBMAP = 0x460f, 0x4610
CONSOLES = range(1, 64)
CURSOR_BLINK = Path("/sys/class/graphics/fbcon/cursor_blink")
# The steady one is a software cursor, which fbcon does not blink. It swaps the cell's colours.
STEADY_CURSOR, DEFAULT_CURSOR = b"\033[?18;119;0c", b"\033[?0c"


def bind_files() -> list[Path]:
    """Return the sysfs files that bind fbcon to the consoles when they hold 1."""
    return [driver / "bind" for driver in Path("/sys/class/vtconsole").glob("*")
            if "frame buffer" in read_value(driver / "name")]


def is_bound() -> bool:
    return "1" in map(read_value, bind_files())


def set_bound(bound: bool) -> None:
    for path in bind_files():
        if read_value(path) != str(int(bound)):
            with naming(path):
                path.write_text(str(int(bound)))


def foreground_console() -> int:
    """Return the number of the only console that fbcon draws."""
    return int(read_value(Path("/sys/class/tty/tty0/active")).removeprefix("tty"))


def is_in_use(console: int) -> bool:
    return Path(f"/sys/class/vc/vcs{console}").exists()


def console_map_ioctl(panel: Device, request: int, console: int, fb: int = 0) -> int:
    with open_framebuffer(panel.framebuffer()) as device:
        reply = fcntl.ioctl(device, request, struct.pack("Ii", console, fb))
    return int(struct.unpack("Ii", reply)[1])


def is_on_panel(panel: Device, console: int) -> bool:
    return console_map_ioctl(panel, FBIOGET_CON2FBMAP, console) == panel.framebuffer_number()


def move(panel: Device, console: int, fb: int) -> None:
    """Move a console to any framebuffer. The request is made through the panel's."""
    console_map_ioctl(panel, FBIOPUT_CON2FBMAP, console, fb)


@contextmanager
def open_tty(console: int) -> Iterator[int]:
    tty = os.open(f"/dev/tty{console}", os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        yield tty
    finally:
        os.close(tty)


def is_cursor_blinking_on(panel: Device) -> bool:
    return read_value(CURSOR_BLINK) == "1" and is_on_panel(panel, foreground_console())


def stop_cursor_blinking(panel: Device) -> bool:
    """
    Keep the console's cursor from drawing over a picture. Return False if that is not allowed.

    A steady cursor is drawn only when the console prints something.
    """
    if not is_cursor_blinking_on(panel):
        return True
    with suppress(OSError), open_tty(foreground_console()) as tty:
        os.write(tty, STEADY_CURSOR)
        return True
    return False
