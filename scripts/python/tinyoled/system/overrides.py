# SPDX-License-Identifier: GPL-2.0-only
"""
The driver's module parameter `properties`, which overrides what the device tree says of a panel.

It has a word DEVICE/NAME=VALUE for each property. A flag has no =, and an empty value hides the
device tree's property. The driver reads it when it is bound to the device.
"""

from __future__ import annotations

from pathlib import Path

from ..problem import naming
from .files import read_value

PARAMETERS = Path("/sys/module/tinyoled/parameters")
FILE = PARAMETERS / "properties"

# Each property's name with its value as text. A flag has the value "on".
Properties = dict[str, str]

DISABLED = {"status": "disabled"}


def read(device: str) -> Properties:
    words = [word.partition("/")[2].partition("=") for word in read_value(FILE).split()
             if word.startswith(f"{device}/")]
    return {name: value if equals else "on" for name, equals, value in words}


def write(device: str, properties: Properties) -> None:
    """Replace one device's words. Call this inside writing.one_at_a_time()."""
    words = [word for word in read_value(FILE).split() if not word.startswith(f"{device}/")]
    for name, value in properties.items():
        words.append(f"{device}/{name}" if value == "on" else f"{device}/{name}={value}")
    with naming(FILE):
        FILE.write_text(" ".join(words) + "\n")
