# SPDX-License-Identifier: GPL-2.0-only
"""Translates between a running panel's properties and the parameters that users know."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Collection

from ..parameters import parameters, tables
from ..parameters.allowed import FLAG
from ..parameters.normalize import Params, to_words
from ..system import overrides
from ..system.devices import CHIP_NAMES, Device
from ..system.files import read_value

# The parameters that can change without a reboot. udev acts on `label` and `desktop` as the
# device tree has them.
LIVE = {*tables.PROPERTIES, "address"} - {"label", "desktop"}
SETTINGS = [each.name for each in tables.PARAMETERS if each.is_setting]


def kind_of(device: Device) -> str:
    return "parallel" if device.bus == "platform" else device.bus


def decode(path: Path) -> str:
    """Return a property as text. No parameter is so large that its first byte is not 0."""
    data = path.read_bytes()
    if not data:
        return "on"
    return read_value(path) if data[0] else str(int.from_bytes(data, "big"))


def declared(device: Device) -> Params:
    """
    Return the parameters that a panel has without overrides.

    `chip` is missing if its node was written for the in-tree drivers, and so has their defaults.
    """
    params, node = {}, device.path / "of_node"
    if found := re.search(f"({CHIP_NAMES})-tinyoled", device.value("modalias")):
        params["chip"] = found[1]
    if device.is_in_device_tree():
        files = os.listdir(node)
        for name, file in tables.PROPERTIES.items():
            if name != "chip" and file in files:
                params[name] = decode(node / file)
    else:
        for name in "width", "height", "rotate":
            if (text := read_value(overrides.PARAMETERS / name)) not in ("", "0"):
                params[name] = text
    return params


def params_of(device: Device) -> Params:
    """Return the parameters that a panel has now, apart from those for its bus and pins."""
    params, properties = declared(device), overrides.read(device.name)
    chips = {compatible: chip for chip, compatible in tables.COMPATIBLES.items()}
    for name, property in tables.PROPERTIES.items():
        if property in properties:
            params[name] = chips.get(properties[property], properties[property])
    if device.bus == "i2c":
        params["address"] = hex(device.i2c_address()[1])
    return {name: text for name, text in params.items() if text}


def tidy(device: Device, params: Params) -> Params:
    """Return parameters that have been checked, in the form that params_of() would give them."""
    defaults, allowed = tables.DEFAULTS[kind_of(device)], parameters.limits(kind_of(device), {})
    result = {"chip": defaults["chip"]} if "chip" in declared(device) else {}
    for name, text in params.items():
        number = parameters.parse_number(text)
        if name in tables.PROPERTIES and allowed.get(name) != FLAG:
            result[name] = text if number < 0 else str(number)
        elif name in tables.PROPERTIES and number:
            result[name] = "on"
    if device.bus == "i2c":
        result["address"] = hex(parameters.parse_number(params.get("address", defaults["address"])))
    return result


def check(device: Device, params: Params, changed: Collection[str]) -> None:
    """Raise Problem unless a panel's parameters are allowed, after some of them have changed."""
    if "chip" not in {**declared(device), **params}:
        # The driver tolerates more in the rest of such a node than in a line of config.txt.
        params = {name: params[name] for name in params if name in ("width", "height", *changed)}
        params["chip"] = re.findall(CHIP_NAMES, device.value("modalias"))[0]
    parameters.parse([kind_of(device), *to_words(params)])


def with_changes(device: Device, changes: Params) -> Params:
    """Return a panel's parameters after some changes. Raise Problem if those are not allowed."""
    params = parameters.with_changes(params_of(device), changes)
    check(device, params, changes)
    return tidy(device, params)


def set_overrides(name: str, node: Params, params: Params) -> None:
    """Make a device that is declared with `node` get `params` when it is next bound."""
    changes = parameters.difference(node, params)
    changes.pop("address", None)
    if changes.get("chip"):
        changes["chip"] = tables.COMPATIBLES[changes["chip"]]
    overrides.write(name, {tables.PROPERTIES[name]: text for name, text in changes.items()})
