# SPDX-License-Identifier: GPL-2.0-only
"""A luma.core device that replaces luma.oled's ssd1306() or sh1106(), on any bus."""

from __future__ import annotations

import errno
import time
import warnings
from typing import TYPE_CHECKING

from luma.core.device import device
from luma.core.interface.serial import noop

from .backends.choice import preview_destination
from .panel import Panel

if TYPE_CHECKING:
    from PIL.Image import Image

# About the time that a whole frame takes on a 100 kHz I2C bus.
BACK_TO_BACK_S = 0.095


class oled(device):  # type: ignore[misc]
    """
    A luma.core device for a tinyoled panel. Its name is in lower case, like luma's own devices.

    `serial_interface`, `width` and `height` are accepted but ignored, because the driver already
    knows the bus and the size. `name` chooses a panel, as for Panel.
    """

    def __init__(self, serial_interface: object = None, width: int = 0, height: int = 0,
                 rotate: int = 0, name: str | None = None, **unused: object) -> None:
        self.panel = Panel(name)
        self._drawn_at = -BACK_TO_BACK_S
        super().__init__(serial_interface=noop())
        self.capabilities(*self.panel.size, rotate)
        if preview_destination():
            self.persist = True  # The last picture is what the user wants to see.
        self.clear()
        self.show()

    def display(self, image: Image) -> None:
        if (image.mode, image.size) != (self.mode, self.size):
            raise ValueError(f"the image has to be of mode {self.mode} and size {self.size}")
        # Scripts rely on the bus to slow them down, so a quick frame waits for the one before.
        if time.monotonic() - self._drawn_at < BACK_TO_BACK_S:
            self.panel.wait()
        # luma.oled lights any pixel that is not 0, and fill=1 is common.
        levels = self.preprocess(image).convert("L")
        self.panel.show(levels.point(lambda level: 255 if level else 0))
        self._drawn_at = time.monotonic()

    def contrast(self, level: int) -> None:
        # A brightness of 0 is the owner's "off", which a script must not undo. In luma.oled a
        # contrast of 0 is still visible, so it becomes 1.
        if not self.panel.brightness:
            return
        try:
            self.panel.brightness = level or 1
        except OSError as error:
            if error.errno != errno.EROFS:
                raise
            warnings.warn(f"the contrast is ignored, because {error.strerror}", stacklevel=2)

    def show(self) -> None:
        self.panel.wake()

    def hide(self) -> None:
        self.panel.power = False
