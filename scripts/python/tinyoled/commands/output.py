# SPDX-License-Identifier: GPL-2.0-only
"""Where `show`, `say` and `stats` send pictures: to the panel, on top of it, or to a preview."""

from __future__ import annotations

import argparse
import select
import sys
import time
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Iterator, Sequence

from ..backends.choice import parse_destination, preview_destination, preview_size
from ..backends.real import RealPanel
from ..limits import NumberBetween
from ..problem import Over, Problem, exit_on_signals
from ..render.framebuffer import encode_image
from ..render.size import parse_size
from ..system import devices, fbcon, health
from .arguments import add_panel_option, checked_by

if TYPE_CHECKING:
    from PIL.Image import Image

    from ..system.message import Message


class Output:
    """Something that takes pictures of one size."""

    size: tuple[int, int]

    def show(self, image: Image) -> None:
        raise NotImplementedError

    def show_and_confirm(self, image: Image) -> None:
        """Show a command's last picture."""
        self.show(image)

    def wait(self, seconds: float, files: Sequence[int] = ()) -> bool:
        """Wait so long, or until one of the files can be read. Return whether one can."""
        return bool(select.select(files, [], [], max(0, seconds))[0])


class Preview(Output):
    """A file or the terminal. With `seconds`, it ends as a message does, by raising Over."""

    def __init__(self, destination: str, size: tuple[int, int], seconds: float | None) -> None:
        from ..backends.views import open_view

        self.view, self.size, self.seconds = open_view(destination), size, seconds
        self.end = float("inf")

    def show(self, image: Image) -> None:
        self.view.show(image)
        if self.seconds is not None:
            self.end = min(self.end, time.monotonic() + self.seconds)

    def wait(self, seconds: float, files: Sequence[int] = ()) -> bool:
        can_be_read = super().wait(min(seconds, self.end - time.monotonic()), files)
        if time.monotonic() >= self.end:
            raise Over
        return can_be_read


class Display(Output):
    """The panel, which is woken when the first picture is ready for it."""

    def __init__(self, name: str | None) -> None:
        self.device = devices.bound_panels(name)[0]
        self.panel = RealPanel(self.device)
        self.size = self.panel.size
        self.has_shown = False
        self.has_warned = False

    def show(self, image: Image) -> None:
        """This is for a command that keeps running. If the display does not work, it warns once."""
        if not self.has_warned:
            self.has_warned = health.warn_unless_working([self.device])
        self.draw(image)

    def show_and_confirm(self, image: Image) -> None:
        """Wait until the picture has been sent, and raise Problem if the display does not work."""
        self.draw(image)
        self.panel.wait()
        health.require_working([self.device])

    def draw(self, image: Image) -> None:
        if self.has_shown:
            self.panel.show(image)
            return
        fbcon.stop_cursor_blinking(self.device)
        self.panel.show(image)
        self.has_shown = True
        self.panel.wake()
        warn_a_person_if_switched_off(self.device)


class OnTop(Output):
    """A message on top of whatever else draws on the panel."""

    def __init__(self, message: Message) -> None:
        self.message, self.size = message, message.size

    def show(self, image: Image) -> None:
        self.message.show(encode_image(image, 32))

    def wait(self, seconds: float, files: Sequence[int] = ()) -> bool:
        return self.message.wait(seconds, files)


def warn_a_person_if_switched_off(device: devices.Device) -> None:
    """Cron would mail this every night, so only a person at a terminal is told."""
    if sys.stderr.isatty():
        health.warn_if_switched_off(device)


def preview_for(args: argparse.Namespace) -> str | None:
    """Return where the preview goes, or None if the command draws on the panel."""
    return args.preview or preview_destination()


def open_output(args: argparse.Namespace, seconds: float | None = None) -> Display | Preview:
    if args.preview and args.panel:
        raise Problem("--preview uses no panel, so leave out --panel; --size gives the size")
    if destination := preview_for(args):
        return Preview(destination, args.size or preview_size(), seconds)
    if args.size:
        raise Problem("--size is for --preview; 'sudo tinyoled set height=32' changes the panel's")
    return Display(args.panel)


@contextmanager
def drawing(args: argparse.Namespace) -> Iterator[Output]:
    """
    Open the output of `say` or `show`. With --for, the block is left when the time is up.

    If Ctrl-C or a signal ends the command, its picture does not stay frozen on the display.
    """
    output = open_output(args, args.seconds)
    exit_on_signals()
    if isinstance(output, Preview):
        with suppress(Over):
            yield output
            output.wait(args.seconds or 0)
    elif args.seconds is not None:
        from ..system.message import Message

        warn_a_person_if_switched_off(output.device)
        with Message(output.device, args.seconds) as message:
            yield OnTop(message)
        health.require_working([output.device])
    else:
        try:
            yield output
        except (KeyboardInterrupt, SystemExit):
            if output.has_shown:
                output.panel.clear()
            raise


def add_message_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--for", dest="seconds", type=NumberBetween(0, 86400, float),
                        help="show it for so long on top of any other program, and then give the "
                             "display back")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add_panel_option(parser, "the first")
    parser.add_argument("--preview", type=checked_by(parse_destination), metavar="FILE.png",
                        help="draw into this PNG or GIF file, or with 'terminal' into the "
                             "terminal; this needs no panel")
    parser.add_argument("--size", type=checked_by(parse_size), metavar="WxH",
                        help="the size of the preview (default: 128x64)")
