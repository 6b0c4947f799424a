# SPDX-License-Identifier: GPL-2.0-only
"""Writes the manual's tables of parameters, settings, chips and boards."""

import re
import textwrap
from typing import Iterable, Iterator

from tinyoled.parameters.boards import BOARDS
from tinyoled.parameters.normalize import to_words
from tinyoled.parameters.parameters import limits

from . import chips, parameters
from .binding import widest
from .chips import Chip
from .expressions import chip_fields
from .output import Output
from .parameters import Parameter

REFERENCE = "docs/reference"
BY_CHIP = "[By chip](chips.md#values-for-each-chip)"


def table(titles: list[str], rows: Iterable[list[str]]) -> str:
    lines = [" | ".join(["", *row, ""]).strip() for row in [titles, *rows]]
    lines.insert(1, "|---" * len(titles) + "|")
    return "\n" + "\n".join(lines).replace("|  |", "| |") + "\n\n"


def listed(words: list[str], conjunction: str) -> str:
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if words[1:] else "".join(words)


def spelled(parameter: Parameter, numbers: range | Iterable[int | str]) -> str:
    if isinstance(numbers, range):
        return f"{parameter.spell(numbers[0])} to {parameter.spell(numbers[-1])}"
    return ", ".join(map(parameter.spell, numbers))


def depends_only_on_chip(parameter: Parameter) -> bool:
    expressions = " ".join(str(each) for each in [*(parameter.range or []), parameter.values])
    others = set(re.findall(r"(?<![\w.])\w+(?![\w.])", expressions))
    return bool(chip_fields(expressions)) and not others & {each.name for each in parameters.read()}


def values(parameter: Parameter) -> str:
    if parameter.is_flag() and parameter.setting:
        return "0, 1"
    if parameter.is_flag() or parameter.values == ["on"]:
        return "Flag"
    if parameter.pattern:
        return parameter.pattern[1].capitalize().replace("_", "`_`").replace(" - ", " `-` ")
    if parameter.words():
        return ", ".join(f"`{word}`" for word in parameter.words())
    if depends_only_on_chip(parameter):
        return BY_CHIP
    text = spelled(parameter, widest(parameter))
    return f"{text} at most" if isinstance((parameter.range or [0])[-1], str) else text


def default(parameter: Parameter, section: str) -> str:
    """A section that is named after a bus gives the default of that bus's overlay."""
    if parameter.default_text:
        return parameter.default_text
    found = parameters.defaults(section if section in parameter.buses else parameter.buses[0])
    text = ", ".join(found[name] for name in parameter.names if name in found)
    return "None" if not text and parameter.name.endswith("_pin") else text


def sections(parameter: Parameter) -> list[str]:
    return [parameter.section] if parameter.setting else parameter.section.split()


def parameter_tables() -> Iterator[Output]:
    for section in dict.fromkeys(name for each in parameters.read() for name in sections(each)):
        members = [each for each in parameters.read() if section in sections(each)]
        rows = [[", ".join(f"`{name}`" for name in each.names), values(each),
                 default(each, section), each.meaning] for each in members]
        if members[0].setting:
            yield Output(f"{REFERENCE}/sysfs.md",
                         table(["File", "Values", "Default", "Meaning"], rows), section)
            continue
        for row, each in zip(rows, members):
            row.append(f"`{each.property}`" if each.property else "")
        titles = ["Parameter", "Values", "Default", "Meaning", "Property"]
        yield Output(f"{REFERENCE}/parameters.md", table(titles, rows), section)


def abilities(chip: Chip) -> list[str]:
    answers = [chip["three_wire"], chip["marquee.intervals"], chip["column_scroll"],
               chip["chains_proved"], chips.can_be_emulated(chip)]
    usual = [parameters.by_name(name).default for name in ("width", "height")]
    sizes = ", ".join(dict.fromkeys(f"{wide}x{high}" for wide, high in [usual, *chip["sizes"]]))
    return [f"`{chip['name']}`", sizes, f"{chip['max_spi_hz'] / 1e6:g} MHz",
            *("yes" if answer else "no" for answer in answers)]


def values_for_each_chip() -> str:
    columns = [parameter for parameter in parameters.read() if depends_only_on_chip(parameter)]
    rows = []
    for chip in chips.read():
        allowed = limits("i2c", {"chip": chip["name"]})
        rows.append([f"`{chip['name']}`"])
        for parameter in columns:
            numbers = allowed[parameter.name]
            assert isinstance(numbers, (range, tuple))
            rows[-1].append(spelled(parameter, numbers) or "None")
    return table(["Chip", *(f"`{parameter.name}`" for parameter in columns)], rows)


def outputs() -> Iterator[Output]:
    yield from parameter_tables()
    titles = ["Chip", "Known sizes", "Fastest SPI", "`three_wire`", "Continuous scrolling",
              "`column_scroll`", "`chain_writes` by default", "`tinyoled run`"]
    yield Output(f"{REFERENCE}/chips.md", table(titles, map(abilities, chips.read())), "abilities")
    yield Output(f"{REFERENCE}/chips.md", values_for_each_chip(), "values")
    yield Output(f"{REFERENCE}/boards.md", table(["Board", "Name", "Parameters"], (
        [board.title, f"`{name}`", f"`{' '.join(to_words(board.params))}`"]
        for name, board in BOARDS.items())), "boards")
    yield Output(f"{REFERENCE}/boards.md", table(["Board", "Buttons, and their GPIO numbers"], (
        [f"`{name}`", ", ".join(f"`{button}` {pin}" for button, pin in board.buttons.items())]
        for name, board in BOARDS.items() if board.buttons)), "buttons")
    names = listed([chip["name"].upper() for chip in chips.read()], "and")
    yield Output("README.md", textwrap.fill(f"It supports the {names} chips.", 100) + "\n", "chips")
