# SPDX-License-Identifier: GPL-2.0-only
"""
The entry point of the `tinyoled` command. The subcommands are in commands/.

Importing is most of a command's running time on a Pi Zero, so only the module of the subcommand
that was named is imported.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from importlib import import_module

from . import __version__
from .problem import run_and_report_errors

TYPE_CHECKING = False  # as typing.TYPE_CHECKING, which is slow to import
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace

# The modules in commands/, each with its subcommands, in the order of `tinyoled --help`.
MODULES = {
    "say": ["say"],
    "show": ["show"],
    "stats": ["stats"],
    "power": ["clear", "brightness", "off", "on"],
    "watch": ["screenshot", "watch"],
    "console": ["console"],
    "run": ["run"],
    "test": ["test"],
    "status": ["status"],
    "doctor": ["doctor"],
    "tune": ["tune"],
    "trial": ["try"],
    "change": ["set"],
    "setup": ["setup"],
}


def build_parsers(modules: Iterable[str]) -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """Return the main parser, and the parser of each subcommand in these modules."""
    import argparse

    parser = argparse.ArgumentParser(
        prog="tinyoled", description="Draw on OLED panels, set them up and check them.")
    parser.add_argument("--version", action="version", version=f"tinyoled {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in modules:
        import_module(f".commands.{module}", __package__).add_parsers(commands)
    return parser, commands.choices


def main() -> int:
    """Run the command line in sys.argv, and return the exit status."""
    name, *words = sys.argv[1:] or [""]

    # Without options, `run` goes round argparse, which is slow to import.
    if name == "run" and words and not words[0].startswith("-"):
        from .commands.run import exec_program
        return run_and_report_errors(lambda: exec_program(words, {}))

    parser, commands = build_parsers(
        [module for module, names in MODULES.items() if name in names] or MODULES)
    args = commands[name].get_default("parse")(words) if name in commands else parser.parse_args()
    handler: Callable[[Namespace], int | None] = args.handler
    return run_and_report_errors(lambda: handler(args))
