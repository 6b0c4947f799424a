# SPDX-License-Identifier: GPL-2.0-only
"""
Parses the text of a Raspberry Pi's config.txt. It is decoded as Latin-1, so that an edit changes
no other byte.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ..parameters import parameters, tables
from ..parameters.normalize import Params, normalize_params
from ..problem import Problem
from ..system.files import DEVICE_TREE
from .location import Location

LINE_LIMIT = 98
BOM = "\xef\xbb\xbf"

# The key that split_setting() gives to a line such as [pi4].
SECTION = "["
LONG_KEYS = {"device_tree_overlay": "dtoverlay", "device_tree_param": "dtparam"}

OUR_OVERLAYS = tuple(parameters.KINDS)
PANEL_OVERLAYS = (*OUR_OVERLAYS, "ssd1306", "ssd1306-spi", "sh1106-spi")

# The parameters with which the fbtft overlay selects one of our chips, and that chip.
FBTFT_CHIPS = {"ssd1305": "ssd1305", "ssd1306": "ssd1306", "sh1106": "sh1106",
               "adafruit13m": "ssd1306"}

# The parameters of Raspberry Pi's own overlays for these panels.
STOCK = re.compile("|".join([
    "address|width|height|offset|normal|sequential|remapped|inverted|speed|rotate|fps|debug",
    r"(dc|reset|led)_pin|spi\d-\d|cpha|cpol|buswidth|bgr|gamma|txbuflen", *FBTFT_CHIPS]))

# The settings that switch on a part of the Pi, and so use pins as an overlay does.
SWITCHES = ("dtparam", "enable_uart")

# The [section] names that apply to each model. The first pattern that matches its name counts.
MODELS = {
    "Pi Zero 2": "pi0 pi0w pi02", "Pi Zero W": "pi0 pi0w", "Pi Zero": "pi0", "Pi 2": "pi2",
    "Pi 3 Model . Plus": "pi3 pi3+", "Pi 3": "pi3", "Pi 400": "pi4 pi400", "Pi 4": "pi4",
    "Pi 500": "pi5 pi500", "Pi 5": "pi5", "Module 0": "pi0 pi0w pi02 cm0",
    "Module 3 Plus": "pi3 pi3+ cm3 cm3+", "Module 3": "pi3 cm3", "Module 4S": "pi4 cm4s",
    "Module 4": "pi4 cm4", "Module 5": "pi5 cm5", "Module": "pi1 cm1", "": "pi1",
}


class Directive(NamedTuple):
    """A line with a setting. The last two fields are as for an Overlay."""

    line: int
    key: str
    value: str
    applies: bool
    is_conditional: bool


@dataclass
class Overlay:
    """
    A dtoverlay line, with the dtparam lines that belong to it.

    `applies` says whether its section applies to this Pi. `lines` are the indexes of its lines.
    `is_conditional` says that its section also depends on something that only the firmware knows.
    `is_garbled` says that it was meant as a tinyoled line, but the firmware cannot read it so.
    """

    name: str
    applies: bool = True
    lines: list[int] = field(default_factory=list)
    params: Params = field(default_factory=dict)
    is_conditional: bool = False
    is_garbled: bool = False

    @staticmethod
    def of(words: list[str]) -> Overlay:
        """Make an overlay from its name followed by its parameters."""
        return Overlay(words[0], params=parameters.split_words(words[1:]))

    @property
    def title(self) -> str:
        """How a message refers to it."""
        return self.name if self.name.startswith(SWITCHES) else f"dtoverlay={self.name}"

    def number(self, name: str, default: int) -> int:
        return parameters.parse_number(self.params[name]) if name in self.params else default

    def is_panel(self) -> bool:
        return self.name in PANEL_OVERLAYS or (
            self.name == "fbtft" and bool(FBTFT_CHIPS.keys() & self.params.keys()))

    def has_param(self, name: str) -> bool:
        """Return whether the overlay of this panel has a parameter of that name."""
        if self.name in OUR_OVERLAYS:
            return name in parameters.limits(parameters.KINDS[self.name], {})
        return bool(STOCK.fullmatch(name))

    def board_params(self) -> Params:
        """Return those of this panel's parameters that the firmware passes on to the board."""
        # On a tinyoled line, a word such as spi was meant to choose the panel's bus.
        bus_words = tables.OVERLAYS if self.name in OUR_OVERLAYS else ()
        return {name: text for name, text in self.params.items()
                if is_boards_param(name) and not self.has_param(name) and name not in bus_words}

    def as_setup_params(self) -> Params:
        """Return the parameters with which `tinyoled setup` would write this tinyoled overlay."""
        kind, for_board = parameters.KINDS[self.name], self.board_params()
        params = {name: text for name, text in self.params.items() if name not in for_board}
        if kind == "i2c":
            return normalize_params(params)
        return {kind: "on", **normalize_params(params)}

    @property
    def location(self) -> Location:
        if self.name == "fbtft":
            chosen = re.findall(r"(spi\d)-(\d)", " ".join(self.params))
            bus, cs = chosen[-1] if chosen else ("spi0", "0")
            return Location(bus, int(cs))
        if self.name.endswith("-parallel"):
            return Location("parallel", 0)
        if self.name.endswith("-spi"):
            return Location("spi1" if "spi1" in self.params else "spi0", self.number("cs", 0))
        return Location.on_i2c(normalize_params(self.params))


