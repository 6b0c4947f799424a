# SPDX-License-Identifier: GPL-2.0-only
"""Checks overlay parameters against what the driver accepts, so a mistake shows before a reboot."""

from __future__ import annotations

import re
from typing import Sequence

from ..problem import Problem
from . import spelling, tables
from .allowed import FLAG, Allowed, Pattern
from .boards import BOARDS
from .normalize import Params, board_named, check_no_contradiction, normalize_params, to_words
from .tables import CHIPS, DEFAULTS, OVERLAYS

SWITCH = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}

# The bus is I2C, unless one of BUS_WORDS chooses another.
KINDS = {overlay: kind for kind, overlay in OVERLAYS.items()}
BUS_WORDS = ("spi", "parallel")
BUS_HINTS = {"i2c": "I2C only", "spi": "SPI: add spi=on",
             "parallel": "the parallel bus: add parallel=on"}


def parse_number(text: str) -> int:
    """Parse a number or a word such as 'on' as the firmware does, but without octal. Else -1."""
    if re.fullmatch("0|[1-9][0-9]*|0[xX][0-9a-fA-F]+", text):
        return int(text, 0)
    return SWITCH.get(text, -1)


def is_on(params: Params, flag: str) -> bool:
    return parse_number(params.get(flag, "off")) > 0


def is_bus(name: str) -> bool:
    return bool(re.fullmatch(r"i2c(\d+|_gpio|_path)", name))


def is_place(name: str) -> bool:
    """Return whether a parameter says where on the board a panel is, apart from its address."""
    return is_bus(name) or name in (*OVERLAYS, "spi1", "cs", "mux", "channel")


def bus_of(params: Params) -> str:
    """Return the name or the path of the I2C bus that the parameters choose."""
    return params.get("i2c_path", next(filter(is_bus, params), "i2c1"))


def named_chip(params: Params) -> tables.Chip:
    """An unknown name has the default's limits, until the name itself is refused."""
    return CHIPS.get(params.get("chip", ""), CHIPS[DEFAULTS["i2c"]["chip"]])


def limits(kind: str, params: Params, detected_chip: str = "") -> dict[str, Allowed]:
    """
    Return the allowed values of each parameter of one kind of overlay.

    As in the driver, a limit depends on the parameters before it, and on the defaults of those
    after it. A detected chip has its own limits, apart from those of the settings.
    """
    named = named_chip(params)
    table: dict[str, Allowed] = {}

    def value(name: str) -> int:
        if name in table and name in params:
            text = params[name]
        elif name in tables.DERIVED_DEFAULTS:
            return tables.DERIVED_DEFAULTS[name](named, value)
        else:
            text = DEFAULTS[kind].get(name, "off")
        return tables.NUMBERED.get(name, {}).get(text, parse_number(text))

    for parameter in tables.PARAMETERS:
        if kind not in parameter.buses:
            continue
        chip = CHIPS[detected_chip] if detected_chip and not parameter.is_setting else named
        exists = parameter.exists(chip, value)
        table[parameter.name] = parameter.allowed(chip, value) if exists else ()
    return table


def is_allowed(text: str, allowed: Allowed) -> bool:
    if isinstance(allowed, Pattern):
        return bool(re.fullmatch(allowed.expression, text)) and text not in SWITCH
    if allowed in (FLAG, ("on",)):
        return {1: "on", 0: "off"}.get(parse_number(text)) in allowed
    if text in SWITCH:
        return allowed == (0, 1)
    if allowed and isinstance(allowed[0], str):
        return text in allowed
    return parse_number(text) in allowed


def check(name: str, text: str, allowed: Allowed) -> None:
    """Raise Problem, with the allowed values, unless the text is one of them."""
    if is_allowed(text, allowed):
        return
    if not allowed:
        spelled = "nothing on this chip"
    elif isinstance(allowed, Pattern):
        spelled = allowed.meaning
    elif isinstance(allowed, range):
        spelled = f"{allowed[0]} to {allowed[-1]}"
    elif name in tables.IN_HEXADECIMAL:
        spelled = ", ".join(f"{item:#x}" for item in allowed)
    else:
        spelled = ", ".join(map(str, allowed))
    raise Problem(f"{name} is {text}; allowed: {spelled}")


def first_invalid(names: list[str], params: Params,
                  table: dict[str, Allowed]) -> tuple[int, Problem | None]:
    """Return how many parameters are valid before the first bad one, and the error for that one."""
    for index, name in enumerate(names):
        try:
            check(name, params[name], table[name])
        except Problem as error:
            return index, error
    return len(names), None


def may_be_sh1106(params: Params) -> bool:
    """Return whether the driver will test this I2C panel for an SH1106, which has other limits."""
    return named_chip(params).may_be_sh1106 and not any(
        is_on(params, name) for name in ("no_detect", "ignore_nak"))


def split_words(words: Sequence[str]) -> Params:
    """Turn ['a=1,b'] or ['a=1', 'b'] into {'a': '1', 'b': 'on'}."""
    pairs = [item.strip().partition("=") for word in words for item in word.split(",")]
    return {name: text if equals else "on" for name, equals, text in pairs if name or equals}


