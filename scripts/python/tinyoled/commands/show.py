# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled show` and `tinyoled say`: put a picture or some text on the panel."""

import argparse
import itertools
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from ..panel import Panel
from ..problem import Problem
from .arguments import Subparsers, add_command, add_panel_option


@contextmanager
def needing_pillow() -> Iterator[None]:
    """Explain a failed import. Pillow is imported late, so that other commands work without it."""
    try:
        yield
    except ImportError:
        raise Problem("this needs Pillow: sudo apt install python3-pil") from None


def show(args: argparse.Namespace) -> None:
    with needing_pillow():
        from ..render.image import load_frames

    panel = Panel(args.panel)
    frames = load_frames(args.file, panel.size)
    panel.power = True
    due = time.monotonic()
    for image, seconds in itertools.cycle(frames) if args.loop and len(frames) > 1 else frames:
        time.sleep(max(0, due - time.monotonic()))
        panel.show(image)
        due += seconds


def say(args: argparse.Namespace) -> None:
    with needing_pillow():
        from ..render.text import render_text

    panel = Panel(args.panel)
    if not args.text and sys.stdin.isatty():
        raise Problem("give the text, or a pipe: hostname -I | tinyoled say")
    text = " ".join(args.text) or sys.stdin.buffer.read().decode(errors="replace")
    panel.show(render_text(text, panel.size))
    panel.power = True


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "show", "show a picture, or play an animated GIF", show)
    parser.add_argument("file", type=Path)
    parser.add_argument("--loop", action="store_true", help="play until you press Ctrl-C")
    add_panel_option(parser, "the first")

    parser = add_command(commands, "say", "show text as large as it fits", say)
    parser.add_argument("text", nargs="*", help="the text; without it, standard input is read")
    add_panel_option(parser, "the first")
