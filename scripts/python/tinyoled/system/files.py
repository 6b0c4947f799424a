# SPDX-License-Identifier: GPL-2.0-only
"""Reads files, and runs other programs."""

import os
from pathlib import Path

from ..problem import Problem

DEVICE_TREE = Path("/sys/firmware/devicetree/base")


def read_value(path: Path) -> str:
    """Return a file's text without its final newline, or '' if it cannot be read."""
    try:
        return path.read_text(errors="replace").strip("\n\0")
    except OSError:
        return ""


def run_command(*command: str) -> str:
    """Return what a command prints. If it fails, raise Problem with its own message."""
    import subprocess  # It is slow to import, and most commands never get here.

    env = {**os.environ, "LC_ALL": "C", "PATH": f"{os.environ.get('PATH')}:/usr/sbin:/sbin"}
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", check=True,
                              env=env).stdout
    except subprocess.CalledProcessError as error:
        cause = error.stderr.strip() or f"its exit status is {error.returncode}"
    except OSError as error:
        cause = error.strerror
    raise Problem(f"'{' '.join(command)}' failed: {cause}")


def command_output(*command: str) -> str:
    """Return what a command prints, or '' if it fails. This is for questions, not for changes."""
    try:
        return run_command(*command)
    except Problem:
        return ""


def print_difference(old: str, new: str) -> None:
    """Print the lines that go and the lines that come."""
    import difflib

    for line in difflib.ndiff(old.splitlines(), new.splitlines()):
        if line[0] in "+-":
            print("   ", line.encode("ascii", "replace").decode())
