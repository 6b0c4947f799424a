# SPDX-License-Identifier: GPL-2.0-only
"""
Translates one of Raspberry Pi's own overlays for these panels into tinyoled parameters that give
the same picture, so that the owner's programs keep working.
"""

from __future__ import annotations

from pathlib import Path

from ..problem import Problem
from ..system.devices import Device
from . import parameters
from .config_txt import FBTFT_CHIPS, Overlay
from .normalize import Params

# The older drivers whose framebuffer has another depth than tinyoled's, and that depth.
DEPTHS = {"ssd1307fb": 1, "fbtft": 16}


def old_driver(overlay: Overlay) -> str:
    """Return which driver in DEPTHS is running the overlay's panel now, or '' if neither is."""
    if overlay.name.startswith("tinyoled"):
        return ""
    bus, address = overlay.location
    driver = Device(Path(f"/sys/bus/spi/devices/{bus}.{address}" if bus.startswith("spi") else
                         f"/sys/bus/i2c/devices/1-{address:04x}")).driver
    if driver.startswith("fb_") or (not driver and overlay.name == "fbtft"):
        return "fbtft"
    return driver if driver in DEPTHS else ""


def connection_params(overlay: Overlay) -> Params:
    old, (bus, address) = overlay.params, overlay.location
    if bus == "i2c1":
        return {"address": hex(address)} if address != 0x3c else {}
    if bus != "spi0":
        raise Problem(f"tinyoled's overlay is for spi0, and not {bus}")

    params = {"spi": "on", **{name: old[name] for name in ("dc_pin", "reset_pin") if name in old}}
    if 0 < parameters.parse_number(old.get("speed", "")) < 10000000:
        params["speed"] = old["speed"]
    if address:
        params["cs"] = str(address)
    if overlay.name == "fbtft" and "reset_pin" not in old:
        params["no_reset"] = "on"
    return params


def com_wiring_params(params: Params, in_sequence: bool) -> Params:
    """Return the parameter for the COM pins. It is left out only where the default is certain."""
    common = not {"width", "height"} & params.keys()
    return {"com_seq": "on"} if in_sequence else {} if common else {"com_alt": "on"}


def size_params(old: Params) -> Params:
    return {name: old[name] for name, default in (("width", 128), ("height", 64))
            if parameters.parse_number(old.get(name, "0")) not in (0, default)}


def params_like_in_tree(old: Params) -> Params:
    """Imitate ssd1307fb and ssd130x, which read a device tree node in the same way."""
    params = size_params(old)
    params.update(com_wiring_params(params, parameters.is_on(old, "sequential")))
    if "width" in params:
        params["col_offset"] = "0"
    for theirs, ours in ("normal", "no_remap"), ("remapped", "com_lrremap"):
        if parameters.is_on(old, theirs):
            params[ours] = "on"
    if not parameters.is_on(old, "inverted"):
        params["mirror_y"] = "on"
    if parameters.parse_number(old.get("offset", "0")):
        raise Problem("no tinyoled parameter has the same effect as offset")
    return {**params, "brightness": "127"}


def params_like_fbtft(overlay: Overlay, chip: str) -> Params:
    """Imitate fbtft. It takes a size only from its own overlay, and lights all but black pixels."""
    params = size_params(overlay.params) if overlay.name == "fbtft" else {}
    height = parameters.parse_number(params.get("height", "64"))
    params.update(com_wiring_params(params, height not in (48, 64)))
    if chip == "sh1106":
        params.update({"brightness": "205", **({"col_offset": "2"} if "width" in params else {})})
    elif height != 64:
        params["brightness"] = "143"
    if chip == "ssd1305":
        raise Problem("fbtft's orientation on an SSD1305 has not been tested")
    return {**params, "threshold": "1"}


def translate(overlay: Overlay) -> Params:
    """Return the tinyoled parameters for a stock overlay, or raise Problem if none would match."""
    driver = old_driver(overlay)
    chip = next((chip for word, chip in FBTFT_CHIPS.items() if word in overlay.params),
                overlay.name.removesuffix("-spi"))
    params = {**connection_params(overlay), **({"chip": chip} if chip != "ssd1306" else {})}
    if driver == "fbtft":
        params.update(params_like_fbtft(overlay, chip))
    elif overlay.name in ("fbtft", "sh1106-spi"):
        params.update(size_params(overlay.params))
    else:
        params.update(params_like_in_tree(overlay.params))
        if not driver:
            params["conversion"] = "luminance"
    return {**params, "depth": str(DEPTHS[driver])} if driver else params
