# SPDX-License-Identifier: GPL-2.0-only
"""What the commands' argument parsers have in common."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Callable

from ..problem import Problem

if TYPE_CHECKING:
    Subparsers = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Subparsers = argparse._SubParsersAction  # It takes no type argument when the program runs.


def add_command(commands: Subparsers, name: str, summary: str,
                handler: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
    """
    Add a subcommand, and return its parser. The handler may return an exit status.

    A subcommand that parses its words in another way replaces the parser's default for `parse`.
    """
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler, parse=parser.parse_args)
    return parser


def checked_by(parse: Callable[[str], object]) -> Callable[[str], object]:
    """Make an argparse type of a function that raises Problem."""
    def parse_argument(text: str) -> object:
        try:
            return parse(text)
        except Problem as problem:
            raise argparse.ArgumentTypeError(str(problem)) from None

    return parse_argument


def add_panel_option(parser: argparse.ArgumentParser, default: str, as_word: bool = False) -> None:
    """Add --panel. With `as_word`, the panel's name may also be given without the option."""
    parser.add_argument("--panel", metavar="NAME",
                        help=f"the panel's label, or its name such as 1-003c or spi0.0 "
                             f"(default: {default})")
    if as_word:
        parser.add_argument("panel", nargs="?", default=argparse.SUPPRESS,
                            help="the same as --panel")


def add_wait_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--wait", action="store_true",
                        help="wait up to 20 seconds for the panel to appear, as is needed at boot")
