# SPDX-License-Identifier: GPL-2.0-only
"""Switches a display on, whichever way it is off, for good or for a time."""

from __future__ import annotations

import select
import time
import zlib
from contextlib import suppress
from typing import Iterable

from . import peers
from .devices import (ASLEEP, IDLE, POWER_OFF, POWER_ON, SWITCHED_OFF, ZERO_BRIGHTNESS, Device,
                      unblank)

BRIGHTNESS_AFTER_ZERO = 128
ROLE = "on"


def light(device: Device, seconds: float | None = None) -> None:
    """Undo every way of being off or dimmed. A status screen is told for how long."""
    ways = device.ways_off()
    if ZERO_BRIGHTNESS in ways:
        device.set_brightness(BRIGHTNESS_AFTER_ZERO)
    else:
        device.restart_idle_timers()
    device.set_power(POWER_ON)
    if ASLEEP in ways:
        unblank(device.framebuffer())
    peers.tell(device, peers.STATS, peers.WAKE if seconds is None else f"{peers.WAKE} {seconds}")


def switch_on(device: Device) -> None:
    """This also keeps an earlier `on --for` from switching it off again."""
    light(device)
    peers.Turn(device, ROLE).close()


def fingerprint(device: Device) -> int:
    return zlib.crc32(device.framebuffer().read_bytes())


class TimedLight:
    """
    Remembers how a display was off, so that it can be put back.

    A newer one takes that knowledge over, because by then the display is on.
    """

    def __init__(self, device: Device) -> None:
        self.device = device
        self.picture = fingerprint(device)
        self.turn = peers.Turn(device, ROLE)
        self.ways = set(device.ways_off())
        if self.turn.note:
            picture, *ways = self.turn.note.split()
            if not self.ways & {ASLEEP, IDLE}:
                self.picture = int(picture)
            self.ways.update(ways)

    def fileno(self) -> int:
        return self.turn.fileno()

    def hand_over(self) -> None:
        if self.turn.hand_over(" ".join([str(self.picture), *self.ways])):
            self.ways = set()
            self.turn.close()

    def put_back(self) -> None:
        """Switch the display off as it was, unless a new brightness or picture has undone that."""
        device = self.device
        if SWITCHED_OFF in self.ways:
            device.set_power(POWER_OFF)
        if ZERO_BRIGHTNESS in self.ways and device.brightness() == BRIGHTNESS_AFTER_ZERO:
            device.set_brightness(0)
        if self.ways & {ASLEEP, IDLE} and fingerprint(device) == self.picture:
            with suppress(OSError):  # A DRM program has the display, so it is left to idle_off.
                device.write("sleep", 1)
        self.turn.close()


def wait_until(end: float, lights: Iterable[TimedLight]) -> None:
    """Wait until that monotonic time, or until newer commands have taken all the displays over."""
    while time.monotonic() < end and (ours := [one for one in lights if one.fileno() >= 0]):
        for asked in select.select(ours, [], [], max(0, end - time.monotonic()))[0]:
            asked.hand_over()
