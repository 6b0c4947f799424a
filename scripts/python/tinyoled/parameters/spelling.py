# SPDX-License-Identifier: GPL-2.0-only
"""Guesses which parameter an unknown word was meant to be. A wrong guess is worse than none."""

from __future__ import annotations

import difflib
import re
from typing import Collection

# What other drivers and libraries call some of the parameters.
OTHER_NAMES = {
    "addr": "address", "baudrate": "speed", "contrast": "brightness", "dc": "dc_pin",
    "inverted": "mirror_y", "mux_address": "mux", "mux_channel": "channel", "reset": "reset_pin",
    "rotation": "rotate", "rst": "reset_pin", "sequential": "com_seq", "tca9548a": "channel",
}


def is_slip(word: str, name: str) -> bool:
    """A word with another number in it, such as i2c7 for i2c6, names another thing."""
    return re.findall(r"\d+", word) == re.findall(r"\d+", name) and (
        sorted(word) == sorted(name)
        or len(word) > 3 and difflib.SequenceMatcher(None, word, name).ratio() >= 0.8)


def likely_meant(word: str, names: Collection[str]) -> list[str]:
    """Return the names that come closest to the word, if it is a likely misspelling of them."""
    if word in OTHER_NAMES:
        return [OTHER_NAMES[word]] if OTHER_NAMES[word] in names else []
    scores = {name: difflib.SequenceMatcher(None, word, name).ratio()
              for name in names if is_slip(word, name)}
    return [name for name in scores if scores[name] == max(scores.values())]
