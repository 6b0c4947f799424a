# SPDX-License-Identifier: GPL-2.0-only
"""
Parses the text of a Raspberry Pi's config.txt. It is decoded as Latin-1, so that an edit changes
no other byte.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..problem import Problem
from . import parameters
from .normalize import Params, normalize_params

LINE_LIMIT = 98
BOM = "\xef\xbb\xbf"

OUR_OVERLAYS = tuple(parameters.KINDS)
PANEL_OVERLAYS = (*OUR_OVERLAYS, "ssd1306", "ssd1306-spi", "sh1106-spi")

# The parameters with which the fbtft overlay selects one of our chips, and that chip.
FBTFT_CHIPS = {"ssd1305": "ssd1305", "ssd1306": "ssd1306", "sh1106": "sh1106",
               "adafruit13m": "ssd1306"}

# The parameters of Raspberry Pi's own overlays that this package needs to recognise.
STOCK = re.compile("|".join([
    "address|width|height|offset|normal|sequential|remapped|inverted|speed|rotate|fps|debug",
    r"(dc|reset|led)_pin|spi\d-\d|cpha|cpol|buswidth|bgr|gamma|txbuflen", *FBTFT_CHIPS,
    r"bus|i2c_gpio_\w+|pins_\d+_\d+"]))

# The [section] names that apply to each model. The first pattern that matches its name counts.
MODELS = {
    "Pi Zero 2": "pi0 pi0w pi02", "Pi Zero W": "pi0 pi0w", "Pi Zero": "pi0", "Pi 2": "pi2",
    "Pi 3 Model . Plus": "pi3 pi3+", "Pi 3": "pi3", "Pi 400": "pi4 pi400", "Pi 4": "pi4",
    "Pi 500": "pi5 pi500", "Pi 5": "pi5", "Module 0": "pi0 pi0w pi02 cm0",
    "Module 3 Plus": "pi3 pi3+ cm3 cm3+", "Module 3": "pi3 cm3", "Module 4S": "pi4 cm4s",
    "Module 4": "pi4 cm4", "Module 5": "pi5 cm5", "Module": "pi1 cm1", "": "pi1",
}


@dataclass
class Overlay:
    """
    A dtoverlay line, with the dtparam lines that belong to it.

    `applies` says whether its section applies to this Pi. `lines` are the indexes of its lines.
    """

    name: str
    applies: bool = True
    lines: list[int] = field(default_factory=list)
    params: Params = field(default_factory=dict)

    @staticmethod
    def of(words: list[str]) -> Overlay:
        """Make an overlay from its name followed by its parameters."""
        return Overlay(words[0], params=parameters.split_words(words[1:]))

    def is_panel(self) -> bool:
        return self.name in PANEL_OVERLAYS or (
            self.name == "fbtft" and bool(FBTFT_CHIPS.keys() & self.params.keys()))

    def as_setup_params(self) -> Params:
        """Return the parameters with which `tinyoled setup` would write this tinyoled overlay."""
        kind = parameters.KINDS[self.name]
        return {**({kind: "on"} if kind != "i2c" else {}), **normalize_params(self.params)}

    @property
    def location(self) -> tuple[str, int]:
        """The panel's bus, and its address or chip select. Two panels cannot share a location."""
        if self.name == "fbtft":
            bus, cs = [("spi0", "0"), *re.findall(r"(spi\d)-(\d)", " ".join(self.params))][-1]
            return bus, int(cs)
        if self.name.endswith("-parallel"):
            return "parallel", 0
        if self.name.endswith("-spi"):
            return "spi0", parameters.parse_number(self.params.get("cs", "0"))
        params = normalize_params(self.params)
        return parameters.bus_of(params), parameters.parse_number(params.get("address", "0x3c"))


def decode(data: bytes) -> str:
    if b"\0" in data:
        raise Problem("config.txt is saved as UTF-16, or is not text; save it as UTF-8")
    if re.search(b"\r(?!\n|$)", data):
        raise Problem("config.txt has bare CR line ends; save it with LF or CRLF")
    return data.decode("latin-1")


def split_lines(text: str) -> list[str]:
    """
    Split into lines that keep their ends. A byte-order mark is its own line, so it stays first.
    """
    return re.findall(f"\\A{BOM}|[^\n]*\n|[^\n]+", text)


def sections(model: str) -> list[str]:
    """Return the section names that apply to a model. The first is its family, such as pi4."""
    return next(names for key, names in MODELS.items() if re.search(key, model)).split()


def directives(text: str, model: str) -> list[tuple[int, str, str, bool]]:
    """Return each setting's line index, name and value, and whether it applies to the model."""
    found, right_model, enabled = [], True, True
    for index, line in enumerate(split_lines(text)):
        line = line.partition("#")[0].strip()
        if section := re.match(r"\[(.*?)\]", line.lower()):
            if section[1] == "all":
                right_model = enabled = True
            elif re.match("pi|cm", section[1]):
                right_model = section[1] in sections(model)
            elif section[1] in ("none", "tryboot"):
                enabled = False
        elif setting := re.match(r"(\w+)[\s=]+(.*)", line):
            found.append((index, setting[1], setting[2], right_model and enabled))
    return found


def overlays(text: str, model: str) -> list[Overlay]:
    """Return the overlays that apply to the model, and any panel's overlay even if it does not."""
    found: list[Overlay] = []
    current = None
    for index, key, value, applies in directives(text, model):
        if key == "dtoverlay" and (applies or value.startswith(PANEL_OVERLAYS)):
            name, *rest = re.split("[,:]", value, maxsplit=1)
            overlay = Overlay(name.strip(), applies, [index], parameters.split_words(rest))
            found.append(overlay)
            current = overlay if applies else current
        elif key == "dtparam" and applies and current and is_overlay_param(current, value):
            current.lines.append(index)
            current.params.update(parameters.split_words([value]))
    return found


def is_overlay_param(overlay: Overlay, value: str) -> bool:
    """Return whether a dtparam line is for this overlay. If not, it goes to the board."""
    names = parameters.split_words([value]).keys()
    if overlay.name in OUR_OVERLAYS:
        return bool(names & parameters.limits(parameters.KINDS[overlay.name], {}).keys())
    return any(map(STOCK.fullmatch, names))


def panels(text: str, model: str) -> list[Overlay]:
    """Return the overlays for an OLED panel that apply to the model."""
    return [overlay for overlay in overlays(text, model) if overlay.applies and overlay.is_panel()]
