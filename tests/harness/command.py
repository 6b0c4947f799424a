# SPDX-License-Identifier: GPL-2.0-only
"""Helpers for the tests that run the `tinyoled` command in a guest."""

import re

from . import prepare
from .panel import Panel
from .staging import debian_shares, in_debian, with_debian


def tinyoled(guest, arguments, status=0):
    output = in_debian(guest, f"host/scripts/tinyoled {arguments} || echo status $?")
    assert re.findall(r"^status (\d+)", output, re.M) == ([str(status)] if status else []), output
    return output


def booted_with(boot, line, **wires):
    """Only a tree that the kernel boots with shows in sysfs. The driver is not loaded yet."""
    guest = boot(line, load=["oledemu"], shares=debian_shares(prepare.PROGRAMS))
    return Panel(with_debian(guest), **wires)
