# SPDX-License-Identifier: GPL-2.0-only
"""The ways to say which values a parameter allows."""

from typing import NamedTuple, Sequence, Union


class Pattern(NamedTuple):
    """Allows any text that matches a regular expression."""

    expression: str
    meaning: str


# An empty sequence means that the chip lacks the parameter.
Allowed = Union[Sequence[int], Sequence[str], Pattern]

FLAG = ("on", "off")


def between(lowest: int, highest: int) -> range:
    return range(lowest, highest + 1)


def without(words: Sequence[str], is_refused: dict[str, int]) -> list[str]:
    return [word for word in words if not is_refused.get(word)]
