# SPDX-License-Identifier: GPL-2.0-only
"""Checks overlay parameters against what the driver accepts, so a mistake shows before a reboot."""

from __future__ import annotations

import re
from typing import NamedTuple, Sequence, Union

from ..problem import Problem
from . import spelling
from .normalize import Params, check_no_contradiction, normalize_params, to_words

Allowed = Union[Sequence[int], Sequence[str]]

FLAG = ("on", "off")
SWITCH = {"on": 1, "yes": 1, "true": 1, "off": 0, "no": 0, "false": 0}

# The overlay for each kind of bus. I2C is the default, and one of BUS_WORDS chooses another.
OVERLAYS = {"i2c": "tinyoled", "spi": "tinyoled-spi", "parallel": "tinyoled-parallel"}
KINDS = {overlay: kind for kind, overlay in OVERLAYS.items()}
BUS_WORDS = ("spi", "parallel")
BUS_HINTS = {"i2c": "I2C only", "spi": "SPI: add spi=on",
             "parallel": "the parallel bus: add parallel=on"}

PARALLEL_PINS = [*(f"d{bit}_pin" for bit in range(8)), "dc_pin", "wr_pin", "rd_pin", "enable_pin",
                 "rw_pin", "cs_pin"]
I2C_BUSES = [*(f"i2c{number}" for number in range(7)), "i2c_gpio"]
# At most one parameter of each group may be set.
EXCLUSIVE = [["com_seq", "com_alt"], [*I2C_BUSES, "i2c_path"], ["column_scroll", "no_remap"],
             ["column_scroll", "page_mode"]]
PATH = ("a path in the device tree",)
LABEL = ("a letter and up to 15 more letters, digits, - or _",)
PATTERNS: dict[Allowed, str] = {PATH: r"[\w-]*(/[\w@.+-]+)+",
                                LABEL: r"(?!parallel$)[a-z][a-z0-9_-]{0,15}"}
# The multiplexers that the overlay can describe, and how many channels each has.
MULTIPLEXERS = {"pca9542": 2, "pca9545": 4, "pca9546": 4, "pca9548": 8}
DIRECTIONS = ["none", "left", "right", "up", "up-left", "up-right", "down", "down-left",
              "down-right"]


class Chip(NamedTuple):
    """The values that a chip allows. An empty sequence means that it lacks the feature."""

    columns: int
    vcomh: Sequence[int]
    iref: Sequence[int]
    pump: Sequence[int]
    intervals: Sequence[int]


CHIPS = {
    "ssd1306": Chip(128, (0, 32, 48), (0, 150, 240), (7500,), (2, 3, 4, 5, 25, 64, 128, 256)),
    "ssd1315": Chip(128, (0, 16, 32, 48), (0, 150, 240), (7500, 8500, 9000),
                    (2, 3, 4, 5, 6, 32, 64, 128)),
    "ssd1309": Chip(128, (0, 52, 60), (), (), (1, 2, 3, 4, 5, 64, 128, 256)),
    "ssd1305": Chip(132, (0, 52, 60), (), (), (2, 3, 4, 6, 32, 64, 128)),
    "sh1106": Chip(132, range(256), (), (6400, 7400, 8000, 9000), ()),
    "sh1107": Chip(128, range(256), (), (), ()),
}


def parse_number(text: str) -> int:
    """Parse a number or a word such as 'on' as the firmware does, but without octal. Else -1."""
    if re.fullmatch("0|[1-9][0-9]*|0[xX][0-9a-fA-F]+", text):
        return int(text, 0)
    return SWITCH.get(text, -1)


def is_on(params: Params, flag: str) -> bool:
    return parse_number(params.get(flag, "off")) > 0


def is_bus(name: str) -> bool:
    return bool(re.fullmatch(r"i2c(\d+|_gpio|_path)", name))


def bus_of(params: Params) -> str:
    """Return the name or the path of the I2C bus that the parameters choose."""
    return params.get("i2c_path", [*filter(is_bus, params), "i2c1"][0])


