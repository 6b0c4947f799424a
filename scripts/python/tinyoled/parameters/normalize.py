# SPDX-License-Identifier: GPL-2.0-only
"""Turns parameters as people type them into what the firmware reads, where the meaning is clear."""

import re
import string
from decimal import Decimal
from typing import Callable

from ..problem import Problem
from .boards import BOARDS
from .tables import CHIPS

# Overlay parameters: each name with its value as text. A flag that is set has the value "on".
Params = dict[str, str]


def normalize_address(text: str) -> str:
    """
    Accept the 8-bit address too, 0x78 or 0x7a, which is what most panels have printed on them.
    """
    digits = text.removeprefix("0x")
    return {"3c": "0x3c", "78": "0x3c", "3d": "0x3d", "7a": "0x3d"}.get(digits, text)


def normalize_speed(text: str) -> str:
    """Accept units, as in 400k or 1MHz."""
    found = re.fullmatch(r"(\d+(?:\.\d+)?)([km]|(?=hz))(?:hz)?", text)
    if not found:
        return text
    return str(int(Decimal(found[1]) * {"": 1, "k": 1000, "m": 1000000}[found[2]]))


def normalize_angle(text: str) -> str:
    return str(int(text) % 360) if re.fullmatch("-(90|180|270)|360", text) else text


def normalize_pin(text: str) -> str:
    return re.sub(r"^(gpio|bcm)(?=\d)", "", text)


def normalize_mux(text: str) -> str:
    return f"0x{text}" if re.fullmatch("7[0-7]", text) else text


def normalize_mux_chip(text: str) -> str:
    """The TCA9548A and its relatives are other makers' versions of the PCA chips."""
    return re.sub(r"^[pt]ca(954\d)a?$", r"pca\1", text)


NORMALIZERS: dict[str, Callable[[str], str]] = {
    "address": normalize_address, "speed": normalize_speed, "rotate": normalize_angle,
    "mux": normalize_mux, "mux_chip": normalize_mux_chip}

# A word that begins like a chip's name is taken for a chip, so that an error lists the known ones.
CHIP_PREFIXES = "|".join({name.rstrip(string.digits) for name in CHIPS})

# Words that stand for parameters. The first pattern that matches the whole word counts.
SHORT_FORMS = {
    rf"((?:{CHIP_PREFIXES})\d{{4}})": {"chip": r"\1"},
    r"(0x(?:3[cd]|7[8a]))": {"address": r"\1"},
    r"(?:size=)?([1-9]\d*)[x×*](\d+)": {"width": r"\1", "height": r"\2"},
    r"spi0": {"spi": "on"},
    r"spi0[._](\d)": {"spi": "on", "cs": r"\1"},
    r"spi1": {"spi": "on", "spi1": "on"},
    r"spi1[._](\d)": {"spi": "on", "spi1": "on", "cs": r"\1"},
    r"name=(.*)": {"label": r"\1"},
}


def normalize_param(name: str, text: str) -> Params:
    """Return the parameters that one word stands for."""
    name = re.sub(r"^i2c_(?=\d+$)", "i2c", name.strip().lower().replace("-", "_"))
    text = text.strip() if name == "i2c_path" else text.strip().lower()
    params = {name: text}
    for pattern, meaning in SHORT_FORMS.items():
        if found := re.fullmatch(pattern, to_words(params)[0]):
            params = {key: found.expand(value) for key, value in meaning.items()}
            break
    return {key: normalize_pin(value) if key.endswith("_pin") else NORMALIZERS.get(key, str)(value)
            for key, value in params.items()}


def board_named(word: str) -> str:
    """Return the name of the board that a word stands for, or ''."""
    name = word.strip().lower().replace("_", "-")
    return name if name in BOARDS else ""


def normalize_params(params: Params) -> Params:
    """A board's parameters come first, so that the other words can correct them."""
    result: Params = {}
    for board in filter(None, map(board_named, params)):
        result.update(BOARDS[board].params)
    for name, text in params.items():
        if not board_named(name):
            result.update(normalize_param(name, text))
    return result


def check_no_contradiction(params: Params) -> None:
    """Raise Problem if two words, such as 128x32 and height=64, disagree on a parameter."""
    boards = list(filter(board_named, params))
    if len(boards) > 1:
        raise Problem(f"{' and '.join(boards)} are boards; allowed: one")
    seen: Params = {}
    for typed in params.items():
        for name, text in normalize_param(*typed).items():
            if seen.setdefault(name, text) != text:
                raise Problem(f"{name} is given as both {seen[name]} and {text}")


def to_words(params: Params) -> list[str]:
    """
    Return parameters as they are written on a dtoverlay line, such as ['height=32', 'invert'].
    """
    return [name if text == "on" else f"{name}={text}" for name, text in params.items()]
