# SPDX-License-Identifier: GPL-2.0-only
"""Adds panels, and binds the driver to them again. The caller holds writing.one_at_a_time()."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from ..parameters import tables
from ..parameters.normalize import Params
from ..problem import Problem
from ..system import overrides
from ..system.devices import Device
from . import running


class Refused(Problem):
    """The driver does not accept the parameters, and has not started the panel."""


class NotNow(Problem):
    """The parameters may be right, but the running panel cannot be given them."""


def require_changeable(device: Device) -> None:
    if os.geteuid():
        raise NotNow("changing a running panel needs root")
    if device.driver not in ("", "tinyoled"):
        raise NotNow(f"another driver, {device.driver}, has {device.name}")
    if not overrides.PARAMETERS.exists():
        raise NotNow("the driver is not loaded")
    if not overrides.FILE.exists():
        raise NotNow("the driver from before the upgrade runs until the next reboot")


def tell_driver(device: Device, action: str) -> None:
    device.write(Path("/sys/bus", device.bus, "drivers/tinyoled", action), device.name)


def require_accepted(device: Device) -> None:
    if not device.driver or device.value("state") == "refused":
        raise Refused(f"the driver has refused {device.name}: {device.last_complaint()}")


def add(device: Device, params: Params) -> None:
    """Create an I2C device that the device tree does not have. That binds the driver too."""
    bus, address = device.i2c_address()
    chip = params.get("chip", tables.DEFAULTS["i2c"]["chip"])
    running.set_overrides(device.name, {**running.declared(device), "chip": chip},
                          {**params, "chip": chip})
    Device.i2c_bus(bus).write("new_device", f"{chip}-tinyoled {address:#x}")
    require_accepted(device)


def remove(device: Device) -> None:
    """A device from the device tree cannot be deleted, so it is disabled."""
    bus, address = device.i2c_address()
    if device.is_in_device_tree():
        overrides.write(device.name, overrides.DISABLED)
    else:
        Device.i2c_bus(bus).write("delete_device", hex(address))
        overrides.write(device.name, {})


def successor(device: Device, params: Params) -> Device:
    """Return the device that a panel will be with these parameters. An address is part of that."""
    if params.get("address") == running.params_of(device).get("address"):
        return device
    new = Device.on_i2c(device.i2c_address()[0], int(params["address"], 16))
    if new.path.exists() and overrides.read(new.name) != overrides.DISABLED:
        raise NotNow(f"there is another device at {params['address']}")
    if device.reset_pin() is not None:
        raise NotNow("a panel with a reset pin needs a reboot to change its address")
    return new


def rebind(old: Device, new: Device, params: Params) -> None:
    """Stop a panel, and start it as its successor(). Raise Refused if that fails."""
    if old.driver:
        tell_driver(old, "unbind")
    if new.name != old.name:
        remove(old)
    if new.path.exists():
        running.set_overrides(new.name, running.declared(new), params)
        with suppress(OSError):  # The driver's own message is better.
            tell_driver(new, "bind")
        require_accepted(new)
    else:
        add(new, params)
