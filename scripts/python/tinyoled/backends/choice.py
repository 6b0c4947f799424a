# SPDX-License-Identifier: GPL-2.0-only
"""Reads whether the user wants a preview in place of the panel, and of which size."""

from __future__ import annotations

import os
import re
from typing import Callable, TypeVar

from ..problem import Problem

Size = tuple[int, int]
Value = TypeVar("Value")

DESTINATION_VARIABLE, SIZE_VARIABLE = "TINYOLED_PREVIEW", "TINYOLED_SIZE"
TERMINAL = "terminal"
DEFAULT_SIZE, LARGEST_SIDE = (128, 64), 512


def parse_destination(text: str) -> str:
    if text.lower() == TERMINAL:
        return TERMINAL
    if not text.lower().endswith((".png", ".gif")) and not text.startswith("/dev/"):
        raise Problem(f"{text!r} is neither a file that ends in .png or .gif, nor the word "
                      f"{TERMINAL}")
    return os.path.abspath(os.path.expanduser(text))  # The program may change its folder later.


def parse_size(text: str) -> Size:
    found = re.fullmatch(r"([0-9]{1,4}) *[xX×] *([0-9]{1,4})", text.strip())
    if not found or not all(1 <= int(side) <= LARGEST_SIDE for side in found.groups()):
        raise Problem(f"{text!r} is not a size such as 128x32, with sides from 1 to {LARGEST_SIDE}")
    return int(found[1]), int(found[2])


def from_environment(name: str, parse: Callable[[str], Value]) -> Value | None:
    text = os.environ.get(name, "").strip()
    try:
        return parse(text) if text else None
    except Problem as problem:
        raise Problem(f"{name}: {problem}") from None


def preview_destination() -> str | None:
    return from_environment(DESTINATION_VARIABLE, parse_destination)


def preview_size() -> Size:
    return from_environment(SIZE_VARIABLE, parse_size) or DEFAULT_SIZE
