# SPDX-License-Identifier: GPL-2.0-only
"""Stands in for a panel, so that a program runs without the driver."""

from __future__ import annotations

import threading
import time
from functools import lru_cache

from PIL import Image

from ..render.conversion import lit_pixels
from ..render.size import Size
from .views import FRAME_S, open_view

USUAL_BRIGHTNESS = 127


class PreviewPanel:
    """
    The methods are those of RealPanel.

    The end of a program clears nothing, because its last picture is what the user wants to see.
    """

    name = "preview"

    def __init__(self, destination: str, size: Size) -> None:
        self.view, self.size = open_view(destination), size
        self.picture: Image.Image | None = None
        self.message: Image.Image | None = None
        self.level, self.is_asleep = USUAL_BRIGHTNESS, False
        # A program may show its messages from a thread. A newer one ends the wait of an older one.
        self.changed = threading.Condition()

    def refresh(self) -> None:
        with self.changed:
            visible = self.message or (None if self.is_asleep else self.picture)
            if self.message or self.picture:
                self.view.show(visible if visible and self.level else Image.new("1", self.size))
            self.changed.notify_all()

    def begin_block(self) -> None:
        """Nothing has to be cleared if the program is ended."""

    def end_block(self, has_failed: bool) -> None:
        """Each picture has been written by the time that show() returns."""

    def show(self, image: Image.Image) -> None:
        self.picture = lit_pixels(image)
        self.refresh()

    def show_message(self, image: Image.Image, seconds: float) -> None:
        with self.changed:
            self.message = message = lit_pixels(image)
            self.refresh()
            if not self.changed.wait_for(lambda: self.message is not message, seconds):
                self.message = None
                self.refresh()

    def clear(self) -> None:
        self.show(Image.new("1", self.size))

    def wait(self) -> None:
        """Animations rely on this to slow them down."""
        time.sleep(FRAME_S - time.monotonic() % FRAME_S)

    def brightness(self) -> int:
        return self.level

    def set_brightness(self, level: int) -> None:
        self.level = level
        self.refresh()

    def is_on(self) -> bool:
        return bool(self.level) and not self.is_asleep

    def switch_on(self) -> None:
        self.level = self.level or USUAL_BRIGHTNESS
        self.wake()

    def wake(self) -> None:
        self.is_asleep = False
        self.refresh()

    def sleep(self) -> None:
        self.is_asleep = True
        self.refresh()


# All Panel objects of a program share it, as they would share the display.
open_preview = lru_cache(maxsize=None)(PreviewPanel)
