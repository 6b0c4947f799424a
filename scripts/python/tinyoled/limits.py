# SPDX-License-Identifier: GPL-2.0-only
"""Checks a number that was typed as an option, or in the status screen's file."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import Callable


class NumberBetween:
    """An argparse type that takes a number within these limits."""

    def __init__(self, lowest: float, highest: float, kind: Callable[[str], float] = int) -> None:
        self.lowest, self.highest, self.kind = lowest, highest, kind

    def __call__(self, text: str) -> float:
        with suppress(ValueError):
            if self.lowest <= self.kind(text) <= self.highest:
                return self.kind(text)
        what = "whole number" if self.kind is int else "number"
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a {what} from {self.lowest} to {self.highest}")
