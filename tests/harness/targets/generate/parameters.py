# SPDX-License-Identifier: GPL-2.0-only
"""Reads dts/parameters.toml, which explains its own keys."""

import dataclasses
import functools
import re
import tomllib
from typing import Any

from ... import build, devicetree
from ...host import TOP
from . import chips

SOURCE = "dts/parameters.toml"
OVERLAYS = {"i2c": "tinyoled", "spi": "tinyoled-spi", "parallel": "tinyoled-parallel"}


@dataclasses.dataclass
class Parameter:
    """One entry of the file. `names` has all the names that the entry stands for."""

    names: list[str]
    meaning: str
    property: str = ""
    buses: list[str] = dataclasses.field(default_factory=lambda: list(OVERLAYS))
    by_hand: bool = False
    node: str = "panel"
    vendor: str = ""

    range: list[int | str] | None = None
    values: Any = None
    pattern: list[str] | None = None
    default: int | str | None = None
    needs: str = ""
    excludes: list[str] = dataclasses.field(default_factory=list)
    refuses: dict[str, str] = dataclasses.field(default_factory=dict)

    field: str = ""
    early: bool = False
    setting: bool = False
    prefix: str = ""
    wrap: int = 0
    mainline_range: list[int | str] | None = None

    section: str = ""
    default_text: str = ""
    hex: bool = False

    def __post_init__(self) -> None:
        self.name = self.names[0]
        self.compatibles: dict[str, str] = {}
        if self.vendor:
            self.compatibles = {word: f"{self.vendor},{word}" for word in self.values}
        if self.name == "chip":
            self.compatibles = {chip["name"]: chips.compatible(chip) for chip in chips.read()}
            self.values = list(self.compatibles)

    def is_flag(self) -> bool:
        return not (self.range or self.values or self.pattern)

    def words(self) -> list[str]:
        """Return its values if they are words, and not numbers or an expression."""
        if isinstance(self.values, (list, dict)):
            return [value for value in self.values if isinstance(value, str)]
        return []

    def spell(self, value: int | str) -> str:
        return f"{value:#x}" if self.hex and value else str(value)

    def has_derived_default(self) -> bool:
        return isinstance(self.default, str) and not self.words()


@functools.cache
def read() -> list[Parameter]:
    entries = tomllib.loads((TOP / SOURCE).read_text())["parameter"]
    for entry in entries:
        name = entry.pop("name")
        entry["names"] = name if isinstance(name, list) else [name]
    return [Parameter(**entry) for entry in entries]


def by_name(name: str) -> Parameter:
    found, = [parameter for parameter in read() if parameter.name == name]
    return found


def default_in_overlay(parameter: Parameter, name: str, bus: str) -> str:
    """Return what the overlay has in the place that the parameter would write to, or ''."""
    overlay = devicetree.Overlay(build.overlay(OVERLAYS[bus]).read_bytes())
    phandle, target = overlay.parameters[name][:4], overlay.parameters[name][4:].decode("latin-1")
    found = re.match(r"(compatible)\{|([\w,-]+):(\d+)", target)
    if not found:
        return ""
    node, = overlay.root.with_phandle(phandle)
    if found[1]:
        words = {compatible: word for word, compatible in parameter.compatibles.items()}
        return words[devicetree.text_of(node.properties["compatible"])]
    # A pin in a dormant fragment is not connected unless the parameter is given.
    if found[2] not in node.properties or (node.name == "__dormant__" and name.endswith("_pin")):
        return ""
    return parameter.spell(node.cell(found[2], int(found[3])))


@functools.cache
def defaults(bus: str) -> dict[str, str]:
    """Return the defaults that are always the same, as they would be typed."""
    found = {}
    for parameter in read():
        if bus not in parameter.buses or parameter.has_derived_default():
            continue
        for name in parameter.names:
            if parameter.default is not None:
                found[name] = str(parameter.default)
            elif text := default_in_overlay(parameter, name, bus):
                found[name] = text
    return found
