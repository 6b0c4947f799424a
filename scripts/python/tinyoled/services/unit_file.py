# SPDX-License-Identifier: GPL-2.0-only
"""
Reads the settings of a systemd service from its files, and quotes words for such files.

The commands are kept as they were written. `systemctl show` has them only with their quoting
removed and their specifiers expanded, from which they cannot be written back.
"""

from __future__ import annotations

import os
import re
from collections import defaultdict
from typing import Iterable, Iterator, NamedTuple

KEYS = ["ExecCondition", "ExecStartPre", "ExecStart", "ExecStartPost", "ExecReload", "ExecStop",
        "ExecStopPost"]
WORD = r"""(?:\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\S)+"""


def escape(text: str) -> str:
    """Return text as it must be written between double quotes, in any setting."""
    return "".join(chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\x{byte:02x}"
                   for byte in os.fsencode(text)).replace("%", "%%")


def quote(word: str) -> str:
    """Quote a word for ExecStart=, so that systemd expands nothing in it."""
    if re.fullmatch(r"[\w./=,:+-]+", word, re.A):
        return word
    return '"' + escape(word).replace("$", "$$") + '"'


class ExecLine(NamedTuple):
    """One command. `prefix` has its special characters, and the other fields are still quoted."""

    prefix: str
    path: str
    arguments: list[str]

    @property
    def program(self) -> str:
        return self.path.strip("\"'")

    @property
    def runs_as_root(self) -> bool:
        return "+" in self.prefix or self.prefix.count("!") == 1

    def __str__(self) -> str:
        return " ".join([self.prefix + self.path, *self.arguments])

    def run_by(self, wrapper: str, *words: str) -> ExecLine:
        """Return the command behind a wrapper that takes the path, argv[0] and the arguments."""
        # With an @, the first argument is argv[0] already.
        names = [self.path] if "@" in self.prefix else [self.path, self.path]
        return ExecLine(self.prefix.replace("@", ""), wrapper, [*words, *names, *self.arguments])


def parse_commands(value: str) -> Iterator[ExecLine]:
    """A semicolon that stands alone separates two commands."""
    words: list[str] = []
    for word in [*re.findall(WORD, value), ";"]:
        if word != ";":
            words.append(word)
        elif words:
            (quote, prefix, path), = re.findall(r"""^(["']?)([-@:+!]*)(.*)""", words[0])
            yield ExecLine(prefix, quote + path, words[1:])
            words = []


def assignments(text: str) -> Iterator[tuple[str, str]]:
    """Yield each key and value of the [Service] section. A backslash joins two lines."""
    section = joined = ""
    for line in [*re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), ""]:
        if line.lstrip().startswith(("#", ";")):
            continue
        if (len(line) - len(line.rstrip("\\"))) % 2:
            joined += line[:-1] + " "
            continue
        line, joined = (joined + line).strip(), ""
        if line.startswith("["):
            section = line
        elif section == "[Service]" and "=" in line:
            key, _, value = line.partition("=")
            yield key.strip(), value.strip()


def service_settings(texts: Iterable[str]) -> defaultdict[str, list[str]]:
    """Return the values of each key, from a unit file and its drop-ins in order."""
    settings: defaultdict[str, list[str]] = defaultdict(list)
    for text in texts:
        for key, value in assignments(text):
            # An empty value forgets the earlier ones.
            settings[key] = [*settings[key], value] if value else []
    return settings


def exec_lines(settings: defaultdict[str, list[str]]) -> dict[str, list[ExecLine]]:
    return {key: [line for value in settings[key] for line in parse_commands(value)]
            for key in KEYS}
