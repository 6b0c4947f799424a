# SPDX-License-Identifier: GPL-2.0-only
"""Tells why a display is dark, and which programs draw on it."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from ..problem import Problem
from . import devices, fbcon, peers, processes, units
from .devices import Device

BLACK = "black"
CAUSES = {
    devices.SWITCHED_OFF: "it is switched off until 'tinyoled on'",
    devices.ZERO_BRIGHTNESS: "its brightness is 0",
    devices.ASLEEP: "a program has put it to sleep, or the console has blanked it",
    devices.IDLE: "idle_off has switched it off, because its picture has not changed",
    BLACK: "it is on, but its picture is black",
}


def is_black(panel: Device) -> bool:
    """Return False if that cannot be known, as while a DRM program has the display."""
    if panel.value("client") != "fbdev" or "1" in (panel.value("invert"), panel.value("all_on")):
        return False
    with suppress(OSError, Problem):
        frame = bytearray(panel.framebuffer().read_bytes())
        if panel.depth() == 32:
            del frame[3::4]  # These bytes are no colour.
        return not any(frame)
    return False


def why_dark(panel: Device) -> list[str]:
    """Return the keys of CAUSES that hold."""
    return panel.ways_off() or ([BLACK] if is_black(panel) else [])


def describe_causes(names: list[str]) -> str:
    return ", and ".join(CAUSES[name] for name in names)


def programs(panel: Device) -> list[str]:
    """Describe all that draws on a panel. Without root, most other users' programs are missing."""
    found = processes.using_panel(panel)
    stats = peers.process_with(panel, peers.STATS)
    if stats and Path(f"/proc/{stats}") not in found:
        found.append(Path(f"/proc/{stats}"))
    names = list(map(units.describe, found))
    with suppress(OSError, Problem, ValueError):  # There is no console, or no framebuffer.
        if fbcon.is_bound() and fbcon.is_on_panel(panel, fbcon.foreground_console()):
            names.append("the text console")
    return names


def describe_programs(names: list[str]) -> str:
    if names:
        return "; ".join(names)
    return "no program of yours; with sudo, other users' show too" if os.geteuid() else "no program"
