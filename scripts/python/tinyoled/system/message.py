# SPDX-License-Identifier: GPL-2.0-only
"""
Shows a message for a time, on top of whatever draws on a panel's framebuffer.

The message is a KMS client. While it has the card open, the driver shows its picture, and other
programs go on drawing into the framebuffer. When the card is closed, even by a kill, the driver
shows the framebuffer again. A newer message gets the open card from the older one, so that the
other program's picture does not flash in between.
"""

from __future__ import annotations

import os
import select
import time
from contextlib import suppress
from typing import Sequence

from ..problem import Over
from . import kms
from .devices import Device, wait_for_picture
from .peers import Turn


class Message:
    """
    In a `with` block, the time begins with the first show(). The end of the block waits for the
    rest of that time. If the message is over before then, show() or wait() leave the block.
    """

    def __init__(self, device: Device, seconds: float) -> None:
        self.device, self.seconds = device, seconds
        self.size = device.size()
        self.end = float("inf")
        self.turn: Turn | None = None
        self.card = -1
        self.must_sleep_again = False

    def __enter__(self) -> Message:
        return self

    def take_display(self) -> None:
        self.turn = Turn(self.device, "message")
        if self.turn.files:
            self.card, = self.turn.files
            was_asleep, *numbers = map(int, self.turn.note.split())
            self.buffer = kms.Buffer(*numbers)
        else:
            was_asleep = self.device.is_asleep()
            self.card = kms.open_as_master(self.device)
            self.buffer = kms.create_buffer(self.card, self.size)
        self.crtc = kms.Crtc(self.card)
        self.must_sleep_again = bool(was_asleep)

    def show(self, frame: bytes) -> None:
        """Show a frame in XRGB8888."""
        if self.turn:
            self.wait(0)
            self.crtc.show(self.buffer, frame, self.size[1])
            return
        self.take_display()
        self.crtc.show(self.buffer, frame, self.size[1])
        # A picture that the display has already would not wake it.
        with suppress(OSError):
            self.device.restart_idle_timers()
        self.end = time.monotonic() + self.seconds

    def wait(self, seconds: float, files: Sequence[int] = ()) -> bool:
        """Wait so long, or until one of the files can be read. Return whether one can."""
        until = time.monotonic() + seconds
        while True:
            timeout = min(until, self.end) - time.monotonic()
            watched = [*files, self.turn.fileno()] if self.turn else files
            ready = select.select(watched, [], [], max(0, timeout))[0]
            if self.turn and self.turn.fileno() in ready:
                note = " ".join(map(str, [int(self.must_sleep_again), *self.buffer]))
                if self.turn.hand_over(note, [self.card]):
                    self.must_sleep_again = False
                    raise Over
            if time.monotonic() >= self.end:
                raise Over
            if set(ready) & set(files) or time.monotonic() >= until:
                return bool(set(ready) & set(files))

    def sleep_again(self) -> None:
        """Closing the card lights the display, unless the framebuffer has it back by then."""
        self.crtc.switch_off()
        wait_for_picture(self.device.framebuffer())  # This shows what has been drawn meanwhile.
        if self.device.is_asleep():
            self.device.write("sleep", 1)

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> bool:
        try:
            if self.turn and not error_type:
                with suppress(Over):
                    self.wait(2 * self.seconds + 1)
        finally:
            if self.must_sleep_again:
                with suppress(OSError):
                    self.sleep_again()
            if self.card >= 0:
                os.close(self.card)
            if self.turn:
                self.turn.close()
        return error_type is Over
