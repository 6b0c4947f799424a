# SPDX-License-Identifier: GPL-2.0-only
"""Recognises lines that form a table, and makes a wide table narrower."""

from __future__ import annotations

import re

from .lines import SECOND_COLUMN, in_columns


def is_padded(lines: list[str]) -> bool:
    return any("  " in line or line.startswith(" ") for line in lines)


def has_columns(lines: list[str]) -> bool:
    """Return whether lines are padded with spaces, or all have a word at the same place."""
    lines = [in_columns(line) for line in lines if line]
    if len(lines) < 2:
        return False
    word_starts = [{word.end() for word in re.finditer(r" (?=\S)", line)} for line in lines]
    return is_padded(lines) or bool(set.intersection(*word_starts))


def narrowed(lines: list[str]) -> list[str]:
    """Shrink each gap between a table's columns to one space."""
    lines = list(map(in_columns, lines))
    used = {index for line in lines for index, char in enumerate(line) if char != " "}
    return ["".join(char for index, char in enumerate(line) if index in used or index - 1 in used)
            .replace(SECOND_COLUMN, "") for line in lines]


def split_table(lines: list[str], columns: int) -> list[str] | None:
    """
    Cut a narrowed table between its columns, and put the parts below one another.

    Return None if one of its columns is wider than so many characters.
    """
    lines, rows = list(map(in_columns, lines)), []
    while any(lines):
        cuts = [cut for cut in range(1, columns + 1)
                if not any(line[cut:cut + 1].strip() for line in lines)]
        if not cuts:
            return None
        rows += [line[:cuts[-1]].replace(SECOND_COLUMN, "").rstrip() for line in lines]
        lines = [line[cuts[-1] + 1:] for line in lines]
    return rows
