# SPDX-License-Identifier: GPL-2.0-only
"""Where a panel is connected, and which of the running kernel's devices is there."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Iterable, NamedTuple

from ..parameters import parameters, tables
from ..parameters.normalize import Params
from ..system.devices import Device, Multiplexer
from ..system.files import DEVICE_TREE, read_value

# The path of a multiplexer's channel, with the node names that the i2c-mux overlay uses.
CHANNEL_PATH = re.compile(r"(.+)/mux@(7[0-7])/i2c@([0-7])")


def node_at(path: str) -> Path:
    """Return the folder of a node in the running device tree. The path may begin with an alias."""
    alias, slash, rest = path.partition("/")
    start = read_value(DEVICE_TREE / "aliases" / alias) or f"/{alias}" if alias else ""
    return Path(f"{DEVICE_TREE}{start}{slash}{rest}")


class Location(NamedTuple):
    """
    Two panels cannot share a location.

    `bus` is a name such as i2c1 or spi0, or a path in the device tree. `address` is the chip select
    on SPI. `mux` is the address of a multiplexer between the bus and the panel, or 0.
    """

    bus: str
    address: int
    mux: int = 0
    channel: int = 0

    @staticmethod
    def on_i2c(params: Params) -> Location:
        def number(name: str) -> int:
            return parameters.parse_number(params.get(name, tables.DEFAULTS["i2c"][name]))

        bus, address = parameters.bus_of(params), number("address")
        if "channel" in params:
            return Location(bus, address, number("mux"), number("channel"))
        if path := CHANNEL_PATH.fullmatch(bus):
            return Location(path[1], address, int(path[2], 16), int(path[3]))
        return Location(bus, address)

    @property
    def is_spi(self) -> bool:
        return self.bus.startswith("spi")

    def of_multiplexer(self) -> Location:
        return Location(self.bus, self.mux)

    def fixed_name(self) -> str:
        """Return the kernel's name for the device, or '' if its bus gets a number only at boot."""
        if self.is_spi:
            return f"{self.bus}.{self.address}"
        if re.fullmatch(r"i2c\d+", self.bus) and not self.mux:
            return f"{self.bus[3:]}-{self.address:04x}"
        return "parallel" if self.bus == "parallel" else ""

    def is_on_bus(self, number: int) -> bool:
        node = Device.i2c_bus(number).path / "of_node"
        path = "/i2c@0" if self.bus == "i2c_gpio" else self.bus
        return self.bus == f"i2c{number}" or node.resolve() == node_at(path)

    def has(self, device: Device) -> bool:
        if self.fixed_name() or device.bus != "i2c":
            return device.name == self.fixed_name()
        bus, address = device.i2c_address()
        behind = (device.multiplexer() if self.mux else None) or Multiplexer(bus, 0, 0)
        return ((address, behind.address, behind.channel) == self[1:]
                and self.is_on_bus(behind.bus))

    def find(self, devices: Iterable[Device]) -> Device | None:
        return next((device for device in devices if self.has(device)), None)
