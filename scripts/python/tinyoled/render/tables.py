# SPDX-License-Identifier: GPL-2.0-only
"""Recognises lines that form a table, and makes a wide table narrower."""

from __future__ import annotations

import re

from .lines import SECOND_COLUMN, in_columns

NARROWEST_SHORTENED = 10  # characters
Column = list[str]  # one cell for each line, and all of one width


def is_padded(lines: list[str]) -> bool:
    return any("  " in line or line.startswith(" ") for line in lines)


def starts_in(line: str, gap: str) -> set[int]:
    return {found.end() for found in re.finditer(gap, line)}


def has_columns(lines: list[str]) -> bool:
    """
    Return whether lines are padded with spaces, or all have a value at the same place.

    Two titles that begin with "The" line up too, so a value follows a colon or has a digit.
    """
    lines = [in_columns(line) for line in lines if line]
    if len(lines) < 2:
        return False
    words_line_up = set.intersection(*(starts_in(line, r" (?=\S)") for line in lines))
    values = set.union(*(starts_in(line, r": | (?=\S*\d)") for line in lines))
    return is_padded(lines) or bool(words_line_up & values)


def narrowed(lines: list[str]) -> list[str]:
    """Shrink each gap between a table's columns to one space."""
    lines = list(map(in_columns, lines))
    used = {index for line in lines for index, char in enumerate(line) if char != " "}
    return ["".join(char for index, char in enumerate(line) if index in used or index - 1 in used)
            .replace(SECOND_COLUMN, "") for line in lines]


def columns_of(lines: list[str]) -> list[Column]:
    """Cut a narrowed table at its gaps. A gap before words that only one line has is no cut."""
    width = max(len(in_columns(line)) for line in lines)
    lines = [in_columns(line).ljust(width) for line in lines]
    used = "".join("x" if "".join(chars).strip() else " " for chars in zip(*lines))
    starts = [0, *(run.start() for run in re.finditer("(?<= )x+", used)
                   if sum(bool(line[run.start():run.end()].strip()) for line in lines) > 1)]
    ends = [*(start - 1 for start in starts[1:]), width]
    return [[line[start:end] for line in lines] for start, end in zip(starts, ends)]


def shortened_cell(cell: str, width: int) -> str:
    """Leave out its middle, because paths and names differ at either end."""
    if len(cell) <= width:
        return cell
    text = cell.strip()
    if len(text) <= width:
        return text.rjust(width) if cell.startswith(" ") else text.ljust(width)
    head, tail = text[:(width - 1) // 2], text[len(text) - (width - 2) // 2:]
    if text[len(head)] == SECOND_COLUMN:
        head = head[:-1]
    tail = tail.removeprefix(SECOND_COLUMN)
    return head.ljust(width - len(tail), ".") + tail


def stacked(columns: list[Column], width: int, widest_cell: int) -> list[str]:
    """Put as many columns side by side as fit, and the others below them."""
    parts: list[Column] = []
    for column in columns:
        cells = [shortened_cell(cell, widest_cell) for cell in column]
        if parts and len(parts[-1][0]) + 1 + len(cells[0]) <= width:
            parts[-1] = [f"{row} {cell}" for row, cell in zip(parts[-1], cells)]
        else:
            parts.append(cells)
    return [row.replace(SECOND_COLUMN, "").rstrip() for part in parts for row in part]


def split_table(lines: list[str], width: int, height: int) -> list[str] | None:
    """
    Return the rows of a table that is too wide for so many characters, or None to have it wrapped.

    Long cells are shortened to a row's width, and further if that makes all rows fit the height.
    """
    columns = columns_of(narrowed(lines))
    is_only_indented = not any("  " in line.strip() for line in lines)
    has_sentences = len(columns) < 3 and any(
        len(cell.strip()) > width and " " in cell.strip() for column in columns for cell in column)
    if is_only_indented or has_sentences or width < NARROWEST_SHORTENED:
        return None
    choices = [stacked(columns, width, widest)
               for widest in range(width, NARROWEST_SHORTENED - 1, -1)]
    return next((rows for rows in choices if len(rows) <= height), choices[0])
