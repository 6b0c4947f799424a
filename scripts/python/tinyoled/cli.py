# SPDX-License-Identifier: GPL-2.0-only
"""The entry point of the `tinyoled` command. The subcommands are in commands/."""

import argparse
import functools
import sys

from .commands import console, doctor, run, setup, show, status, test
from .problem import run_and_report_errors


def main() -> int:
    """Run the command line in sys.argv, and return the exit status."""
    # `run` goes round argparse, which would remove a "--" from the program's own arguments.
    if sys.argv[1:2] == ["run"] and sys.argv[2:] and not sys.argv[2].startswith("-"):
        return run_and_report_errors(lambda: run.exec_program(sys.argv[2:]))

    parser = argparse.ArgumentParser(prog="tinyoled", description="Set up and check OLED panels.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in doctor, status, test, console, run, show, setup:
        module.add_parsers(commands)

    args = parser.parse_args()
    return run_and_report_errors(functools.partial(args.handler, args))
