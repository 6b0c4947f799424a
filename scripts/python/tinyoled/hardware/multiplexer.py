# SPDX-License-Identifier: GPL-2.0-only
"""Completes and checks the parameters of a panel that is behind an I2C multiplexer."""

from __future__ import annotations

from ..config_txt.config_txt import Overlay
from ..config_txt.location import CHANNEL_PATH, Location, node_at
from ..parameters import parameters, tables
from ..parameters.normalize import Params, normalize_params
from ..system.files import read_value

DEFAULT_CHIP = tables.DEFAULTS["i2c"]["mux_chip"]
CHIPS = tables.NUMBERED["mux_chip"]


def chip_at(location: Location, overlays: list[Overlay]) -> str:
    """Return which chip the other lines say that a location's multiplexer is, or ''."""
    for overlay in overlays:
        params = normalize_params(overlay.params)
        if overlay.name == "i2c-mux" and location.of_multiplexer() == Location(
                parameters.bus_of(params), overlay.number("addr", 0x70)):
            return next((name for name in params if name in CHIPS), "")
        if "channel" in params and overlay.is_panel() \
                and overlay.location.of_multiplexer() == location.of_multiplexer():
            return params.get("mux_chip", DEFAULT_CHIP)
    return ""


def with_channel_for_path(params: Params) -> Params:
    """
    Return the parameters with a channel in place of its path, so that speed reaches the real bus.

    The path stays if its multiplexer is of a kind that the overlay cannot describe.
    """
    found = CHANNEL_PATH.fullmatch(params.get("i2c_path", ""))
    if not found:
        return params
    parent, address, channel = found.groups()
    compatible = read_value(node_at(parent) / f"mux@{address}/compatible")
    chip = compatible.removeprefix("nxp,") or DEFAULT_CHIP
    if chip not in CHIPS:
        return params

    buses = filter(parameters.is_bus, parameters.limits("i2c", {}))
    bus = next((name for name in buses if node_at(name) == node_at(parent)), "")
    defaults = {"i2c1": "on", "mux": tables.DEFAULTS["i2c"]["mux"], "mux_chip": DEFAULT_CHIP}
    wiring = {bus or "i2c_path": "on" if bus else parent, "mux": f"0x{address}", "mux_chip": chip,
              "channel": channel}
    return {**{name: text for name, text in wiring.items() if defaults.get(name) != text},
            **{name: text for name, text in params.items() if name != "i2c_path"}}


def completed(params: Params, overlays: list[Overlay]) -> Params:
    """Return the parameters as setup writes them. All lines must agree on a multiplexer's chip."""
    params = with_channel_for_path(params)
    chip = chip_at(Location.on_i2c(params), overlays) if "channel" in params else ""
    return {"mux_chip": chip, **params} if chip not in ("", DEFAULT_CHIP) else params


def warnings(panel: Overlay, overlays: list[Overlay]) -> list[str]:
    """Lines that disagree are no error, or the chip of several panels could never be changed."""
    chip = chip_at(panel.location, overlays) if "channel" in panel.params else ""
    if chip in ("", panel.params.get("mux_chip", DEFAULT_CHIP)):
        return []
    return [f"Another line says that the multiplexer at {panel.location.mux:#x} is a {chip}, and "
            f"the later line counts. Change that line, or set mux_chip={chip}."]
