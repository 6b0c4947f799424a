# SPDX-License-Identifier: GPL-2.0-only
"""The Panel class, with which a Python program draws on a panel."""

from __future__ import annotations

import fcntl
from typing import TYPE_CHECKING

from .render.framebuffer import encode_image
from .system import devices

if TYPE_CHECKING:
    from PIL.Image import Image

FBIO_WAITFORVSYNC, FBIOBLANK = 0x40044620, 0x4611


class Panel:
    """
    A panel that the driver is running: the first one, or the one with a name such as '1-003c'.

    Raises Problem if there is no such panel. `name`, `size`, `width` and `height` describe it.
    """

    def __init__(self, name: str | None = None) -> None:
        self._device = devices.bound_panels(name)[0]
        self._node = self._device.framebuffer()
        self._backlight = self._device.path / f"backlight/tinyoled-{self._device.name}"
        self._depth = self._device.depth()
        self._switched_off = False
        self._pending_frame = b""  # the last frame that was shown while it was switched off
        self.name = self._device.name
        self.size = self.width, self.height = self._device.size()

    def show(self, image: Image) -> None:
        """Show an image of the panel's size, in any mode. This does not wait for the bus."""
        if image.size != self.size:
            raise ValueError(f"the image is {image.size}, and the panel {self.size}")
        if self._switched_off:
            self._pending_frame = encode_image(image, self._depth)
        else:
            self._node.write_bytes(encode_image(image, self._depth))

    def wait(self) -> None:
        """Wait until the last image has reached the panel."""
        with open(self._node, "wb") as fb:
            fcntl.ioctl(fb, FBIO_WAITFORVSYNC, bytes(4))

    @property
    def brightness(self) -> int:
        """The brightness, from 1 to 255. A brightness of 0 switches the display off."""
        return int((self._backlight / "brightness").read_text())

    @brightness.setter
    def brightness(self, level: int) -> None:
        if not 0 <= level <= 255:
            raise ValueError(f"brightness is {level}; allowed: 0 to 255")
        (self._backlight / "brightness").write_text(str(level))

    @property
    def power(self) -> bool:
        """
        Whether the display is on. It stays off until this is set again or another program draws.
        """
        return self._device.value("client") != "none"

    @power.setter
    def power(self, on: bool) -> None:
        if not on:
            (self._device.path / "sleep").write_text("1")
        else:
            with open(self._node, "wb", buffering=0) as fb:
                fb.write(self._pending_frame)
                fcntl.ioctl(fb, FBIOBLANK, 0)
            self._pending_frame = b""
        self._switched_off = not on
