# SPDX-License-Identifier: GPL-2.0-only
"""Turns what a program printed into lines of plain text, and wraps them."""

from __future__ import annotations

import re
import unicodedata
from typing import Iterator

from .fonts import Font, is_wide

# A terminal's escape codes: window titles and links, colours and cursor moves, and the short ones.
# A code may be unfinished at the end of the text, if its other half has yet to arrive.
ESCAPE_CODE = re.compile(r"\x1b(?:\][^\a\x1b\n]*(?:\a|\x1b\\)?|\[[0-?]*[ -/]*[@-~]?|[ -/]*[0-~]?)")
# This follows each wide character while columns are counted, so that it counts twice.
SECOND_COLUMN = "\0"
# Chinese and Japanese have no spaces, and are wrapped after any character. Korean has spaces.
HANGUL = re.compile(f"([\u1100-\u11ff\u3130-\u318f\uac00-\ud7a3]){SECOND_COLUMN}")
NEVER_FIRST = "、。，．！？：）」』】・ー"  # No row begins with one of these.
WORD = re.compile(f" *(?:.{SECOND_COLUMN}|(?:[^ ](?!{SECOND_COLUMN}))+)"
                  f"(?:[{NEVER_FIRST}]{SECOND_COLUMN})*")


def in_columns(line: str) -> str:
    if line.isascii():
        return line
    return "".join(char + SECOND_COLUMN * is_wide(char) for char in line)


def printable(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Cs":  # a byte of the command line that is not UTF-8
        return "\N{REPLACEMENT CHARACTER}"
    if category.startswith("Z"):
        return " "
    if category in ("Cc", "Cf") or "\ufe00" <= char <= "\ufe0f":  # these choose an emoji's style
        return char if char == "\t" else ""
    return char


def plain_line(line: str) -> str:
    # After a carriage return, a progress bar writes its line again.
    line = line.rstrip("\r").rpartition("\r")[2]
    if not (line.isascii() and line.isprintable()):
        line = "".join(map(printable, unicodedata.normalize("NFC", re.sub(".\b", "", line))))
        line = in_columns(line).expandtabs().replace(SECOND_COLUMN, "")
    return line.rstrip()


def plain_lines(text: str) -> list[str]:
    """Return a text's lines without escape codes or control characters, and with tabs expanded."""
    return [plain_line(line) for line in ESCAPE_CODE.sub("", text).removesuffix("\n").split("\n")]


def without_margins(lines: list[str]) -> list[str]:
    """Remove the empty lines at both ends, and the indentation that all lines share."""
    indent = min((len(line) - len(line.lstrip()) for line in lines if line), default=0)
    return "\n".join(line[indent:] for line in lines).strip("\n").split("\n")


def words(line: str) -> list[str]:
    """Split a line wherever it may be wrapped. Each word keeps the spaces before it."""
    return [word.replace(SECOND_COLUMN, "")
            for word in WORD.findall(HANGUL.sub(r"\1", in_columns(line)))]


def parts_that_fit(word: str, font: Font, width: int) -> list[str]:
    """Break a word that is longer than a row, if possible after signs such as an address's dots."""
    if font.width(word.lstrip()) <= width:
        return [word]
    parts = []
    for part in re.findall(r".[^.:/,-]*[.:/,-]*", word):
        if font.width(part) <= width:
            parts.append(part)
        else:
            parts.extend(part)  # as single characters
    return parts


def wrap(line: str, font: Font, width: int) -> Iterator[str]:
    """Yield the rows that a line needs. A word is broken only if it is longer than a row."""
    row, used = "", 0
    for word in words(line):
        for index, part in enumerate(parts_that_fit(word, font, width)):
            # A word that has to be broken still begins on a new row.
            if used + font.width(part if index else word) > width:
                if row.strip():
                    yield row
                row, used, part = "", 0, part.lstrip()
            row, used = row + part, used + font.width(part)
    yield row
