# SPDX-License-Identifier: GPL-2.0-only
"""Keeps as much of a program's output as the panel can show, however long the output is."""

from __future__ import annotations

import codecs
import re

from .lines import ESCAPE_CODE

# A form feed, and the codes with which `clear`, `reset` and `tput` start at the top of a terminal.
CLEAR_CODES = ("\f", "\033c", "\033[2J", "\033[3J", "\033[H", "\033[;H", "\033[1;1H", "\033[0;0H")
CLEAR_CODE = re.compile("|".join(map(re.escape, CLEAR_CODES)))
KEPT = 16384  # characters, which leaves room for colour codes


def is_blank(text: str) -> bool:
    return not ESCAPE_CODE.sub("", text).strip()


def last_screen(text: str) -> str:
    """Return the text after the last clear code. A code at the very end does not count."""
    screens = CLEAR_CODE.split(text)
    return next((screen for screen in reversed(screens) if not is_blank(screen)), screens[-1])


def after_last_clear_code(text: str) -> int:
    """Return where the last clear code ends, or 0. This is much faster than a pattern."""
    return max((start + len(code) for code in CLEAR_CODES if (start := text.rfind(code)) >= 0),
               default=0)


class TextStream:
    """The beginning and the end of the current screen, which a clear code starts afresh."""

    def __init__(self) -> None:
        self.decoder: codecs.IncrementalDecoder | None = None
        self.head = ""        # the screen's beginning, once that has been dropped from `tail`
        self.tail = ""
        self.unshown = ""     # what has arrived since take_screen() was last called
        self.screen_number = 0  # It rises when take_screen() finds a new clear code.

    def add(self, data: bytes) -> None:
        """Add some bytes. No bytes mean that the input has ended."""
        if not self.decoder:
            is_utf_16 = data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            self.decoder = codecs.getincrementaldecoder(
                "utf-16" if is_utf_16 else "utf-8")(errors="replace")
        text = self.decoder.decode(data, final=not data)
        self.unshown = (self.unshown + text)[-KEPT:]
        self.tail += text

        # A progress bar that rewrites its line must not push the earlier lines out.
        line_start = self.tail.rfind("\n") + 1
        rewritten = self.tail.rfind("\r", line_start, -1)
        if rewritten - line_start > KEPT // 4 and not CLEAR_CODE.search(self.tail, line_start):
            self.tail = self.tail[:line_start] + self.tail[rewritten:]

        if len(self.tail) > 2 * KEPT:
            screen_start = after_last_clear_code(self.tail[:-KEPT])
            if screen_start or not self.head:
                self.head = self.tail[screen_start:][:KEPT]
            self.tail = self.tail[-KEPT:]

    def beginning(self) -> str:
        """Return the beginning of the last screen, for input that has ended."""
        screens = CLEAR_CODE.split(self.tail)
        if self.head and all(map(is_blank, screens[1:])):
            return CLEAR_CODE.split(self.head)[0]
        return last_screen(self.tail)

    def has_unfinished_screen(self, lines_expected: int) -> bool:
        """Return whether a screen has begun since take_screen(), and is still empty or short."""
        start = after_last_clear_code(self.unshown)
        screen = self.unshown[start:]
        return bool(start) and (screen.count("\n") < lines_expected or is_blank(screen))

    def take_screen(self) -> str:
        """Return the end of the current screen, in order to show it."""
        current = self.tail[after_last_clear_code(self.tail):]
        if current != self.tail or after_last_clear_code(self.unshown):
            self.screen_number += 1
        # A program that ends each screen with a form feed wants that screen to be seen.
        screen = current if is_blank(self.unshown) else last_screen(self.tail)
        self.tail, self.unshown = current, ""
        return screen
