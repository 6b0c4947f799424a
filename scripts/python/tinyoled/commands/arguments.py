# SPDX-License-Identifier: GPL-2.0-only
"""What the commands' argument parsers have in common."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Callable

if TYPE_CHECKING:
    Subparsers = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Subparsers = argparse._SubParsersAction  # It takes no type argument when the program runs.

PANEL_HELP = "the panel's name, such as 1-003c or spi0.0"


def add_command(commands: Subparsers, name: str, summary: str,
                handler: Callable[[argparse.Namespace], int | None]) -> argparse.ArgumentParser:
    """Add a subcommand, and return its parser. The handler may return an exit status."""
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler)
    return parser
