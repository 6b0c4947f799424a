# SPDX-License-Identifier: GPL-2.0-only
"""Turns parameters as people type them into what the firmware reads, where the meaning is clear."""

import re
from decimal import Decimal
from typing import Callable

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


NORMALIZERS: dict[str, Callable[[str], str]] = {"address": normalize_address,
                                                "speed": normalize_speed, "rotate": normalize_angle}


def normalize_param(name: str, text: str) -> tuple[str, str]:
    name = re.sub(r"^i2c_(?=\d+$)", "i2c", name.strip().lower().replace("-", "_"))
    text = text.strip() if name == "i2c_path" else text.strip().lower()
    return name, normalize_pin(text) if name.endswith("_pin") else NORMALIZERS.get(name, str)(text)


def normalize_params(params: Params) -> Params:
    return dict(normalize_param(name, text) for name, text in params.items())


def to_words(params: Params) -> list[str]:
    """
    Return parameters as they are written on a dtoverlay line, such as ['height=32', 'invert'].
    """
    return [name if text == "on" else f"{name}={text}" for name, text in params.items()]
