# SPDX-License-Identifier: GPL-2.0-only
"""Reads and writes files, and runs other programs."""

import os
from pathlib import Path

DEVICE_TREE = Path("/sys/firmware/devicetree/base")


def read_value(path: Path) -> str:
    """Return a file's text without its final newline, or '' if it cannot be read."""
    try:
        return path.read_text(errors="replace").strip("\n\0")
    except OSError:
        return ""


def command_output(*command: str) -> str:
    """Return what a command prints, or '' if it fails."""
    import subprocess  # It is slow to import, and most commands never get here.

    env = {**os.environ, "LC_ALL": "C", "PATH": f"{os.environ.get('PATH')}:/usr/sbin:/sbin"}
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", check=True,
                              env=env).stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


def print_difference(old: str, new: str) -> None:
    """Print the lines that go and the lines that come."""
    import difflib

    for line in difflib.ndiff(old.splitlines(), new.splitlines()):
        if line[0] in "+-":
            print("   ", line.encode("ascii", "replace").decode())


def replace_file(path: Path, data: bytes) -> None:
    """Replace a file so that a power cut leaves the old or the new one, as far as FAT allows."""
    path = path.resolve()
    new = path.with_name(path.name + ".new")
    try:
        with open(new, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists() and path.stat().st_mode != new.stat().st_mode:
            new.chmod(path.stat().st_mode)
        new.replace(path)
    finally:
        new.unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)
