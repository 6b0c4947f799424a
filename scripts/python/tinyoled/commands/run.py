# SPDX-License-Identifier: GPL-2.0-only
"""
`tinyoled run`: starts a program with a library preloaded, which redirects the program's I2C traffic
for the panel to the driver. The library's source is in scripts/run.

A shell script may run this once for each `i2cset`, so it has to start quickly. That is why it does
without pathlib, shutil and typing, which take longer to import than Python takes to start.
"""

from __future__ import annotations

import os
import signal
import stat
import struct
from contextlib import suppress

from ..problem import Problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NoReturn

    from .arguments import Subparsers

PACKAGE = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
I2C_DEVICES = "/sys/bus/i2c/devices"
PT_INTERP = 3

# Where the library may be: in a pip install, in a clone, or in an install on the system.
FOLDERS = [PACKAGE, f"{PACKAGE}/../../run", f"{PACKAGE}/../../../lib/tinyoled",
           "/usr/local/lib/tinyoled", "/usr/lib/tinyoled"]


class ElfInfo:
    """An executable's architecture, as its ELF class and machine, and whether it is dynamic."""

    def __init__(self, machine: tuple[int, int], dynamic: bool) -> None:
        self.machine, self.dynamic = machine, dynamic


def list_folder(folder: str) -> list[str]:
    return os.listdir(folder) if os.path.isdir(folder) else []


def find_library() -> str:
    for folder in FOLDERS:
        for name in list_folder(folder):
            if name.startswith("libtinyoled-run") and name.endswith(".so"):
                return os.path.realpath(f"{folder}/{name}")
    raise Problem("libtinyoled-run.so is missing; "
                  "'sudo make install' or 'make preload' builds it")


def find_program(name: str) -> str:
    """Look for a program as a shell does."""
    for folder in [""] if "/" in name else os.get_exec_path():
        path = os.path.join(folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise Problem(f"{name}: there is no such program, or it is not executable")


def inspect_elf(path: str) -> ElfInfo | None:
    """Read an ELF file's header. Return None for any other file, or if it cannot be read."""
    try:
        with open(path, "rb") as file:
            head = file.read(4096)
        is_64_bit = head[4] == 2
        start, size, count = struct.unpack_from("=32xQ14xHH" if is_64_bit else "=28xI10xHH", head)
        kinds = [struct.unpack_from("=I", head, start + size * index)[0] for index in range(count)]
    except (OSError, IndexError, struct.error):
        return None
    return ElfInfo((head[4], head[18]), PT_INTERP in kinds) if head[:4] == b"\x7fELF" else None


def check_program(path: str, preload: str) -> None:
    """Raise Problem if the program would not load the preloaded library."""
    binary, ours, mode = inspect_elf(path), inspect_elf(preload), os.stat(path)
    if binary and not binary.dynamic:
        raise Problem(f"{path} is linked statically, so its I2C calls cannot be redirected")
    if binary and ours and binary.machine != ours.machine:
        raise Problem(f"{path} is built for another architecture than {preload}")
    if mode.st_mode & stat.S_ISUID and mode.st_uid != os.getuid():
        raise Problem(f"{path} is set-user-ID, so it would ignore the preloaded library; "
                      "put sudo first, as in: sudo tinyoled run ...")


def has_usable_panel() -> bool:
    """Return whether there is a panel that the library can emulate and write to."""
    for name in list_folder(I2C_DEVICES):
        device = f"{I2C_DEVICES}/{name}"
        with suppress(OSError), open(f"{device}/chip", "rb") as chip:
            if (os.path.basename(os.readlink(f"{device}/driver")) == "tinyoled"
                    and chip.read().strip() != b"sh1107"
                    and any(os.access(f"/dev/{fb}", os.W_OK)
                            for fb in list_folder(f"{device}/graphics"))):
                return True
    return False


def why_no_panel_is_usable() -> Problem:
    from ..system.devices import bound_panels

    panels = [panel for panel in bound_panels() if panel.bus == "i2c"]
    if not panels:
        bus = "SPI" if bound_panels()[0].bus == "spi" else "a parallel bus"
        return Problem(f"the panel is on {bus}, and this works on I2C only; in a luma.oled script, "
                       "make the device tinyoled.luma.oled(), and remove any call of spi()")
    if all(panel.value("chip") == "sh1107" for panel in panels):
        return Problem("this cannot emulate an SH1107; in a luma.oled script, make the device "
                       "tinyoled.luma.oled()")
    return Problem(f"{panels[0].framebuffer()} is not writable; join the video group: "
                   "sudo adduser $USER video")


def original_environment() -> dict[bytes, bytes]:
    """Return the environment as it was when this process began. Python may have added a locale."""
    try:
        with open("/proc/self/environ", "rb") as file:
            entries = file.read().split(b"\0")
    except OSError:
        return dict(os.environb)
    return {name: value for name, _, value in (entry.partition(b"=") for entry in entries) if name}


def exec_program(command: list[str]) -> NoReturn:
    """Replace this process with the program, so that it keeps its own exit status and signals."""
    program = find_program(command[0])
    if not has_usable_panel():
        raise why_no_panel_is_usable()
    preload = find_library()
    check_program(program, preload)

    environment = original_environment()
    environment[b"LD_PRELOAD"] = b":".join(
        filter(None, [os.fsencode(preload), environment.get(b"LD_PRELOAD")]))
    for ignored_by_python in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.execve(program, command, environment)


def add_parsers(commands: Subparsers) -> None:
    # These are imported here, because starting a program does not need them.
    import argparse
    from .arguments import add_command

    parser = add_command(commands, "run", "run a program that drives the panel over I2C itself",
                         lambda args: exec_program([args.program, *args.arguments]))
    parser.add_argument("program")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
