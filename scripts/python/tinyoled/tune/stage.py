# SPDX-License-Identifier: GPL-2.0-only
"""The borrowed display on which `tinyoled tune` shows its pictures."""

from __future__ import annotations

import itertools
import math
import time

from ..backends.real import RealPanel
from ..live import running
from ..live.restart import Loan
from ..parameters import parameters, tables
from ..parameters.normalize import Params
from ..render.framebuffer import encode_rows
from ..render.pattern import Picture
from ..render.size import Size
from ..system import health
from ..system.devices import Device, open_framebuffer

# These could hide or change a pattern, so they are left out until the end.
DISTURBING = {*running.SETTINGS, "brightness", "depth"}
DEPTH = int(tables.DEFAULTS["i2c"]["depth"])

ORIENTATION = {"rotate", "mirror_x", "mirror_y"}
GEOMETRY = {"width", "height", "col_offset", "page_offset", "com_offset", "com_seq", "com_alt",
            "com_lrremap", "no_remap", *ORIENTATION}
DRIVE = {"chip", "page_mode", "iref", "pump", "vcomh", "external_vcc"}


def without(params: Params, names: set[str]) -> Params:
    return {name: text for name, text in params.items() if name not in names}


def changed(params: Params, words: str) -> Params:
    return parameters.with_changes(params, parameters.split_words(words.split()))


class Stage:
    def __init__(self, loan: Loan) -> None:
        self.loan = loan
        self.in_use: Params | None = None
        self.panel, self.node = RealPanel(self.device), self.device.framebuffer()

    @property
    def device(self) -> Device:
        return self.loan.device

    @property
    def size(self) -> Size:
        return self.panel.size

    @property
    def chip(self) -> tables.Chip:
        return tables.CHIPS[self.device.value("chip")]

    def restart(self, params: Params) -> None:
        """Restart the display. That also undoes the effects of a command that its chip lacks."""
        self.in_use = None
        self.loan.restart(without(params, DISTURBING))
        self.in_use = dict(params)
        self.panel, self.node = RealPanel(self.device), self.device.framebuffer()

    def use(self, params: Params) -> None:
        if params != self.in_use:
            self.restart(params)

    def encode(self, picture: Picture) -> bytes:
        return encode_rows(picture, DEPTH)

    def send(self, frame: bytes) -> None:
        with open_framebuffer(self.node) as framebuffer:
            framebuffer.write(frame)
        self.panel.wait()

    def show(self, picture: Picture) -> None:
        self.send(self.encode(picture))
        health.require_working([self.device])

    def play(self, frames: list[bytes], seconds: float, most: float = math.inf) -> float:
        """Show a loop as fast as the display takes it, and return the frames a second."""
        self.send(frames[-1])
        began = time.monotonic()
        for count, frame in enumerate(itertools.cycle(frames), 1):
            self.send(frame)
            if count >= most or time.monotonic() > began + seconds:
                break
        return count / (time.monotonic() - began)
