# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled stats`: a status screen, which can also start at every boot."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..limits import NumberBetween
from ..problem import Problem, exit_on_signals, needing_pillow, warn
from ..stats.config import settings_from
from ..stats.settings import MOST_VALUES, OPTIONS, Settings
from ..system import devices, peers, readings
from .arguments import Subparsers, add_command, add_wait_option
from .output import Display, Output, add_output_options, open_output, preview_for

if TYPE_CHECKING:
    from ..stats.screen import Screen


class AddChoice(argparse.Action):
    """Checks one of OPTIONS, and keeps it as it was typed. Their order is that of the values."""

    def __call__(self, parser: argparse.ArgumentParser, args: argparse.Namespace, value: object,
                 option: str | None = None) -> None:
        name, text = self.option_strings[0].removeprefix("--"), str(value or "")
        try:
            OPTIONS[name].parse(text)
        except (Problem, argparse.ArgumentTypeError) as problem:
            raise argparse.ArgumentError(self, str(problem)) from None
        args.choices = [*args.choices, (name, text)]


def draw_once(screen: Screen, output: Output, page: int) -> None:
    screen.update()
    screen.page = page - 1
    picture = screen.picture()
    if page > screen.page_count:
        raise Problem(f"there is no page {page}; the last one is {screen.page_count}")
    output.show_and_confirm(picture)
    if page < screen.page_count and sys.stderr.isatty():
        print(f"This is page {page} of {screen.page_count}. --page {page + 1} shows the next.",
              file=sys.stderr)


def show_stats(args: argparse.Namespace, settings: Settings) -> None:
    with needing_pillow():
        from ..stats import jobs, loop
        from ..stats.screen import Screen

    if args.wait and not preview_for(args):
        devices.wait_for_panel(args.panel)
    output = open_output(args)
    if settings.interface and readings.bytes_through(settings.interface, "rx") is None:
        warn(f"there is no network interface called {settings.interface} yet")
    if settings.directory and not os.access(f"{settings.directory}/.", os.X_OK):
        warn(f"the folder {settings.directory} cannot be entered, so commands run in the current "
             "one")
    screen = Screen(settings, output.size)
    exit_on_signals()
    try:
        if args.once:
            loop.take_first_readings(screen, wait_for_jobs=True)
            draw_once(screen, output, args.page or 1)
            return
        panel = output.panel if isinstance(output, Display) else None
        running = loop.Loop(screen, output.show, panel)
        loop.take_first_readings(screen, wait_for_jobs=False)
        while True:
            running.step()
    finally:
        jobs.stop_all(screen.jobs())
        # Figures that have stopped changing would mislead, and burn in.
        if isinstance(output, Display) and output.has_shown and not args.once:
            output.panel.clear()


def turn_page(name: str | None) -> None:
    device = devices.bound_panels(name)[0]
    # The screen ignores a user who may not draw, so that is reported here.
    devices.open_framebuffer(device.framebuffer()).close()
    if not peers.tell(device, peers.STATS, peers.NEXT_PAGE):
        raise Problem(f"no status screen is running on {device.title}")


def stats(args: argparse.Namespace) -> None:
    if args.page and not args.once:
        raise Problem("--page is for --once")
    if args.user and not args.at_boot:
        raise Problem("--user is for --at-boot")
    if args.next:
        turn_page(args.panel)
    elif args.undo or args.at_boot:
        from . import stats_service  # This takes long to import.

        if args.undo:
            stats_service.undo()
        else:
            stats_service.start_at_boot(args, settings_from(args.config, args.choices))
    else:
        show_stats(args, settings_from(args.config, args.choices))


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "stats", "show a status screen, or one with your own values",
                         stats)
    parser.set_defaults(choices=[])
    for name, option in OPTIONS.items():
        if option.placeholder:
            parser.add_argument(f"--{name}", action=AddChoice, metavar=option.placeholder,
                                help=option.help)
        else:
            parser.add_argument(f"--{name}", action=AddChoice, nargs=0, help=option.help)
    parser.add_argument("--config", type=Path, metavar="FILE",
                        help="read the same choices from an INI file, with a section for each page")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--once", action="store_true", help="draw the screen once, and leave it")
    choice.add_argument("--next", action="store_true",
                        help="do to the running screen what its button does")
    choice.add_argument("--at-boot", action="store_true",
                        help="start it now and at every boot, as a service; this needs sudo")
    choice.add_argument("--undo", action="store_true", help="stop and remove that service")
    parser.add_argument("--page", type=NumberBetween(1, MOST_VALUES), metavar="NUMBER",
                        help="the page that --once draws (default: 1)")
    parser.add_argument("--user", metavar="NAME",
                        help="the user of the service (default: the one who ran sudo)")
    add_wait_option(parser)
    add_output_options(parser)
