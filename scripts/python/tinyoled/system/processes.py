# SPDX-License-Identifier: GPL-2.0-only
"""Finds the programs that have a device open. Without root, only the user's own are visible."""

from __future__ import annotations

import os
import textwrap
from contextlib import suppress
from pathlib import Path

from .files import read_value


def has_open(process: Path, device: str) -> bool:
    """Errors are ignored, because a process can close a file or exit while it is being examined."""
    with suppress(OSError):
        for link in (process / "fd").iterdir():
            with suppress(OSError):
                if os.readlink(link) == device:
                    return True
    return False


def processes_with_open(device: str) -> list[Path]:
    """
    Return the /proc folders of the processes that have a device open, in the order of their IDs.
    """
    return [process for process in sorted(Path("/proc").glob("[0-9]*"), key=lambda p: int(p.name))
            if has_open(process, device)]


def is_under_tinyoled_run(process: Path) -> bool:
    return "/libtinyoled-run" in read_value(process / "maps")


def describe(process: Path) -> str:
    """Return a process's command line, which may hold any characters, as one short, safe line."""
    command = "".join(char if char.isprintable() else " "
                      for char in read_value(process / "cmdline"))
    return f"{textwrap.shorten(command, 80, placeholder=' ...')} (process {process.name})"
