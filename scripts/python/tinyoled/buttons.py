# SPDX-License-Identifier: GPL-2.0-only
"""The Buttons class, with which a Python program reads buttons on GPIO pins."""

from __future__ import annotations

import os
import select
import sys
import time

from .backends.choice import preview_destination
from .hardware.buttons import Button, lines_called

STDIN = 0


class Buttons:
    """
    Buttons with names of your choice, as in Buttons(up=17, down=27).

    Each is between a GPIO and ground, or is a board's, such as "nanohat-oled:k1". Raises Problem if
    a pin cannot be used. With TINYOLED_PREVIEW in the environment, the keys 1 to 9 stand in.
    """

    def __init__(self, **pins: int | str) -> None:
        lines = [(line, name) for name, pin in pins.items() for line in lines_called(str(pin))]
        self._buttons: dict[int, tuple[Button, str]] = {}
        self._keys: dict[str, str] = {}
        if preview_destination():
            self._keys = dict(zip("123456789", pins))
            self._files = [STDIN]
            hints = ", ".join(f"{key} for {name}" for key, name in self._keys.items())
            print(f"In place of a button, type {hints}, and press Enter.", file=sys.stderr)
            return
        for line, name in lines:
            button = Button(line)
            self._buttons[button.fileno()] = button, name
        self._files = list(self._buttons)

    def wait(self, seconds: float | None = None) -> str | None:
        """Return the name of the next button that is pressed, or None after so many seconds."""
        end = time.monotonic() + (seconds or 0)
        while True:
            timeout = None if seconds is None else max(0, end - time.monotonic())
            ready = select.select(self._files, [], [], timeout)[0]
            if not ready:
                return None
            if name := self._read(ready[0]):
                return name

    def _read(self, file: int) -> str | None:
        if file in self._buttons:
            button, name = self._buttons[file]
            return name if button.was_pressed() else None
        key = os.read(file, 1)
        if not key:  # The input has ended.
            self._files = []
        return self._keys.get(key.decode(errors="replace"))