def is_boards_param(name: str) -> bool:
    return (DEVICE_TREE / "__overrides__" / name).exists()


def read_text(path: Path) -> str:
    """Return the text of config.txt or of a file that it includes, or '' if that is missing."""
    data = path.read_bytes() if path.is_file() else b""
    if b"\0" in data:
        raise Problem(f"{path} is saved as UTF-16, or is not text; save it as UTF-8")
    if re.search(b"\r(?!\n|$)", data):
        raise Problem(f"{path} has bare CR line ends; save it with LF or CRLF")
    return data.decode("latin-1")


def split_lines(text: str) -> list[str]:
    """
    Split into lines that keep their ends. A byte-order mark is its own line, so it stays first.
    """
    return re.findall(f"\\A{BOM}|[^\n]*\n|[^\n]+", text)


def sections(model: str) -> list[str]:
    """Return the section names that apply to a model. The first is its family, such as pi4."""
    return next(names for key, names in MODELS.items() if re.search(key, model)).split()


def split_setting(line: str) -> tuple[str, str]:
    """Return a line's key and value, or SECTION and its name. A comment has neither."""
    line = line.partition("#")[0].strip()
    if section := re.match(r"\[(.*?)\]", line):
        return SECTION, section[1]
    if setting := re.match(r"(\w+)[\s=]+(.*)", line):
        return LONG_KEYS.get(setting[1], setting[1]), setting[2]
    return "", ""


def directives(text: str, model: str) -> list[Directive]:
    found, right_model, enabled, is_conditional = [], True, True, False
    for index, (key, value) in enumerate(map(split_setting, split_lines(text))):
        if key == SECTION:
            section = value.lower()
            if section == "all":
                right_model, enabled, is_conditional = True, True, False
            elif re.match("pi|cm", section):
                right_model = section in sections(model)
            elif section in ("none", "tryboot"):
                enabled = False
            else:
                is_conditional = True
        elif key:
            found.append(Directive(index, key, value, right_model and enabled, is_conditional))
    return found


def add_params(overlay: Overlay, text: str) -> None:
    """On a tinyoled line, a space or a semicolon was surely meant as a comma."""
    if overlay.name in OUR_OVERLAYS and re.search(r";|[^,\s]\s+[^,\s]", text):
        overlay.is_garbled = True
        text = re.sub(r"[;\s]+", ",", re.sub(r"\s*=\s*", "=", text))
    overlay.params.update(parameters.split_words([text]))


def read_overlay(value: str) -> Overlay:
    """Read what follows `dtoverlay=` on one line."""
    name, *rest = re.split("[,:]", value, maxsplit=1)
    overlay = Overlay(name.strip())
    if ours := re.match(r"tinyoled(?:[-_](spi|parallel))?(?:\.dtbo)?(?:$|[\s;,:](.*))", value,
                        re.I):
        meant = tables.OVERLAYS[(ours[1] or "i2c").lower()]
        overlay.name, overlay.is_garbled, rest = meant, meant != overlay.name, [ours[2] or ""]
    add_params(overlay, "".join(rest))
    return overlay


def overlays(text: str, model: str) -> list[Overlay]:
    """Return the overlays that apply to the model, and any panel's overlay even if it does not."""
    found: list[Overlay] = []
    current = None
    for line in directives(text, model):
        if line.key == "dtoverlay" and (line.applies or line.value.startswith(PANEL_OVERLAYS)):
            found.append(replace(read_overlay(line.value), applies=line.applies, lines=[line.line],
                                 is_conditional=line.is_conditional))
            current = found[-1] if line.applies else current
        elif line.key == "dtparam" and line.applies and current \
                and is_overlay_param(current, line.value):
            current.lines.append(line.line)
            add_params(current, line.value)
    return found


def is_overlay_param(overlay: Overlay, value: str) -> bool:
    """
    Return whether a dtparam line is for this overlay. If not, it goes to the board.

    Only a panel's lines are ever replaced, so for other overlays a wrong yes does no harm.
    """
    if overlay.name in (*PANEL_OVERLAYS, "fbtft"):
        return any(map(overlay.has_param, parameters.split_words([value])))
    return bool(overlay.name)


def switches(lines: list[Directive]) -> list[Overlay]:
    """Return the SWITCHES that end up on, each as an overlay with a name such as dtparam=spi."""
    last = {}
    for line in lines:
        if line.applies and line.key in SWITCHES:
            settings = {line.key: line.value} if line.key != "dtparam" else {
                f"dtparam={name}": text
                for name, text in parameters.split_words([line.value]).items()}
            last.update({name: (text, line) for name, text in settings.items()})
    return [Overlay(name, is_conditional=line.is_conditional)
            for name, (text, line) in last.items() if parameters.parse_number(text) > 0]


def panels(text: str, model: str) -> list[Overlay]:
    """Return the overlays for an OLED panel that apply to the model."""
    return [overlay for overlay in overlays(text, model) if overlay.applies and overlay.is_panel()]
