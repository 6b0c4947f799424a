# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled say`: shows text from the command line, or from a pipe as it arrives."""

from __future__ import annotations

import argparse
import os
import re
import select
import stat
import time
from typing import TYPE_CHECKING

from ..limits import NumberBetween
from ..problem import Problem, needing_pillow, warn
from .arguments import Subparsers, add_command
from .output import Output, add_message_option, add_output_options, drawing

if TYPE_CHECKING:
    from PIL.Image import Image

    from ..render.layout import Layout
    from ..render.stream import TextStream
    from ..render.text import Style

STDIN, CHUNK_BYTES = 0, 1 << 18

# Input has "ended at once" unless, after its first byte, it keeps us waiting or reading this long.
AT_ONCE_WAITING_S, AT_ONCE_READING_S = 0.25, 1.5

UPDATE_S = 0.05      # Lines that arrive within this time are shown together.
NEW_SCREEN_S = 0.5   # The old screen stays this long, while a new one is still shorter than it.
SCROLL_STEP_S = 1 / 30
LOWEST_BAR = 4  # rows

# No argument can hold this character, so it can mark those that argparse must not take as options.
TEXT_MARK = "\0"


class Writer:
    """Shows one layout after another, and keeps the current one scrolling. `size` is the text's."""

    def __init__(self, output: Output, percent: float | None) -> None:
        self.output, self.percent = output, percent
        width, height = output.size
        self.bar_rows = 0 if percent is None else max(LOWEST_BAR, height // 6)
        self.size = width, max(1, height - self.bar_rows * 5 // 4)
        self.layout: Layout | None = None
        self.scroll_began = 0.0
        self.warned_of: set[str] = set()

    def is_scrolling(self) -> bool:
        return bool(self.layout and self.layout.scrolls)

    def show(self, layout: Layout, is_last: bool = False) -> None:
        for warning in layout.warnings:
            cause = warning.partition(":")[0]  # The rest may differ for each line of a pipe.
            if cause not in self.warned_of:
                warn(warning)
                self.warned_of.add(cause)
        # A dashboard's long line goes on from where it was when the other lines change.
        if not self.is_scrolling():
            self.scroll_began = time.monotonic()
        self.layout = layout
        if is_last and not layout.scrolls:
            self.output.show_and_confirm(self.with_bar(layout.picture()))
        else:
            self.redraw()

    def redraw(self) -> None:
        assert self.layout
        self.output.show(self.with_bar(self.layout.picture(time.monotonic() - self.scroll_began)))

    def with_bar(self, text: Image) -> Image:
        if self.percent is None:
            return text
        from ..render.charts import draw_bar

        width, height = self.output.size
        picture = text.crop((0, 0, width, height))
        draw_bar(picture, self.percent, 0, height - self.bar_rows, width, self.bar_rows)
        return picture

    def next_step_in(self) -> float:
        return SCROLL_STEP_S - (time.monotonic() - self.scroll_began) % SCROLL_STEP_S

    def scroll_until_stopped(self) -> None:
        while self.is_scrolling():
            self.output.wait(self.next_step_in())
            self.redraw()


def has_input(timeout: float | None) -> bool:
    return bool(select.select([STDIN], [], [], timeout)[0])


def read_into(stream: TextStream) -> bool:
    """Read what standard input has, and return False if it has ended."""
    data = os.read(STDIN, CHUNK_BYTES)
    stream.add(data)
    return bool(data)


def ends_at_once(stream: TextStream) -> bool:
    """Read standard input until it ends, or until it is clear that it stays open."""
    is_file = stat.S_ISREG(os.fstat(STDIN).st_mode)
    has_input(None)
    deadline, waited = time.monotonic() + AT_ONCE_READING_S, 0.0
    while read_into(stream):
        now = time.monotonic()
        if not is_file and (now > deadline or not has_input(max(0, AT_ONCE_WAITING_S - waited))):
            return False
        waited += time.monotonic() - now
    return True


def follow(stream: TextStream, writer: Writer, style: Style) -> None:
    """Show the newest lines or the newest screen of standard input, until it ends."""
    from ..render.following import Follower

    follower, is_open = Follower(writer.size, style), True
    while stream.unshown or is_open:
        screen = stream.take_screen()
        writer.show(follower.lay_out(screen, stream.screen_number))

        # Wait for more text, and then for a moment longer, so that half a screen is not shown.
        arrived = due = float("inf")
        while is_open and time.monotonic() < due:
            timeout = min(due - time.monotonic(),
                          writer.next_step_in() if writer.is_scrolling() else 3600)
            if writer.output.wait(timeout, [STDIN]):
                is_open = read_into(stream)
                arrived = min(arrived, time.monotonic())
                is_unfinished = stream.has_unfinished_screen(screen.count("\n"))
                due = arrived + (NEW_SCREEN_S if is_unfinished else UPDATE_S)
            elif writer.is_scrolling():
                writer.redraw()


def write_text(args: argparse.Namespace, writer: Writer) -> None:
    from ..render.stream import TextStream, last_screen
    from ..render.text import Style, fit_text, newest_lines

    size, style = writer.size, Style(args.font, args.font_size, args.align, args.scroll)
    percentage = "" if args.bar is None else f"{args.bar:.0f}%"
    if args.text:
        writer.show(fit_text(last_screen(" ".join(args.text)), size, style), is_last=True)
    elif os.isatty(STDIN) and args.bar is not None:
        writer.show(fit_text(percentage, size, style), is_last=True)
    elif os.isatty(STDIN):
        raise Problem("give the text, or a pipe: hostname -I | tinyoled say")
    else:
        if args.font:
            newest_lines("", size, style)  # This reports a wrong font before any input is read.
        stream = TextStream()
        if ends_at_once(stream):
            writer.show(fit_text(stream.beginning() or percentage, size, style), is_last=True)
        else:
            follow(stream, writer, style)
    writer.scroll_until_stopped()


def say(args: argparse.Namespace) -> None:
    with needing_pillow():
        from ..render import text  # noqa: F401 (This is reported before any other problem.)

    with drawing(args) as output:
        write_text(args, Writer(output, args.bar))


def mark_text(words: list[str]) -> list[str]:
    """Mark the words that begin with a dash but are text, such as -5°C, and all words after --."""
    end = words.index("--") if "--" in words else len(words)
    return [*(TEXT_MARK + word if re.match(r"-(?!h$|-[a-z])", word) else word
              for word in words[:end]), *(TEXT_MARK + word for word in words[end + 1:])]


def parse_percent(text: str) -> float:
    return NumberBetween(0, 100, float)(text.removeprefix(TEXT_MARK).strip().removesuffix("%"))


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "say", "show text as large as it fits, or follow a pipe", say)
    parser.set_defaults(parse=lambda words: parser.parse_intermixed_args(mark_text(words)))
    parser.add_argument("text", nargs="*", type=lambda word: word.removeprefix(TEXT_MARK),
                        help="the text, with $'One\\nTwo' for two lines; without it, standard "
                             "input is read")
    parser.add_argument("--font", help="a font file, or the name of one such as DejaVuSans-Bold")
    parser.add_argument("--font-size", type=NumberBetween(6, 256), metavar="PIXELS",
                        help="the height of a line; 8 gives eight lines on 64 rows")
    parser.add_argument("--align", choices=["left", "center", "right"],
                        help="the default is center, or left for lines that keep coming")
    parser.add_argument("--scroll", action="store_true",
                        help="move a long line sideways until you press Ctrl-C, and do not wrap it")
    parser.add_argument("--bar", type=parse_percent, metavar="PERCENT",
                        help="show a bar below the text, filled from 0 to 100 percent")
    add_message_option(parser)
    add_output_options(parser)