def read_words(words: Sequence[str]) -> Params:
    """Return the parameters that the user has typed, as the firmware spells them."""
    check_no_contradiction(split_words(words))
    return normalize_params(split_words(words))


def read_changes(words: Sequence[str]) -> Params:
    """Return what the user has typed to change some parameters and keep the others."""
    if any(map(board_named, split_words(words))):
        raise Problem("a board's name replaces all parameters, so it needs: "
                      f"sudo tinyoled setup {' '.join(words)}")
    return read_words(words)


def pop_bus_kind(params: Params) -> str:
    """Remove the word that chooses the bus from the parameters, and return that kind of bus."""
    for word in params.keys() & OVERLAYS:
        check(word, params[word], FLAG)
    chosen = [word for word in OVERLAYS if parse_number(params.pop(word, "off"))]
    if len(chosen) > 1:
        raise Problem(f"{' and '.join(chosen)} are set; allowed: one")
    return chosen[0] if chosen else "i2c"


def check_strobes(params: Params) -> None:
    """Raise Problem if the pins of the 8080 and the 6800 parallel buses are mixed."""
    if "enable_pin" in params:
        other_bus, its_pins = "8080", ["wr_pin", "rd_pin"]
    else:
        other_bus, its_pins = "6800", ["rw_pin"]
    for name in its_pins:
        if name in params:
            raise Problem(f"{name} is for the {other_bus} bus, and enable_pin chooses the 6800")


def likely_meant(name: str, kind: str) -> list[str]:
    return spelling.likely_meant(name, [*limits(kind, {}), *BUS_WORDS, *CHIPS])


def unknown_parameter(name: str, kind: str) -> Problem:
    for other in OVERLAYS:
        if name in limits(other, {}):
            return Problem(f"{name} is for {BUS_HINTS[other]}")
    if re.fullmatch(r"spi\d+", name):
        return Problem(f"the SPI bus is {name}; allowed: spi0, spi1")
    if any(board.split("-")[0] == name.split("_")[0] for board in BOARDS):
        return Problem(f"no board is called '{name.replace('_', '-')}'; 'tinyoled setup --list' "
                       "names those that are known")
    near = " or ".join(likely_meant(name, kind))
    hint = f"; try {near}" if near else ""
    return Problem(f"no parameter is called '{name}'{hint}")


def parse(words: Sequence[str]) -> list[str]:
    """Check what the user typed. Return the overlay's name, followed by its parameters."""
    params = read_words(words)
    kind = pop_bus_kind(params)
    table = limits(kind, params)

    for name in params:
        if name not in table:
            raise unknown_parameter(name, kind)
    names = [name for name in table if name in params]
    errors = [first_invalid(names, params, table)]
    if kind == "i2c" and may_be_sh1106(params):
        errors.append(first_invalid(names, params, limits(kind, params, "sh1106")))
    # The parameters need to suit only one chip. If they suit neither, report the closer match.
    _, error = max(errors, key=lambda found: found[0])
    if error:
        raise error
    for group in *tables.EXCLUSIVE, filter(is_bus, table):
        chosen = [name for name in group if parse_number(params.get(name, "off"))]
        if len(chosen) > 1:
            raise Problem(f"{' and '.join(chosen)} are set; allowed: one")
    check_strobes(params)
    for name in "mux", "mux_chip":
        if name in params and "channel" not in params:
            raise Problem(f"{name} needs channel, to say which of the multiplexer's the panel "
                          "is on")

    return [OVERLAYS[kind], *to_words({name: params[name] for name in names})]


def with_changes(params: Params, changes: Params) -> Params:
    """
    Return the parameters after `tinyoled set`.

    A change with an empty value removes its parameter. A change that picks one of several
    alternatives, such as a bus, removes the others.
    """
    def choice(name: str) -> str:
        alternatives = {"com_alt": "com_seq", **dict.fromkeys(["i2c", "spi1", "parallel"], "spi")}
        return "bus" if is_bus(name) else alternatives.get(name, name)

    for name in changes:
        if not (changes[name] or name in params):
            raise Problem(f"{name} is not set, so it cannot be dropped")

    chosen = {choice(name) for name, text in changes.items() if text and parse_number(text)}
    kept = {name: text for name, text in params.items() if choice(name) not in chosen}
    return {name: text for name, text in {**kept, **changes}.items()
            if text or name not in changes}


def difference(old: Params, new: Params) -> Params:
    """Return the changes that turn `old` into `new`, as with_changes() takes them."""
    return {name: new.get(name, "") for name in {**new, **old} if old.get(name) != new.get(name)}


def notes_on_dropped(old: Params, new: Params, command: str) -> list[str]:
    """If the new parameters lack old ones, return a note on how `command` brings them back."""
    lost = to_words({name: text for name, text in old.items() if name not in new})
    if not lost:
        return []
    return [f"That drops {', '.join(lost)}. To bring back what you need: "
            f"{command} {' '.join(lost)}"]
