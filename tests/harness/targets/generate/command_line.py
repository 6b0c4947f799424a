# SPDX-License-Identifier: GPL-2.0-only
"""Writes the man page's commands and options, and the words that the completion offers."""

import argparse
import re
import textwrap
from typing import Iterator

from tinyoled import cli
from tinyoled.commands.stats import AddChoice
from tinyoled.limits import NumberBetween
from tinyoled.parameters.boards import BOARDS
from tinyoled.stats.settings import OPTIONS

from . import chips
from .output import Output

MAN_PAGE = "docs/tinyoled.1"


def escaped(text: str) -> str:
    return text.replace("\\", r"\e").replace("-", r"\-")


def sentence(text: str) -> str:
    """No line may begin with a quote or a full stop, which roff takes for a request."""
    lines = textwrap.fill(escaped(f"{text[0].upper()}{text[1:]}."), 100, break_on_hyphens=False)
    return re.sub(r"^(?=['.])", r"\\&", lines, flags=re.M) + "\n"


def placeholder(action: argparse.Action) -> str:
    if action.choices:
        return escaped("|".join(action.choices))
    name = rf"\fI{escaped(str(action.metavar or action.dest.upper()))}\fR"
    forms: dict[int | str | None, str] = {"?": f"[{name}]", "*": f"[{name} ...]",
                                          "+": f"{name} ..."}
    return forms.get(action.nargs, name)


def entry(action: argparse.Action) -> str:
    words = [rf"\fB{escaped(option)}\fR" for option in action.option_strings[-1:]]
    if action.nargs != 0:
        words.append(placeholder(action))
    text = sentence(str(action.help))
    parse: object = action.type
    if isinstance(action, AddChoice):
        parse = OPTIONS[action.option_strings[0].removeprefix("--")].parse
    if action.option_strings and isinstance(parse, NumberBetween):
        text += f"It takes a number from {parse.lowest} to {parse.highest}.\n"
    return f".TP\n{' '.join(words)}\n{text}"


def section(name: str, parser: argparse.ArgumentParser) -> str:
    actions = [action for action in parser._actions if action.dest != "help"]
    arguments = [action for action in actions if not action.option_strings]
    options = [action for action in actions if action.option_strings]
    title = " ".join([name, *(rf"\fR{placeholder(action)}" for action in arguments)])
    return (f".SS {title}\n{sentence(str(parser.description))}"
            + "".join(entry(action) for action in arguments + options if action.help))


def completion(main: argparse.ArgumentParser, parsers: dict[str, argparse.ArgumentParser]) -> str:
    def options(parser: argparse.ArgumentParser) -> str:
        return " ".join(action.option_strings[-1] for action in parser._actions
                        if action.option_strings)

    sizes = dict.fromkeys(f"{width}x{height}" for chip in chips.read()
                          for width, height in chip["sizes"])
    lines = [f'local first="{" ".join(parsers)} {options(main)}"',
             f'local sizes="{" ".join(sizes)}"', f'local boards="{" ".join(BOARDS)}"',
             "local -A options=("]
    lines += [f'\t[{name}]="{options(parser)}"' for name, parser in parsers.items()]
    lines += [")", "# What may follow, by the command and the word before.", "local -A values=("]
    for name, parser in parsers.items():
        for action in parser._actions:
            if action.choices:
                before = action.option_strings[-1] if action.option_strings else name
                lines.append(f'\t["{name} {before}"]="{" ".join(action.choices)}"')
    return "".join(f"\t{line}\n" for line in [*lines, ")"])


def outputs() -> Iterator[Output]:
    main, parsers = cli.build_parsers(cli.MODULES)
    options = "".join(entry(action) for action in main._actions if action.option_strings)
    commands = "".join(section(name, parser) for name, parser in parsers.items())
    yield Output(MAN_PAGE, f".SH OPTIONS\n{options}.SH COMMANDS\n{commands}", "commands")
    yield Output("packaging/completion.bash", completion(main, parsers), "words")
