# SPDX-License-Identifier: GPL-2.0-only
"""Draws on a panel that the driver is running, through its framebuffer."""

from __future__ import annotations

import errno
import os
import weakref
from typing import TYPE_CHECKING

from ..render.framebuffer import encode_image
from ..system import devices, termination

if TYPE_CHECKING:
    from PIL.Image import Image


class RealPanel:
    """The methods do what those of tinyoled.Panel promise."""

    def __init__(self, device: devices.Device) -> None:
        self.device, self.name = device, device.name
        self.node, self.depth, self.size = device.framebuffer(), device.depth(), device.size()
        self.switched_off = False
        self.pending_frame = b""  # the last frame that was shown while it was switched off
        self.blacked_out = False  # it was switched off by drawing a black picture
        self.has_drawn = self.has_sent_message = False
        # The framebuffer is open only during a write. This open folder tells `tinyoled try` that
        # the program still counts on the panel as it is.
        weakref.finalize(self, os.close, os.open(device.path, os.O_PATH))

    def begin_block(self) -> None:
        termination.add_last_step(self.clear_up)

    def end_block(self, has_failed: bool) -> None:
        termination.remove_last_step(self.clear_up)
        if has_failed:
            self.clear_up()
        self.wait()

    def clear_up(self) -> None:
        """If this has shown only messages, the picture below them is another program's."""
        if self.has_drawn or not self.has_sent_message:
            self.clear()

    def write(self, frame: bytes) -> None:
        self.has_drawn |= bool(frame)
        if self.switched_off:
            self.pending_frame = frame
        else:
            with devices.open_framebuffer(self.node) as fb:
                fb.write(frame)

    def show(self, image: Image) -> None:
        self.write(encode_image(image, self.depth))

    def show_message(self, image: Image, seconds: float) -> None:
        from ..system.message import Message

        self.has_sent_message = True
        with Message(self.device, seconds) as message:
            message.show(encode_image(image, 32))

    def clear(self) -> None:
        self.write(self.device.dark_frame())

    def wait(self) -> None:
        devices.wait_for_picture(self.node)

    def brightness(self) -> int:
        return self.device.brightness()

    def set_brightness(self, level: int) -> None:
        self.device.set_brightness(level)

    def is_on(self) -> bool:
        return not self.blacked_out and not self.device.ways_off()

    def switch_on(self) -> None:
        from ..system.power import switch_on

        was_on = self.is_on()
        self.wake()
        try:
            switch_on(self.device)
        except OSError:
            # In a container /sys is read-only, which matters only if the display is still off.
            if self.device.is_switched_off():
                raise
        if not was_on:
            self.wait()

    def wake(self) -> None:
        self.switched_off = self.blacked_out = False
        self.write(self.pending_frame)
        self.pending_frame = b""
        devices.unblank(self.node)

    def sleep(self) -> None:
        """
        A black picture is the nearest thing where /sys is read-only, as in a container, and while
        a message has the display.
        """
        try:
            self.device.write("sleep", 1)
        except OSError as error:
            if error.errno not in (errno.EROFS, errno.EBUSY):
                raise
            if not self.switched_off:
                self.pending_frame = self.node.read_bytes()
                self.clear()
                self.blacked_out = True
        self.switched_off = True
