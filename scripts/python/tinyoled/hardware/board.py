# SPDX-License-Identifier: GPL-2.0-only
"""
Checks a panel against the model of Raspberry Pi and the rest of config.txt.

What is certain to fail is refused. What may work, depending on the wiring, gets a warning.
"""

from __future__ import annotations

from typing import Iterator

from ..config_txt import names
from ..config_txt.config_txt import Overlay
from ..config_txt.location import CHANNEL_PATH, node_at
from ..parameters import parameters
from ..parameters.normalize import Params
from ..problem import Problem
from ..system.files import DEVICE_TREE
from . import multiplexer, pins
from .buses import Buses

USE_I2C_GPIO = ("For a panel that never acknowledges, add the line dtoverlay=i2c-gpio, wire the "
                "panel to its pins, and set i2c_gpio")
SPEED_OF_I2C_GPIO = ("i2c-gpio ignores speed. Give i2c_gpio_delay_us on the line "
                     "dtoverlay=i2c-gpio instead: 2 is about 100 kHz, and 1 is faster")


class Board(Buses):
    """A model of Raspberry Pi, with the overlays that apply to it beside the panel's."""

    def other_panels(self) -> list[Overlay]:
        return list(filter(Overlay.is_panel, self.overlays))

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

    def check_i2c_bus(self, panel: Overlay) -> None:
        bus, path = panel.location.bus, panel.params.get("i2c_path", "")
        if bus == "i2c_gpio" and "/i2c@0" not in self.gpio_buses:
            raise Problem("i2c_gpio needs a line dtoverlay=i2c-gpio in config.txt; add that first")
        if path:
            comes_at_boot = path in self.gpio_buses or (
                panel.location.mux and multiplexer.chip_at(panel.location, self.overlays))
            if not (comes_at_boot or node_at(path).is_dir()):
                raise Problem(f"i2c_path is {path}; allowed: a bus in the device tree")
        elif bus not in ("i2c_gpio", *self.i2c) and not (DEVICE_TREE / "aliases" / bus).exists():
            raise Problem(f"the {self.model} has no {bus}; it has {', '.join(self.i2c)}, and "
                          "dtoverlay=i2c-gpio makes one on any two pins")

        if parameters.is_on(panel.params, "ignore_nak") and self.family == "pi5" \
                and bus in self.i2c:
            raise Problem("the hardware I2C of a Pi 5 cannot ignore a NAK, so the driver would not "
                          f"start. {USE_I2C_GPIO}")

    def ignores_speed(self, panel: Overlay) -> bool:
        bus = panel.location.bus
        return "speed" in panel.params and (bus == "i2c_gpio" or bus in self.gpio_buses)

    def check_speed(self, panel: Overlay) -> None:
        if self.ignores_speed(panel):
            raise Problem(SPEED_OF_I2C_GPIO)

    def check_spi1(self, cs: int) -> None:
        overlay, needed = self.overlay_of("spi1"), f"spi1-{cs + 1}cs"
        if not overlay:
            raise Problem(f"spi1 needs the line dtoverlay={needed} before the panel's")
        if cs >= len(self.select_pins("spi1")):
            raise Problem(f"cs is {cs}, which {overlay.title} lacks; change it to {needed}")

    def check_other_panels(self, panel: Overlay, editable: list[Overlay]) -> None:
        """`editable` are the panels that `tinyoled set` can change."""
        here, label = panel.location, panel.params.get("label")
        for other in self.other_panels():
            there = other.location
            if label and label == other.params.get("label"):
                raise Problem(f"label is {label}, which is already another panel's")
            if here[:2] == there[:2] and bool(here.mux) != bool(there.mux) \
                    and not other.is_conditional:
                command = names.set_command(other if here.mux else panel, editable)
                raise Problem(f"a panel at {here.address:#x} on {here.bus} itself would also "
                              "answer for the one behind the multiplexer; if both are behind it, "
                              f"first give that one its channel, as in: {command} channel=0")

    def check(self, panel: Overlay, editable: list[Overlay]) -> None:
        """Raise Problem if the panel cannot work."""
        if panel.name == "tinyoled":
            self.check_i2c_bus(panel)
        if panel.location.bus == "spi1":
            self.check_spi1(panel.location.address)
        self.check_other_panels(panel, editable)
        if certain := [clash.message for clash in pins.clashes(self, panel) if clash.is_certain]:
            raise Problem(". And ".join(certain))

    def warnings_on_i2c(self, panel: Overlay) -> Iterator[str]:
        bus, speed = panel.location.bus, panel.params.get("speed")
        if parameters.is_on(panel.params, "ignore_nak") and bus in self.i2c \
                and self.family != "pi5":
            yield f"ignore_nak does nothing on the hardware I2C of a Pi 0 to 4. {USE_I2C_GPIO}."
        if bus in list(self.i2c)[2:] and self.i2c[bus] and not self.overlay_of(bus):
            yield f"{bus} has no pins until config.txt also has the line dtoverlay={bus}."
        if speed and CHANNEL_PATH.fullmatch(panel.params.get("i2c_path", "")):
            yield ("speed does nothing on a multiplexer's channel. Write "
                   f"channel={panel.location.channel} in place of i2c_path, or set the speed of "
                   "the bus before the multiplexer.")
        if self.ignores_speed(panel):
            yield f"{SPEED_OF_I2C_GPIO}."
        yield from multiplexer.warnings(panel, self.overlays)
        for other in self.other_panels():
            if speed and other.location.bus == bus and other.params.get("speed", speed) != speed:
                yield (f"speed is {speed}, but {other.params['speed']} for another panel on {bus}. "
                       "A bus has one speed, and the later line sets it.")

    def warnings(self, panel: Overlay) -> list[str]:
        """Return messages about settings that are accepted, but may not work."""
        found = list(self.warnings_on_i2c(panel)) if panel.name == "tinyoled" else []
        bus, cs = panel.location[:2]
        if bus == "spi0" and (overlay := self.overlay_of(bus)) and cs >= len(self.select_pins(bus)):
            found.append(f"{overlay.title} gives chip select {cs} no pin. Unless the panel's CS is "
                         f"tied to ground, change that line to spi0-{cs + 1}cs.")
        return found + [f"{clash.message}." for clash in pins.clashes(self, panel)
                        if not clash.is_certain]
