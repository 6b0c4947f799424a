# SPDX-License-Identifier: GPL-2.0-only
"""The Panel class, with which a Python program draws on a panel."""

from __future__ import annotations

import errno
import os
import warnings
import weakref
from typing import TYPE_CHECKING

from .problem import needing_pillow
from .render.framebuffer import encode_image
from .system import devices, termination

if TYPE_CHECKING:
    from PIL.Image import Image


class Panel:
    """
    A panel that the driver is running: the first one, or the one with this label or with a name
    such as '1-003c'.

    Raises Problem if there is no such panel. `name`, `size`, `width` and `height` describe it.

    In a `with` block, the last picture has reached the panel when the block ends, and stays there.
    If an error, Ctrl-C or SIGTERM ends the block, the panel is cleared instead.
    """

    def __init__(self, name: str | None = None) -> None:
        self._device = devices.bound_panels(name)[0]
        self._node = self._device.framebuffer()
        self._depth = self._device.depth()
        self._switched_off = False
        self._pending_frame = b""  # the last frame that was shown while it was switched off
        self._blacked_out = False  # it was switched off by drawing a black picture
        self._has_drawn = self._has_sent_message = False
        self.name = self._device.name
        self.size = self._device.size()
        self.width, self.height = self.size
        # The framebuffer is open only during a write. This open folder tells `tinyoled try` that
        # the program still counts on the panel as it is.
        weakref.finalize(self, os.close, os.open(self._device.path, os.O_PATH))

    def __enter__(self) -> Panel:
        termination.add_last_step(self._clear_up)
        return self

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        termination.remove_last_step(self._clear_up)
        if error_type and not issubclass(error_type, SystemExit):
            self._clear_up()
        self.wait()

    def _clear_up(self) -> None:
        """If this has shown only messages, the picture below them is another program's."""
        if self._has_drawn or not self._has_sent_message:
            self.clear()

    def _write(self, frame: bytes) -> None:
        self._has_drawn |= bool(frame)
        if self._switched_off:
            self._pending_frame = frame
        else:
            with devices.open_framebuffer(self._node) as fb:
                fb.write(frame)

    def show(self, image: Image, seconds: float | None = None) -> None:
        """
        Show an image of the panel's size, in any mode. This does not wait for the bus.

        With `seconds`, the image is a message on top of whatever else draws. The call then returns
        when that time is up, or when a newer message has replaced this one.
        """
        if image.size != self.size:
            raise ValueError(f"the image is {image.size}, and the panel {self.size}")
        if seconds is None:
            self._write(encode_image(image, self._depth))
            return

        from .system.message import LONGEST_S, Message
        if not 0 <= seconds <= LONGEST_S:
            raise ValueError(f"seconds is {seconds}; allowed: 0 to {LONGEST_S}")
        self._has_sent_message = True
        with Message(self._device, seconds) as message:
            message.show(encode_image(image, 32))

    def clear(self) -> None:
        """Make every pixel dark. This needs no Pillow."""
        self._write(self._device.dark_frame())

    def say(self, text: object, font: str | None = None, font_size: int | None = None,
            align: str | None = None, seconds: float | None = None) -> None:
        """
        Show text as large as it fits, as `tinyoled say` does.

        `font` is a font file or its name, `font_size` the height of a line in pixels, and `align`
        one of "left", "center" and "right". `seconds` is as for show().
        """
        with needing_pillow():
            from .render.text import Style, fit_text

        layout = fit_text(str(text), self.size, Style(font and str(font), font_size, align))
        for warning in layout.warnings:
            warnings.warn(warning, stacklevel=2)
        self.show(layout.picture(), seconds)

    def wait(self) -> None:
        """Wait until the last image has reached the panel."""
        devices.wait_for_picture(self._node)

    @property
    def brightness(self) -> int:
        """The brightness, from 1 to 255. A brightness of 0 switches the display off."""
        return self._device.brightness()

    @brightness.setter
    def brightness(self, level: int) -> None:
        if not 0 <= level <= 255:
            raise ValueError(f"brightness is {level}; allowed: 0 to 255")
        self._device.set_brightness(level)

    @property
    def power(self) -> bool:
        """
        Whether the display is on.

        Setting True does what `tinyoled on` does. After False, the display stays off until True is
        set, wake() is called or another program draws.
        """
        return not self._blacked_out and not self._device.ways_off()

    @power.setter
    def power(self, on: bool) -> None:
        if not on:
            self._sleep()
            return

        from .system.power import switch_on
        was_on = self.power
        self.wake()
        try:
            switch_on(self._device)
        except OSError:
            # In a container /sys is read-only, which matters only if the display is still off.
            if self._device.is_switched_off():
                raise
        if not was_on:
            self.wait()

    def wake(self) -> None:
        """Undo `power = False`. A display that its owner has switched off stays off."""
        self._switched_off = self._blacked_out = False
        self._write(self._pending_frame)
        self._pending_frame = b""
        devices.unblank(self._node)

    def _sleep(self) -> None:
        """
        A black picture is the nearest thing where /sys is read-only, as in a container, and while
        a message has the display.
        """
        try:
            self._device.write("sleep", 1)
        except OSError as error:
            if error.errno not in (errno.EROFS, errno.EBUSY):
                raise
            if not self._switched_off:
                self._pending_frame = self._node.read_bytes()
                self.clear()
                self._blacked_out = True
        self._switched_off = True
