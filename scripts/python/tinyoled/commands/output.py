# SPDX-License-Identifier: GPL-2.0-only
"""Where `show`, `say` and `stats` send their pictures: to the panel, on top of it, or to a PNG."""

from __future__ import annotations

import argparse
import os
import re
import select
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Iterator, Sequence

from ..limits import NumberBetween
from ..panel import Panel
from ..problem import Problem, exit_on_signals
from ..render.framebuffer import encode_image
from ..system import devices, fbcon, health
from .arguments import add_panel_option

if TYPE_CHECKING:
    from PIL.Image import Image

    from ..system.message import Message

DEFAULT_SIZE, LARGEST_SIDE = (128, 64), 512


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
    """A PNG file that stands in for the panel."""

    def __init__(self, path: Path, size: tuple[int, int]) -> None:
        self.path, self.size = path, size

    def show(self, image: Image) -> None:
        """
        Replace the file in one step, so that a viewer never reads half a picture.

        files.replace_file() would also flush each frame of an animation to the SD card.
        """
        try:
            if self.path.exists() and not self.path.is_file():  # such as /dev/stdout
                with open(self.path, "wb") as file:
                    image.save(file, "png")
                return
            path = self.path.resolve()
            new = path.with_name(f".{path.name}.{os.getpid()}")
            try:
                with open(new, "xb") as file:
                    image.save(file, "png")
                new.replace(path)
            finally:
                with suppress(OSError):
                    new.unlink()
        except OSError as error:
            raise Problem(f"cannot write {self.path}: {error.strerror}") from None


class Display(Output):
    """The panel, which is woken when the first picture is ready for it."""

    def __init__(self, name: str | None) -> None:
        self.device = devices.bound_panels(name)[0]
        self.panel = Panel(self.device.name)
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


def open_output(args: argparse.Namespace) -> Display | Preview:
    if args.preview and args.panel:
        raise Problem("--preview uses no panel, so leave out --panel; --size gives the size")
    if args.preview:
        return Preview(args.preview, args.size or DEFAULT_SIZE)
    if args.size:
        raise Problem("--size is for --preview; 'sudo tinyoled set height=32' changes the panel's")
    return Display(args.panel)


@contextmanager
def drawing(args: argparse.Namespace) -> Iterator[Output]:
    """
    Open the output of `say` or `show`. With --for, the block is left when the time is up.

    If Ctrl-C or a signal ends the command, its picture does not stay frozen on the display.
    """
    if args.preview and args.seconds is not None:
        raise Problem("--for is for the panel, so leave it out with --preview")
    output = open_output(args)
    exit_on_signals()
    if isinstance(output, Display) and args.seconds is not None:
        from ..system.message import Message

        warn_a_person_if_switched_off(output.device)
        with Message(output.device, args.seconds) as message:
            yield OnTop(message)
        health.require_working([output.device])
        return
    try:
        yield output
    except (KeyboardInterrupt, SystemExit):
        if isinstance(output, Display) and output.has_shown:
            output.panel.clear()
        raise


def parse_size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,4}) *[xX×] *([0-9]{1,4})", text.strip())
    if not found or not all(1 <= int(side) <= LARGEST_SIDE for side in found.groups()):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a size such as 128x32, with sides from 1 to {LARGEST_SIDE}")
    return int(found[1]), int(found[2])


def add_message_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--for", dest="seconds", type=NumberBetween(0, 86400, float),
                        help="show it for so long on top of any other program, and then give the "
                             "display back")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add_panel_option(parser, "the first")
    parser.add_argument("--preview", type=Path, metavar="FILE.png",
                        help="write the picture to this file instead; this needs no panel")
    parser.add_argument("--size", type=parse_size, metavar="WxH",
                        help="the size of the preview (default: 128x64)")
