# SPDX-License-Identifier: GPL-2.0-only
"""
Translates one of Raspberry Pi's own overlays for these panels into tinyoled parameters that give
the same picture, so that the owner's programs keep working.
"""

from __future__ import annotations

from pathlib import Path

from ..config_txt.config_txt import FBTFT_CHIPS, Overlay
from ..parameters import parameters, tables
from ..parameters.normalize import Params, to_words
from ..problem import Problem
from ..system.devices import Device

DEFAULTS = tables.DEFAULTS["i2c"]

# The older drivers whose framebuffer has another depth than tinyoled's, and that depth.
DEPTHS = {"ssd1307fb": 1, "fbtft": 16}


def old_driver(overlay: Overlay) -> str:
    """Return which of ssd130x, ssd1307fb and fbtft is running the overlay's panel now, or ''."""
    if overlay.name.startswith("tinyoled"):
        return ""
    location = overlay.location
    bus = "spi" if location.is_spi else "i2c"
    driver = Device(Path("/sys/bus", bus, "devices", location.fixed_name())).driver
    if driver.startswith("fb_") or (not driver and overlay.name == "fbtft"):
        return "fbtft"
    return next((name for name in (*DEPTHS, "ssd130x") if driver.startswith(name)), "")


def is_read_as_by_ssd130x(overlay: Overlay) -> bool:
    """
    Return whether tinyoled's driver reads the overlay's node as ssd130x does.

    The SPI overlays were written for fbtft. The driver shows those upright, as fbtft does, whereas
    ssd130x mirrors them unless they have `inverted`.
    """
    return overlay.name == "ssd1306" or parameters.is_on(overlay.params, "inverted")


def connection_params(overlay: Overlay) -> Params:
    old, (bus, address) = overlay.params, overlay.location[:2]
    if bus == "i2c1":
        return {"address": hex(address)} if hex(address) != DEFAULTS["address"] else {}
    if bus not in ("spi0", "spi1"):
        raise Problem(f"tinyoled's overlay is for spi0 and spi1, and not {bus}")

    params = {"spi": "on"}
    if bus == "spi1":
        params["spi1"] = "on"
    params.update({name: old[name] for name in ("dc_pin", "reset_pin") if name in old})
    if 0 < parameters.parse_number(old.get("speed", "")) < 10000000:
        params["speed"] = old["speed"]
    if address:
        params["cs"] = str(address)
    if overlay.name == "fbtft" and "reset_pin" not in old:
        params["no_reset"] = "on"
    return params


def com_wiring_params(params: Params, in_sequence: bool) -> Params:
    """Return the parameter for the COM pins. It is left out only where the default is certain."""
    if in_sequence:
        return {"com_seq": "on"}
    return {"com_alt": "on"} if "width" in params or "height" in params else {}


def size_params(old: Params) -> Params:
    return {name: old[name] for name in ("width", "height")
            if parameters.parse_number(old.get(name, "0")) not in (0, int(DEFAULTS[name]))}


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
        params["brightness"] = "205"
        if "width" in params:
            params["col_offset"] = "2"
    elif height != 64:
        params["brightness"] = "143"
    if chip == "ssd1305":
        raise Problem("fbtft's orientation on an SSD1305 has not been tested")
    return {**params, "threshold": "1"}


def is_broken_under_ssd130x(overlay: Overlay) -> bool:
    """
    Return whether ssd130x has the panel now, and does worse than mirror its picture.

    It finds no size in sh1106-spi and fbtft, and drives the wrong rows of a lower ssd1306-spi.
    Such a picture is not worth keeping, so the line is left to tinyoled's driver.
    """
    return (old_driver(overlay) == "ssd130x" and not is_read_as_by_ssd130x(overlay)
            and (overlay.name != "ssd1306-spi" or bool(size_params(overlay.params))))


def translate(overlay: Overlay) -> Params:
    """
    Return the tinyoled parameters for a stock overlay, or raise Problem if none would match.

    They give the picture of the driver that has the panel now, or else of tinyoled's own.
    """
    driver = old_driver(overlay)
    chip = next((chip for word, chip in FBTFT_CHIPS.items() if word in overlay.params),
                overlay.name.removesuffix("-spi"))
    params = connection_params(overlay)
    if chip != DEFAULTS["chip"]:
        params["chip"] = chip
    if driver == "fbtft":
        params.update(params_like_fbtft(overlay, chip))
    elif is_read_as_by_ssd130x(overlay) or (driver and not is_broken_under_ssd130x(overlay)):
        params.update(params_like_in_tree(overlay.params))
    else:
        return {**params, **size_params(overlay.params)}
    if driver in DEPTHS:
        return {**params, "depth": str(DEPTHS[driver])}
    return {**params, "conversion": "luminance"}


def would_change(overlay: Overlay) -> bool:
    """Return whether the panel would be different if tinyoled's driver took over its line."""
    driver = old_driver(overlay)
    return driver in DEPTHS or bool(driver and not is_read_as_by_ssd130x(overlay))


def inherited_params(overlay: Overlay, notes: list[str]) -> Params | None:
    """If a panel needs a tinyoled line to stay as it is, return that line's parameters."""
    if not would_change(overlay) or is_broken_under_ssd130x(overlay):
        return None
    driver = old_driver(overlay)
    try:
        params = translate(overlay)
        parameters.parse(to_words(params))
    except Problem as problem:
        notes.append(f"No tinyoled line gives the picture that dtoverlay={overlay.name} gives with "
                     f"{driver}: {problem}.")
        return None

    notes.append(f"{driver} drives the panel now. So that your programs and picture stay the same, "
                 f"its line became: {' '.join(to_words(params))}")
    if "height" in size_params(overlay.params) and "height" not in params:
        notes.append(f"{driver} ignores that line's height. If the panel has that many rows: "
                     f"sudo tinyoled set height={overlay.params['height']}")
    if "mirror_y" in params and overlay.location.is_spi:
        notes.append("If the picture is mirrored and should not be: sudo tinyoled set mirror_y=")
    return params


def notes_on_staying(overlays: list[Overlay]) -> list[str]:
    """Return a note for each stock line that stays, although its panel will change."""
    notes = []
    for overlay in filter(would_change, overlays):
        driver = old_driver(overlay)
        change = (f"the framebuffer will change from depth {DEPTHS[driver]} to 32"
                  if driver in DEPTHS else "the picture will be upright and in its place")
        notes.append(f"{overlay.title} stays, but tinyoled will drive its panel instead of "
                     f"{driver}, and {change}. Programs that write to it will have to be adapted.")
    return notes
