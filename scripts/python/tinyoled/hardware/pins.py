# SPDX-License-Identifier: GPL-2.0-only
"""
Finds the pins and chip selects that both a panel and something else in config.txt want.

The kernel gives a GPIO to one driver, a pin's function to one controller, and a chip select to
one device. So two wishes of the same kind are certain to fail. Where the kinds differ, both
drivers may start, and what happens then depends on what is really connected.
"""

from __future__ import annotations

from typing import Iterator, NamedTuple

from ..config_txt.config_txt import Overlay
from ..parameters import parameters, tables
from . import other_overlays
from .buses import SPI_BUSES, Buses

PIN_PARAMETERS = {each.name for each in tables.PARAMETERS if each.name.endswith("_pin")}

# The GPIOs to suggest, with those first that no bus has.
SPARE_PINS = (22, 23, 27, 26, 17, 24, 25, 5, 6, 16, 12, 13, 4)

GPIO, FUNCTION, PERHAPS, SELECT = "gpio", "function", "perhaps", "select"


class Use(NamedTuple):
    """One wish for a GPIO number, or for a chip select such as spi0.1."""

    pin: int | str
    kind: str
    what: str  # completes "which is already ..."
    group: str = ""  # uses in the same group can share the pin
    parameter: str = ""  # moves it to another pin
    overlay: Overlay | None = None


class Clash(NamedTuple):
    is_certain: bool
    message: str


def control_pins(panel: Overlay) -> dict[str, int]:
    """
    Return the GPIOs that a panel uses beside its I2C or SPI bus, by the name of their parameter.
    """
    defaults = tables.DEFAULTS.get(panel.name.rpartition("-")[2], {})
    # Of two pins that clash, the later one is asked to move. That should be the reset pin.
    names = sorted(defaults, key=lambda name: name == "reset_pin")
    params = {**{name: defaults[name] for name in names}, **panel.params}
    pins = {name: text for name, text in params.items() if name in PIN_PARAMETERS}
    if "enable_pin" in pins:
        pins.pop("wr_pin", None)
    for flag, name in ("three_wire", "dc_pin"), ("no_reset", "reset_pin"):
        if parameters.is_on(panel.params, flag):
            pins.pop(name, None)
    return {name: parameters.parse_number(text) for name, text in pins.items()}


def uses_of_bus(buses: Buses, bus: str) -> list[Use]:
    if bus not in SPI_BUSES:
        kind = FUNCTION if bus in buses.i2c else GPIO
        name = "i2c_gpio" if bus == "/i2c@0" else bus
        return [Use(pin, kind, f"a pin of {name}", name) for pin in buses.i2c_pins(bus)]

    pins, name = SPI_BUSES[bus], "SPI" if bus == "spi0" else bus
    return [Use(pins.data, FUNCTION, f"{name}'s data pin", bus),
            Use(pins.clock, FUNCTION, f"{name}'s clock pin", bus),
            *(Use(pin, GPIO, f"{name}'s chip select {cs}", bus)
              for cs, pin in enumerate(buses.select_pins(bus)))]


def uses_of_panel(buses: Buses, panel: Overlay, description: str) -> Iterator[Use]:
    """`description` is a pattern for the name of a parameter. The driver can share two lines."""
    location = panel.location
    yield from uses_of_bus(buses, location.bus)
    if location.is_spi:
        yield Use(location.fixed_name(), SELECT, f"used by {panel.title}")
    for name, pin in control_pins(panel).items():
        can_share = name == "reset_pin" or (name == "dc_pin" and location.is_spi)
        yield Use(pin, GPIO, description.format(name), name * can_share, name)


