# SPDX-License-Identifier: GPL-2.0-only
"""Edits the lines of a boot file in memory, and finds the edits that would disturb other lines."""

from __future__ import annotations

from pathlib import Path

from . import config_txt, meaning
from .meaning import Filters, Line, Meaning


def lines_in(path: Path, text: str) -> list[Line]:
    lines = config_txt.split_lines(text)
    first = 0 if text.startswith(config_txt.BOM) else 1
    return [Line(line, f"{path} line {number}") for number, line in enumerate(lines, first)]


class Draft:
    """
    A new text for the file `path`, which is `main` or is included by it.

    `lines` change with each edit. `original` stays, so the indexes in an Overlay stay valid for it.
    """

    def __init__(self, main: Path, path: Path, text: str) -> None:
        self.main, self.path = main, path
        self.lines = lines_in(path, text)
        self.original = tuple(self.lines)
        self.newline = "\r\n" if "\r\n" in text else "\n"
        self.files = {path: self.lines}

    def text(self) -> str:
        return "".join(line.text for line in self.lines)

    def lines_of(self, path: Path) -> list[Line]:
        if path not in self.files:
            self.files[path] = lines_in(path, config_txt.read_text(path))
        return self.files[path]

    def meanings(self) -> list[tuple[Line, Meaning]]:
        return meaning.read(self.main, self.lines_of)

    def meaning_of(self, line: Line) -> Meaning:
        return dict(self.meanings())[line]

    def around(self, line: Line) -> tuple[list[tuple[Line, Filters]], list[Line]]:
        """Return the lines of all files above a line, with their filters, and those below it."""
        found = [(other, its.filters) for other, its in self.meanings()]
        index = [other for other, _ in found].index(line)
        return found[:index], [other for other, _ in found[index + 1:]]

    def new_lines(self, *texts: str) -> list[Line]:
        return [Line(text + self.newline) for text in texts]

    def replace(self, old: Line, new: list[Line]) -> None:
        index = self.lines.index(old)
        self.lines[index:index + 1] = new

    def insert_after(self, line: Line, new: list[Line]) -> None:
        if not line.text.endswith("\n"):
            line.text += self.newline
        self.replace(line, [line, *new])

    def disturbed_by(self, lines: list[Line]) -> Line | None:
        """Return the first line that would mean something else if the file had these lines."""
        then = meaning.read(self.main,
                            lambda path: lines if path == self.path else self.lines_of(path))
        now = self.meanings()
        staying = dict(now).keys() & dict(then).keys()
        pairs = zip((entry for entry in now if entry[0] in staying),
                    (entry for entry in then if entry[0] in staying))
        return next((before[0] for before, after in pairs if before != after), None)

    def disturbed_by_replacing(self, old: Line, new: list[Line]) -> Line | None:
        index = self.lines.index(old)
        return self.disturbed_by([*self.lines[:index], *new, *self.lines[index + 1:]])

    def replace_if_harmless(self, old: Line, new: list[Line]) -> bool:
        """Replace a line unless that disturbs another one. Return whether it was replaced."""
        if self.disturbed_by_replacing(old, new):
            return False
        self.replace(old, new)
        return True
