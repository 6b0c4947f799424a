# SPDX-License-Identifier: GPL-2.0-only
"""Reads whether the user wants a preview in place of the panel, and of which size."""

from __future__ import annotations

import os
from typing import Callable, TypeVar

from ..problem import Problem
from ..render.size import Size, parse_size

Value = TypeVar("Value")

DESTINATION_VARIABLE, SIZE_VARIABLE = "TINYOLED_PREVIEW", "TINYOLED_SIZE"
TERMINAL = "terminal"
DEFAULT_SIZE = 128, 64


def parse_destination(text: str) -> str:
    if text.lower() == TERMINAL:
        return TERMINAL
    if not text.lower().endswith((".png", ".gif")) and not text.startswith("/dev/"):
        raise Problem(f"{text!r} is neither a file that ends in .png or .gif, nor the word "
                      f"{TERMINAL}")
    return os.path.abspath(os.path.expanduser(text))  # The program may change its folder later.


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
