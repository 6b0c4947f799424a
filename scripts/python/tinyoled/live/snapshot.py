# SPDX-License-Identifier: GPL-2.0-only
"""What a panel forgets when the driver lets go of it: its picture, settings and consoles."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Collection

from ..parameters import tables
from ..system import console_font, fbcon
from ..system.console_font import ConsoleFont
from ..system.devices import Device, open_framebuffer
from ..system.screens import FRAMEBUFFERS, other_screens
from . import running


def file_of(device: Device, name: str) -> Path:
    is_backlight = name in ("brightness", "bl_power")
    return (device.backlight() if is_backlight else device.path) / name


def read_settings(device: Device) -> dict[str, str]:
    found = {}
    for name in "brightness", "bl_power", *running.SETTINGS:
        with suppress(OSError):  # The chip lacks this setting.
            found[name] = file_of(device, name).read_text()
    return found


def format_of(device: Device) -> tuple[tuple[int, int], int]:
    return device.size(), device.depth()


def consoles_on(device: Device) -> list[int]:
    if not device.has_framebuffer() or not fbcon.is_bound():
        return []
    return [number for number in fbcon.CONSOLES if fbcon.is_on_panel(device, number)]


def keep_console_off(device: Device) -> None:
    """Without another screen, the kernel gives the console to a panel as soon as that appears."""
    is_only_screen = len(list(FRAMEBUFFERS.glob("fb[0-9]*"))) == 1
    if device.has_framebuffer() and is_only_screen:
        fbcon.set_bound(False)


class Snapshot:
    def __init__(self, device: Device) -> None:
        self.settings = read_settings(device)
        self.was_asleep = device.is_asleep()
        self.format = format_of(device) if device.has_framebuffer() else None
        self.picture = device.framebuffer().read_bytes() if self.format else b""
        self.consoles = consoles_on(device)
        self.fonts: dict[int, ConsoleFont] = {}
        for number in filter(fbcon.is_in_use, self.consoles):
            with suppress(OSError), fbcon.open_tty(number) as tty:  # It is in graphics mode.
                self.fonts[number] = console_font.current(tty)

    def restore_consoles(self, device: Device) -> None:
        if not self.consoles:
            return
        if not other_screens():
            fbcon.set_bound(True)
        for number in self.consoles:
            fbcon.move(device, number, device.framebuffer_number())
        for number, font in self.fonts.items():
            with suppress(OSError), fbcon.open_tty(number) as tty:  # It does not fit any more.
                console_font.load(tty, font)

    def restore_settings(self, device: Device, changed: Collection[str]) -> None:
        """A value that may only have been the old chip's or size's default is left behind."""
        is_same_panel = not {"chip", "width", "height"} & set(changed)
        for name, text in self.settings.items():
            has_fixed_default = name in ("brightness", "bl_power", *tables.DEFAULTS["i2c"])
            if name not in changed and (is_same_panel or has_fixed_default):
                with suppress(OSError):  # The new chip or size does not allow it.
                    file_of(device, name).write_text(text)

    def restore(self, device: Device, changed: Collection[str]) -> None:
        """Give back all that still fits. `changed` names the parameters that are now different."""
        self.restore_settings(device, changed)
        if not device.has_framebuffer():
            return
        self.restore_consoles(device)
        if self.format == format_of(device):
            with open_framebuffer(device.framebuffer()) as framebuffer:
                framebuffer.write(self.picture)
        if self.was_asleep:
            device.write("sleep", 1)
