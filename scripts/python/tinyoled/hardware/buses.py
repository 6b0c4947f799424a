# SPDX-License-Identifier: GPL-2.0-only
"""The I2C and SPI buses of a model of Raspberry Pi, and the pins that config.txt gives them."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..config_txt import config_txt
from ..config_txt.config_txt import Overlay
from ..parameters import parameters

# The I2C buses of each family of Pi, with their default GPIOs. EARLY_BUSES is for a Pi 0 to 3.
EARLY_BUSES: dict[str, tuple[int, ...]] = {"i2c0": (0, 1), "i2c1": (2, 3), "i2c2": ()}
I2C_BUSES = {
    "pi4": {"i2c0": (0, 1), "i2c1": (2, 3), "i2c3": (4, 5), "i2c4": (8, 9), "i2c5": (12, 13),
            "i2c6": (22, 23)},
    "pi5": {"i2c0": (0, 1), "i2c1": (2, 3), "i2c2": (4, 5), "i2c3": (6, 7)},
}


class SpiPins(NamedTuple):
    data: int
    clock: int
    data_in: int  # A panel only listens, so some boards use this pin for D/C.
    selects: tuple[int, ...]


SPI_BUSES = {"spi0": SpiPins(10, 11, 9, (8, 7)), "spi1": SpiPins(20, 21, 19, (18, 17, 16))}

# The overlays that give an SPI bus a number of chip selects, such as spi1-2cs.
SPI_OVERLAY = re.compile(r"(spi[01])-(\d)cs(-inverted)?")


def gpio_bus_path(overlay: Overlay) -> str:
    """Return the device tree path of the bus that an i2c-gpio overlay creates."""
    return f"/i2c@{overlay.number('bus', 0):x}"


class Buses:
    def __init__(self, model: str, overlays: list[Overlay]) -> None:
        self.model = model
        self.family = config_txt.sections(model)[0]
        self.overlays = overlays
        self.i2c = I2C_BUSES.get(self.family, EARLY_BUSES)
        self.gpio_buses = {gpio_bus_path(overlay): overlay for overlay in overlays
                           if overlay.name == "i2c-gpio"}

    def created_by(self, overlay: Overlay) -> str:
        """Return the bus to which an overlay gives its pins, or '' if it is of another kind."""
        if overlay.name == "i2c-gpio":
            return gpio_bus_path(overlay)
        if found := SPI_OVERLAY.fullmatch(overlay.name):
            return found[1]
        name = overlay.name.removesuffix("-pi5")
        return name if name in self.i2c else ""

    def overlay_of(self, bus: str) -> Overlay | None:
        """Return the last overlay that gives a bus its pins."""
        bus = "/i2c@0" if bus == "i2c_gpio" else bus
        return next((overlay for overlay in reversed(self.overlays)
                     if self.created_by(overlay) == bus), None)

    def i2c_pins(self, bus: str) -> tuple[int, ...]:
        overlay = self.overlay_of(bus)
        if overlay and overlay.name == "i2c-gpio":
            return overlay.number("i2c_gpio_sda", 23), overlay.number("i2c_gpio_scl", 24)
        if overlay and (chosen := re.search(r"pins_(\d+)_(\d+)", " ".join(overlay.params))):
            return int(chosen[1]), int(chosen[2])
        return self.i2c.get(bus, ())

    def select_pins(self, bus: str) -> list[int]:
        """Return the GPIO of each chip select. The controller claims them all, used or not."""
        defaults, overlay = SPI_BUSES[bus].selects, self.overlay_of(bus)
        if not overlay:
            return list(defaults) if bus == "spi0" else []
        count = parameters.parse_number(overlay.name[len("spi0-")])
        return [overlay.number(f"cs{cs}_pin", pin) for cs, pin in enumerate(defaults[:count])]
