# SPDX-License-Identifier: GPL-2.0-only
"""
Parses and edits the text of a Raspberry Pi's config.txt.

tinyoled's own lines are in a block between the comments BEGIN and END. A line that the block
replaces is commented out with REPLACED. No other byte changes, so every edit can be undone. The
text is decoded as Latin-1 for the same reason.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ..problem import Problem
from . import parameters
from .normalize import Params, normalize_params

LINE_LIMIT = 98
BOM = "\xef\xbb\xbf"
BEGIN = "# tinyoled: begin"
END = "# tinyoled: end"
ADDED_NEWLINE = " (and the line break before 'begin')"
REPLACED = "#tinyoled-replaced# "

# An empty dtoverlay line ends an overlay's parameters, so later dtparam lines go to the board.
END_OF_OVERLAY = "dtoverlay="

# Releases up to 1.1.0 put this in the block. It takes the console from any screen but vc4's.
OLD_RESERVATION = "dtparam=drm_fb0_vc4"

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


def find_block(lines: list[str]) -> slice | None:
    """Return which of the lines are tinyoled's block, or None if there is no block."""
    marks = [index for index, line in enumerate(lines) if line.strip().startswith((BEGIN, END))]
    if not marks:
        return None
    if len(marks) != 2 or BEGIN not in lines[marks[0]] or END not in lines[marks[1]]:
        raise Problem(f"config.txt line {marks[0] + 1}: '{BEGIN}' and '{END}' must come once each, "
                      "in that order")
    return slice(marks[0], marks[1] + 1)


def newline(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\n"


def without_our_changes(text: str) -> str:
    """Return the text as it was before tinyoled changed it."""
    return without_block("".join(line.removeprefix(REPLACED) for line in split_lines(text)))


def with_block_upgraded(text: str) -> str:
    """Return the text with a block from an earlier release brought up to date."""
    lines = split_lines(text)
    if block := find_block(lines):
        lines[block] = [line for line in lines[block] if line.strip() != OLD_RESERVATION]
    return "".join(lines)


def lines_added_by_owner(block: list[str]) -> list[str]:
    """Return any lines that the owner has added at the end of the block."""
    stripped = [line.strip() for line in block]
    return block[stripped.index(END_OF_OVERLAY) + 1:-1] if END_OF_OVERLAY in stripped else []


def without_block(text: str) -> str:
    """Return the text without tinyoled's block. Lines that the owner added to the block stay."""
    lines = split_lines(with_block_upgraded(text))
    block = find_block(lines)
    if not block:
        return "".join(lines)

    before = "".join(lines[:block.start])
    after = "".join(lines_added_by_owner(lines[block]) + lines[block.stop:])
    if not after and ADDED_NEWLINE in lines[block.stop - 1]:
        return before.removesuffix(newline(text))
    # Settings below the block were in its [all] section, so they need one of their own now.
    headings = re.findall(r"^\s*(\[.*?\])", before.removeprefix(BOM), re.M)
    if headings[-1:] not in ([], ["[all]"]) and re.match(r"(\s*#.*\n)*\s*\w", after):
        return before + "[all]" + newline(text) + after
    return before + after


def wrap(overlay: list[str]) -> list[str]:
    """
    Return the lines for an overlay. The firmware cuts long lines off, so dtparam continues them.
    """
    lines = [f"dtoverlay={overlay[0]}"]
    for parameter in overlay[1:]:
        if len(lines[-1]) + 1 + len(parameter) < LINE_LIMIT:
            lines[-1] += f",{parameter}"
        else:
            lines.append(f"dtparam={parameter}")
    return lines


def panels(text: str, model: str) -> list[Overlay]:
    """Return the overlays for an OLED panel that apply to the model."""
    return [overlay for overlay in overlays(text, model) if overlay.applies and overlay.is_panel()]


def with_block(text: str, overlay: list[str], replaced: list[Overlay]) -> str:
    """Append tinyoled's block to a text that has none, and comment out the overlays it replaces."""
    lines = split_lines(text)
    for index in (index for other in replaced for index in other.lines):
        lines[index] = REPLACED + lines[index]

    block = [BEGIN, "[all]", *wrap(overlay), END_OF_OVERLAY, END]
    if text.removeprefix(BOM)[-1:] not in ("", "\n"):
        # The last line has no line break. Note that one is added, so that an undo removes it.
        block = ["", *block[:-1], END + ADDED_NEWLINE]
    return "".join(lines) + "".join(line + newline(text) for line in block)