def wiring_limits(name: str, columns: int, width: int, height: int) -> dict[str, Allowed]:
    """
    Return the allowed values of the parameters that place the panel on the chip's RAM and pins.
    """
    flags = ["com_seq", "com_alt", "com_lrremap", "no_remap"]
    if name == "sh1107":
        return {"height": range(1, 129), "col_offset": range(128), "com_offset": range(128),
                "page_offset": range(min(128 - max(width, height), 63) // 8 + 1),
                **dict.fromkeys(flags, ())}
    return {"height": range(1, 65), "col_offset": range(columns - width + 1),
            "com_offset": range(64), "page_offset": range((64 - height) // 8 + 1),
            **dict.fromkeys(flags, FLAG)}


def limits(kind: str, params: Params, real_chip: str = "") -> dict[str, Allowed]:
    """
    Return the allowed values of each parameter of one kind of overlay.

    Some limits depend on other parameters, but only on those that come earlier in the result.
    `real_chip` gives the limits for a panel whose chip is not the one that the parameters name.
    """
    def value(name: str, default: int = 0) -> int:
        return parse_number(params.get(name, str(default)))

    name = params.get("chip", "ssd1306")
    chip = CHIPS.get(name, CHIPS["ssd1306"])
    if real_chip:
        chip = CHIPS[real_chip]._replace(intervals=chip.intervals)
    height = value("height", 64)
    rows, last_page = max(height, 16), (height - 1) // 8
    upright = ("left", "right") if value("rotate") % 180 else ("up", "down")
    scroll: dict[str, Allowed] = {
        "scroll_direction": [way for way in DIRECTIONS if name != "ssd1306" or way not in upright],
        "scroll_first_page": range(last_page + 1),
        "scroll_last_page": range(value("scroll_first_page"), last_page + 1),
        "scroll_interval": chip.intervals,
        "scroll_step": range(1, rows),
        "scroll_fixed_rows": range(rows - value("scroll_step", 1)),
    }
    buses: dict[str, dict[str, Allowed]] = {
        "i2c": {"address": (0x3c, 0x3d), "speed": range(10000, 1000001), "ignore_nak": FLAG,
                "no_detect": FLAG, **dict.fromkeys(I2C_BUSES, ("on",)), "i2c_path": PATH,
                "mux": tuple(range(0x70, 0x78)), "mux_chip": list(MULTIPLEXERS),
                "channel": range(MULTIPLEXERS.get(params.get("mux_chip", ""), 8))},
        "spi": {"spi1": ("on",), "cs": (0, 1, 2) if "spi1" in params else (0, 1),
                "speed": range(1000, 10000001), "dc_pin": range(54),
                "no_reset": FLAG, "three_wire": () if name == "ssd1305" else FLAG},
        "parallel": {**dict.fromkeys(PARALLEL_PINS, range(54)), "no_reset": FLAG},
    }
    panel_limits = wiring_limits(name, chip.columns, value("width", 128), height)
    return {
        "label": LABEL,
        "chip": list(CHIPS), "width": range(1, chip.columns + 1), "height": panel_limits["height"],
        "width_mm": range(1, 1001), "height_mm": range(1, 1001), "rotate": (0, 90, 180, 270),
        **{key: panel_limits[key] for key in ("col_offset", "page_offset", "com_offset")},
        "clock_div": range(1, 17), "clock_freq": range(16), "precharge1": range(1, 16),
        "precharge2": range(1, 16), "vcomh": chip.vcomh, "iref": chip.iref, "pump": chip.pump,
        "brightness": range(256), "depth": (1, 16, 32), "fb": range(32),
        "refresh_ms": range(3600001),
        "max_transfer": range(1, 1057), "reset_pin": range(54), "invert": (0, 1), "all_on": (0, 1),
        "conversion": ("brightest", "luminance", "ordered", "diffusion"),
        "threshold": range(1, 256), "gather_ms": range(1001), "chain_writes": (0, 1),
        **dict.fromkeys(["idle_dim", "idle_off", "shift_interval"], range(86401)),
        "mirror_x": FLAG, "mirror_y": FLAG, **panel_limits,
        **dict.fromkeys(["external_vcc", "no_hw_scroll", "page_mode", "desktop", "keep_lit"], FLAG),
        **(scroll if chip.intervals and not value("page_mode") else dict.fromkeys(scroll, ())),
        "column_scroll": FLAG if name in ("ssd1306", "ssd1309", "ssd1315") else (),
        **buses[kind],
    }


def check(name: str, text: str, allowed: Allowed) -> None:
    """Raise Problem, with the allowed values, unless the text is one of them."""
    if allowed in (FLAG, ("on",)):
        fits = {1: "on", 0: "off"}.get(parse_number(text)) in allowed
    elif allowed in (PATH, LABEL):
        fits = bool(re.fullmatch(PATTERNS[allowed], text)) and text not in SWITCH
    elif text in SWITCH:
        fits = allowed == (0, 1)
    else:
        fits = (text if allowed and isinstance(allowed[0], str) else parse_number(text)) in allowed
    if fits:
        return

    spelled = [hex(int(item)) if name in ("address", "mux") else str(item)
               for item in allowed[:16]]
    if isinstance(allowed, range) and allowed:
        spelled = [f"{allowed[0]} to {allowed[-1]}"]
    raise Problem(f"{name} is {text}; allowed: {', '.join(spelled) or 'nothing on this chip'}")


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
    return params.get("chip", "ssd1306") == "ssd1306" and not any(
        is_on(params, name) for name in ("no_detect", "ignore_nak"))


def split_words(words: Sequence[str]) -> Params:
    """Turn ['a=1,b'] or ['a=1', 'b'] into {'a': '1', 'b': 'on'}."""
    pairs = [item.strip().partition("=") for word in words for item in word.split(",")]
    return {name: text if equals else "on" for name, equals, text in pairs if name or equals}


def read_words(words: Sequence[str]) -> Params:
    """Return the parameters that the user has typed, as the firmware spells them."""
    check_no_contradiction(split_words(words))
    return normalize_params(split_words(words))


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
    is_6800 = "enable_pin" in params
    for name in params.keys() & ({"wr_pin", "rd_pin"} if is_6800 else {"rw_pin"}):
        raise Problem(f"{name} is for the {'8080' if is_6800 else '6800'} bus, and enable_pin "
                      "chooses the 6800")


def likely_meant(name: str, kind: str) -> list[str]:
    return spelling.likely_meant(name, [*limits(kind, {}), *BUS_WORDS, *CHIPS])


def unknown_parameter(name: str, kind: str) -> Problem:
    for other in OVERLAYS:
        if name in limits(other, {}):
            return Problem(f"{name} is for {BUS_HINTS[other]}")
    if re.fullmatch(r"spi\d+", name):
        return Problem(f"the SPI bus is {name}; allowed: spi0, spi1")
    near = " or ".join(likely_meant(name, kind))
    return Problem(f"no parameter is called '{name}'" + f"; try {near}" * bool(near))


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
    for group in EXCLUSIVE:
        chosen = [name for name in group if parse_number(params.get(name, "off"))]
        if len(chosen) > 1:
            raise Problem(f"{' and '.join(chosen)} are set; allowed: one")
    check_strobes(params)
    for name in params.keys() & {"mux", "mux_chip"} if "channel" not in params else ():
        raise Problem(f"{name} needs channel, to say which of the multiplexer's the panel is on")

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


def notes_on_dropped(old: Params, new: Params, command: str) -> list[str]:
    """If the new parameters lack old ones, return a note on how `command` brings them back."""
    lost = to_words({name: text for name, text in old.items() if name not in new})
    if not lost:
        return []
    return [f"That drops {', '.join(lost)}. To bring back what you need: "
            f"{command} {' '.join(lost)}"]