def uses_from_table(buses: Buses, overlay: Overlay, needs: other_overlays.Needs) -> Iterator[Use]:
    for kind, words in (GPIO, needs.gpios), (FUNCTION, needs.functions), (PERHAPS, needs.perhaps):
        for name, _, default in (word.rpartition("=") for word in words.split()):
            if (pin := parameters.parse_number(overlay.params.get(name, default))) >= 0:
                what = f"the {name} of" if name else "a pin of"
                yield Use(pin, kind, f"{what} {overlay.title}", parameter=name)

    yield from uses_of_bus(buses, needs.bus)
    for select in other_overlays.chip_selects(overlay, needs):
        yield Use(select, SELECT, f"used by {overlay.title}")
        if (bus := select.partition(".")[0]) in SPI_BUSES:
            yield from uses_of_bus(buses, bus)
            yield Use(SPI_BUSES[bus].data_in, PERHAPS, f"the data pin of {overlay.title}", bus)


def uses_of_others(buses: Buses) -> Iterator[Use]:
    for overlay in buses.overlays:
        if overlay.is_panel():
            uses = uses_of_panel(buses, overlay, f"the {{}} of the other panel, {overlay.title}")
        elif needs := other_overlays.needs_of(overlay, buses.family):
            uses = uses_from_table(buses, overlay, needs)
        else:
            uses = iter(uses_of_bus(buses, buses.created_by(overlay)))
        yield from (use._replace(overlay=overlay) for use in uses)


def advice_on_select(buses: Buses, panel: Overlay, taken: set[int | str]) -> str:
    bus = panel.location.bus
    for cs, pin in enumerate(buses.select_pins(bus)):
        if f"{bus}.{cs}" not in taken:
            return f"connect CS to GPIO {pin} and set cs={cs}"
    return f"connect the panel to the other SPI bus and set {'spi1' if bus == 'spi0' else 'spi0'}"


def describe(buses: Buses, panel: Overlay, ours: Use, theirs: Use, word: str,
             taken: set[int | str]) -> str:
    """Name the clash, and the parameter that avoids it. A suggested pin is added to `taken`."""
    if ours.kind == SELECT:
        return (f"chip select {panel.location.address} of {panel.location.bus} is {word} "
                f"{theirs.what}; {advice_on_select(buses, panel, taken)}")

    if ours.parameter:
        spare = next((pin for pin in SPARE_PINS if pin not in taken), "")
        taken.add(spare)
        clash = f"{ours.parameter} is {ours.pin}, which is {word} {theirs.what}"
        if not spare:
            return clash
        return f"{clash}; connect that wire to GPIO {spare} and set {ours.parameter}={spare}"

    bus = panel.location.bus
    other_bus = {"spi0": "spi1", "spi1": "spi0"}.get(bus, "i2c_gpio")
    if bus == "i2c_gpio" or bus in buses.gpio_buses:
        fix = "give dtoverlay=i2c-gpio other pins with i2c_gpio_sda and i2c_gpio_scl"
    else:
        fix = f"connect the panel to another bus and set {other_bus}"
    if theirs.parameter:
        fix = f"change {theirs.parameter} on that line, or {fix}"
    return f"GPIO {ours.pin} is {ours.what}, and {word} {theirs.what}; {fix}"


def clashes(buses: Buses, panel: Overlay) -> Iterator[Clash]:
    """Yield each clash of a panel with itself, or with the overlays in `buses`."""
    own, others = list(uses_of_panel(buses, panel, "{}")), list(uses_of_others(buses))
    taken = {use.pin for use in (*own, *others)}
    reported = set()
    for index, ours in enumerate(own):
        for theirs in (*own[:index], *others):
            if ours.pin != theirs.pin or (ours.group and ours.group == theirs.group):
                continue
            other = theirs.overlay or panel
            is_certain = not other.is_conditional and (other.is_panel() or ours.kind == theirs.kind)
            # A bus that clashes does so with several pins, but one message is enough.
            if (subject := (ours.parameter or ours.group, is_certain)) not in reported:
                reported.add(subject)
                yield Clash(is_certain, describe(buses, panel, ours, theirs,
                                                 "already" if is_certain else "also", taken))
