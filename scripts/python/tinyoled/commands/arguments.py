# SPDX-License-Identifier: GPL-2.0-only
"""What the commands' argument parsers have in common."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import TYPE_CHECKING, Callable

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


class NumberBetween:
    """An argparse type that takes a number within these limits."""

    def __init__(self, lowest: float, highest: float, kind: Callable[[str], float] = int) -> None:
        self.lowest, self.highest, self.kind = lowest, highest, kind

    def __call__(self, text: str) -> float:
        with suppress(ValueError):
            if self.lowest <= self.kind(text) <= self.highest:
                return self.kind(text)
        what = "whole number" if self.kind is int else "number"
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a {what} from {self.lowest} to {self.highest}")
