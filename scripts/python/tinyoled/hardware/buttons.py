# SPDX-License-Identifier: GPL-2.0-only
"""Reads buttons on GPIO lines, through python-periphery and the kernel's GPIO character device."""

from __future__ import annotations

import errno
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Iterator, NamedTuple

from ..parameters.boards import BOARDS
from ..problem import Problem
from ..system.files import read_value

SYS = Path("/sys")
# The controllers of the header's pins on the named boards. They are not always gpiochip0.
HEADER_CONTROLLERS = re.compile(r"rp1-gpio|bcm2711-gpio|bcm2835-gpio|sun\d+i-h[35]-pinctrl")
BACKWARDS = ("up", "left")
# A contact bounces, so a press counts only if the line was quiet for so long before it.
QUIET_NS = 30_000_000


class Line(NamedTuple):
    """`chip` is '' for that of the header. The line reads `pressed` while the button is down."""

    chip: str
    number: int
    pressed: int = 0
    pages: int = 1  # how far it turns


def lines_called(name: str) -> list[Line]:
    """A name is a GPIO's number, CHIP:NUMBER, BOARD:BUTTON, or a board for all of its buttons."""
    if found := re.fullmatch(r"(?:(gpiochip[0-9]+):|gpio)?([0-9]{1,4})", name.lower()):
        return [Line(found[1] or "", int(found[2]))]

    board_name, _, button = name.lower().partition(":")
    board = BOARDS.get(board_name)
    if not board or not board.buttons:
        known = ", ".join(name for name in BOARDS if BOARDS[name].buttons)
        raise Problem(f"{name!r} is neither a GPIO's number, such as 17, nor a board with buttons; "
                      f"those are {known}")
    button = button.replace("center", "centre")
    if button and button not in board.buttons:
        raise Problem(f"{board_name} has no button {button}, only {', '.join(board.buttons)}")
    return [Line("", number, board.pressed, -1 if name in BACKWARDS else 1)
            for name, number in board.buttons.items() if button in ("", name)]


def chip_of(line: Line) -> str:
    chips = SYS.glob("bus/gpio/devices/gpiochip*")
    return line.chip or next((chip.name for chip in chips if HEADER_CONTROLLERS.search(
        read_value(chip / "of_node/compatible"))), "gpiochip0")


def cells(path: Path) -> Iterator[int]:
    with suppress(OSError):
        data = path.read_bytes()
        yield from (int.from_bytes(data[at:at + 4], "big") for at in range(0, len(data), 4))


def device_using(line: Line) -> str | None:
    """
    Return a device for which the pin has another function, such as I2C or the serial port.

    A Raspberry Pi's kernel would hand such a pin out as an input, and so stop that device.
    """
    groups: set[int] = set()
    controller = SYS / "bus/gpio/devices" / chip_of(line) / "of_node"
    for phandle in controller.glob("*/phandle"):
        for node in phandle.parent, *filter(Path.is_dir, phandle.parent.iterdir()):
            if (line.number in cells(node / "brcm,pins")
                    or f"gpio{line.number}" in read_value(node / "pins").split("\0")):
                groups.update(cells(phandle))
    for states in SYS.glob("bus/*/devices/*/of_node/pinctrl-0"):
        device = states.parents[1]
        if ((device / "driver").exists() and states.parent.resolve() != controller.resolve()
                and groups & set(cells(states))):
            return device.name
    return None


def node_of(line: Line) -> Path:
    """Return the device file of a line's chip, or raise Problem if the line must not be used."""
    node = Path("/dev", chip_of(line))
    if not node.exists():
        raise Problem(f"a button needs {node}, which does not exist")
    if device := device_using(line):
        raise Problem(f"GPIO {line.number} belongs to {device}, which a button would stop; choose "
                      "another pin")
    return node


def gpio_class() -> Any:
    try:
        from periphery import GPIO
    except ImportError:
        raise Problem("a button needs periphery: sudo apt install python3-periphery") from None
    return GPIO


class Button:
    """When select() finds it readable, call was_pressed()."""

    def __init__(self, line: Line) -> None:
        self.pages = line.pages
        self.edge = "rising" if line.pressed else "falling"
        self.last_edge_ns = -QUIET_NS
        node = node_of(line)
        try:
            self.gpio = gpio_class()(str(node), line.number, "in", edge="both", label="tinyoled",
                                     bias="pull_down" if line.pressed else "pull_up")
        except OSError as error:
            causes = {errno.EBUSY: "a driver or another program is using it",
                      errno.EINVAL: f"{node} has no such line",
                      errno.EACCES: f"you may not open {node}; on a Raspberry Pi, run 'sudo "
                                    "adduser $USER gpio' and log in again"}
            raise Problem(f"GPIO {line.number} cannot be a button, because "
                          f"{causes.get(error.errno, error.strerror)}") from None

    def fileno(self) -> int:
        return int(self.gpio.fd)

    def was_pressed(self) -> bool:
        edge, time_ns = self.gpio.read_event()
        was_quiet = time_ns - self.last_edge_ns >= QUIET_NS
        self.last_edge_ns = time_ns
        return bool(was_quiet and edge == self.edge)


def lines_of(names: list[str]) -> list[Line]:
    """A line that is named twice is used once."""
    return list({(line.chip, line.number): line
                 for name in names for line in lines_called(name)}.values())
