# SPDX-License-Identifier: GPL-2.0-only
"""Asks the owner questions in the terminal, and keeps the answers for the report."""

from __future__ import annotations

import signal
import sys
import textwrap
from typing import Mapping, NoReturn, Sequence

from ..problem import Problem
from ..render.pattern import Picture
from ..render.terminal import as_text, halved

COLUMNS = 79
# A connection that is lost without a hangup must not keep the display for ever.
PATIENCE_MINUTES = 10
YES_OR_NO = {"y": "yes", "yes": "yes", "n": "no", "no": "no"}


def say(text: str) -> None:
    print(f"\n{textwrap.fill(text, COLUMNS, break_on_hyphens=False)}", flush=True)


def show(picture: Picture) -> None:
    """Print a whole display's picture, at half its size."""
    print("", *(f"    {line}" for line in as_text(halved(picture))), sep="\n")


def show_numbered(pictures: Sequence[Picture]) -> None:
    """Print small pictures of one size side by side, each below its number."""
    width = len(pictures[0][0]) + 6
    in_a_row = min(4, COLUMNS // width)
    blocks = [[f"{number}:", *as_text(picture)] for number, picture in enumerate(pictures, 1)]
    for first in range(0, len(blocks), in_a_row):
        print()
        for lines in zip(*blocks[first:first + in_a_row]):
            print("    " + "".join(line.ljust(width) for line in lines).rstrip())


def give_up(*unused: object) -> NoReturn:
    raise Problem(f"no answer came for {PATIENCE_MINUTES} minutes")


def read_line(prompt: str) -> str:
    print(f"{prompt}: ", end="", flush=True)
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(60 * PATIENCE_MINUTES)
    try:
        line = sys.stdin.buffer.readline(1000)
    finally:
        signal.alarm(0)
    if not line:
        raise Problem("the input has ended; tune needs someone to answer its questions")
    return line.decode("utf-8-sig", "replace").strip().lower()


class Dialog:
    def __init__(self) -> None:
        self.answers: list[str] = []

    def read(self, topic: str, prompt: str, accepted: Mapping[str, str]) -> str:
        """Ask until a key of `accepted` is typed. Its value is returned, and goes in the report."""
        while (typed := read_line(prompt)) not in accepted:
            print("That is not one of the answers. Ctrl-C ends this, and changes nothing.")
        self.answers.append(f"{topic}: {accepted[typed]}")
        return accepted[typed]

    def confirm(self, topic: str, question: str) -> bool:
        say(question)
        return self.read(topic, "Type y or n", YES_OR_NO) == "yes"

    def number(self, topic: str, question: str, numbers: range) -> int:
        say(question)
        return int(self.read(topic, f"Type a number from {numbers[0]} to {numbers[-1]}",
                             {str(number): str(number) for number in numbers}))

    def choose(self, topic: str, question: str, choices: Mapping[str, str],
               pictures: Sequence[Picture] = ()) -> str:
        """
        Return the key of one of the choices, whose values are what the owner reads.

        The first choices may have pictures. Those with no text are shown only by their pictures.
        """
        say(question)
        if pictures:
            show_numbered(pictures)
        print()
        for number, text in enumerate(choices.values(), 1):
            if text:
                print(f"    {number}: {text}")
        return self.read(topic, f"Type a number from 1 to {len(choices)}",
                         {str(number): key for number, key in enumerate(choices, 1)})
