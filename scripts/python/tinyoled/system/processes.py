# SPDX-License-Identifier: GPL-2.0-only
"""Finds the programs that have a device open. Without root, only the user's own are visible."""

from __future__ import annotations

import os
import re
import textwrap
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

from .devices import Device
from .files import read_value

# `tinyoled watch` takes this name. It opens a panel only for moments, and outlasts its restart.
WATCHER = "tinyoled-watch"


def has_open(process: Path, *devices: str) -> bool:
    """Errors are ignored, because a process can close a file or exit while it is being examined."""
    with suppress(OSError):
        for link in (process / "fd").iterdir():
            with suppress(OSError):
                target = os.readlink(link)
                if any(fnmatchcase(target, device) for device in devices):
                    return True
    return False


def all_processes() -> list[Path]:
    return sorted(Path("/proc").glob("[0-9]*"), key=lambda path: int(path.name))


def processes_with_open(device: str) -> list[Path]:
    """
    Return the /proc folders of the processes that have a device open, in the order of their IDs.

    `device` is a path, or a glob pattern for several.
    """
    return [process for process in all_processes() if has_open(process, device)]


def using_panel(panel: Device) -> list[Path]:
    """
    Return the other processes that draw on a panel.

    They have its framebuffer or card open or mapped, or its folder in sysfs as a Panel object has,
    or they have mapped its emulated chip under `tinyoled run`.
    """
    nodes = [*(f"/dev/{path.name}" for path in panel.path.glob("graphics/fb*")),
             *(f"/dev/dri/{path.name}" for path in panel.path.glob("drm/card*"))]
    mapped = re.compile("|".join([*(f"{node}$" for node in nodes),
                                  rf"/tinyoled-\d+-{re.escape(panel.name)}-"]), re.M)
    # For a process in another mount namespace, a path can have that of its root in front.
    paths = [f"*{path}" for path in (panel.path.resolve(), *nodes)]
    return [process for process in all_processes() if int(process.name) != os.getpid()
            and (has_open(process, *paths) or mapped.search(read_value(process / "maps")))
            and read_value(process / "comm") != WATCHER]


def parent_of(process: Path) -> int:
    """Return 0 for the first process, and for one that has gone."""
    found = re.search(r"^PPid:\s*(\d+)", read_value(process / "status"), re.M)
    return int(found[1]) if found else 0


def children_of(parent: int) -> list[int]:
    return [int(process.name) for process in all_processes() if parent_of(process) == parent]


def is_supervised(process: Path) -> bool:
    """The filter is inherited even where the environment is not, as through sudo."""
    if "TINYOLED_SUPERVISED=1" in read_value(process / "environ").split("\0"):
        return True
    parent = parent_of(process)
    return bool(parent and is_supervised(process.with_name(str(parent))))


def is_under_tinyoled_run(process: Path) -> bool:
    """This is true of a process with the library, of a supervised one, and of its supervisor."""
    return "tinyoled-run" in read_value(process / "maps") or is_supervised(process)


def bypassing_driver(bus: str) -> list[Path]:
    """Return the processes that have an I2C bus open, and are not under `tinyoled run`."""
    return [process for process in processes_with_open(bus) if not is_under_tinyoled_run(process)]


def describe(process: Path) -> str:
    """Return a process's command line, which may hold any characters, as one short, safe line."""
    command = "".join(char if char.isprintable() else " "
                      for char in read_value(process / "cmdline"))
    return f"{textwrap.shorten(command, 80, placeholder=' ...')} (process {process.name})"
