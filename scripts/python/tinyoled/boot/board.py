# SPDX-License-Identifier: GPL-2.0-only
"""Checks a panel's bus and pins against the model of Raspberry Pi and the rest of config.txt."""

from __future__ import annotations

import re

from ..problem import Problem
from ..system.files import DEVICE_TREE
from . import config_txt, parameters
from .config_txt import Overlay
from .normalize import Params

# The I2C buses of each family of Pi, with their default GPIOs. EARLY_BUSES is for a Pi 0 to 3.
EARLY_BUSES: dict[str, tuple[int, ...]] = {"i2c0": (0, 1), "i2c1": (2, 3), "i2c2": ()}
BUSES = {
    "pi4": {"i2c0": (0, 1), "i2c1": (2, 3), "i2c3": (4, 5), "i2c4": (8, 9), "i2c5": (12, 13),
            "i2c6": (22, 23)},
    "pi5": {"i2c0": (0, 1), "i2c1": (2, 3), "i2c2": (4, 5), "i2c3": (6, 7)},
}
SPI_PINS = {10: "SPI's data pin", 11: "SPI's clock pin"}
CHIP_SELECTS = (8, 7)
DEFAULT_PINS = {
    "spi": {"dc_pin": "24", "reset_pin": "25"},
    "parallel": {**dict(zip(parameters.PARALLEL_PINS, "5 6 12 13 16 19 20 21 24 23".split())),
                 "reset_pin": "25"},
}


def gpio_bus_path(overlay: Overlay) -> str:
    """Return the device tree path of the bus that an i2c-gpio overlay creates."""
    return f"/i2c@{parameters.parse_number(overlay.params.get('bus', '0')):x}"


def control_pins(panel: Overlay) -> dict[str, int]:
    """
    Return the GPIOs that a panel uses beside its I2C or SPI bus, by the name of their parameter.
    """
    pins = {**DEFAULT_PINS.get(panel.name.rpartition("-")[2], {}),
            **{name: text for name, text in panel.params.items()
               if name in ("reset_pin", *parameters.PARALLEL_PINS)}}
    if "enable_pin" in pins:
        pins.pop("wr_pin", None)
    for flag, name in ("three_wire", "dc_pin"), ("no_reset", "reset_pin"):
        if parameters.is_on(panel.params, flag):
            pins.pop(name, None)
    return {name: parameters.parse_number(text) for name, text in pins.items()}


class Board:
    """A model of Raspberry Pi, with the overlays that apply to it beside the panel's."""

    def __init__(self, model: str, overlays: list[Overlay]) -> None:
        self.model = model
        self.family = config_txt.sections(model)[0]
        self.buses = BUSES.get(self.family, EARLY_BUSES)
        self.overlays = overlays
        self.gpio_buses = {gpio_bus_path(overlay): overlay for overlay in overlays
                           if overlay.name == "i2c-gpio"}

    def with_bus_path(self, params: Params) -> Params:
        """
        Return the parameters, with i2c_path in place of the name of a numbered i2c-gpio bus.

        Such a bus has no alias in the device tree, so the overlay can only find it by its path.
        """
        bus = parameters.bus_of(params)
        paths = list(self.gpio_buses) if bus == "i2c_gpio" else [
            path for path in self.gpio_buses if bus == f"i2c{int(path[5:], 16)}" != "i2c0"]
        if not paths or bus not in params or paths[0] == "/i2c@0":
            return params
        return parameters.with_changes(params, {"i2c_path": paths[0]})

    def bus_pins(self, bus: str) -> tuple[int, ...]:
        """Return the GPIOs of an I2C bus."""
        if software := self.gpio_buses.get("/i2c@0" if bus == "i2c_gpio" else bus):
            return (parameters.parse_number(software.params.get("i2c_gpio_sda", "23")),
                    parameters.parse_number(software.params.get("i2c_gpio_scl", "24")))
        for overlay in self.overlays:
            chosen = re.search(r"pins_(\d+)_(\d+)", " ".join(overlay.params))
            if chosen and overlay.name.removesuffix("-pi5") == bus:
                return int(chosen[1]), int(chosen[2])
        return self.buses.get(bus, ())

    def check_bus(self, bus: str) -> None:
        if bus == "i2c_gpio" and "/i2c@0" not in self.gpio_buses:
            raise Problem("i2c_gpio needs a line dtoverlay=i2c-gpio in config.txt; add that first")
        if bus.startswith("/"):
            if bus not in self.gpio_buses and not (DEVICE_TREE / bus[1:]).is_dir():
                raise Problem(f"i2c_path is {bus}; allowed: a bus in the device tree")
        elif bus not in ("spi0", "parallel", "i2c_gpio", *self.buses) \
                and not (DEVICE_TREE / "aliases" / bus).exists():
            raise Problem(f"the {self.model} has no {bus}; it has {', '.join(self.buses)}, and "
                          "dtoverlay=i2c-gpio makes one on any two pins")

    def pins_used_by_bus(self, panel: Overlay) -> dict[int, str]:
        """Return the GPIOs of a panel's bus, each with a description for an error message."""
        bus, address = panel.location
        if bus != "spi0":
            return {pin: f"a pin of {bus}" for pin in self.bus_pins(bus)}
        # The SPI controller claims both chip selects, unless an overlay frees the other one.
        freed = any(re.fullmatch(r"spi0-\dcs", overlay.name) for overlay in self.overlays)
        return {**SPI_PINS, **{pin: f"SPI's chip select {cs}" for cs, pin
                               in enumerate(CHIP_SELECTS) if cs == address or not freed}}

    def check_pins(self, panel: Overlay) -> None:
        used = self.pins_used_by_bus(panel)
        for other in filter(Overlay.is_panel, self.overlays):
            used.update(self.pins_used_by_bus(other))
            used.update({pin: f"the {name} of the other panel, dtoverlay={other.name}"
                         for name, pin in control_pins(other).items()})

        for name, pin in control_pins(panel).items():
            if pin in used:
                raise Problem(f"{name} is {pin}, which is already {used[pin]}")
            used[pin] = name

    def check(self, panel: Overlay) -> None:
        """
        Raise Problem if the panel's bus does not exist, or if one of its pins is already in use.
        """
        self.check_bus(panel.location[0])
        self.check_pins(panel)

    def warnings(self, panel: Overlay) -> list[str]:
        """Return messages about settings that are accepted, but are unlikely to work."""
        bus, found = panel.location[0], []
        if parameters.is_on(panel.params, "ignore_nak") and bus in self.buses \
                and self.family != "pi5":
            found.append("ignore_nak does nothing on the hardware I2C of a Pi 0 to 4. For a panel "
                         "that never acknowledges, wire it to the pins of dtoverlay=i2c-gpio, and "
                         "set i2c_gpio.")
        if bus in list(self.buses)[2:] and self.buses[bus] and not any(
                overlay.name.removesuffix("-pi5") == bus for overlay in self.overlays):
            found.append(f"{bus} has no pins until config.txt also has the line dtoverlay={bus}.")
        return found
