# SPDX-License-Identifier: GPL-2.0-only
"""The tinyoled parameters that show what a stock overlay shows under another driver."""

from __future__ import annotations

from pathlib import Path

from ..problem import Problem
from ..system.devices import Device
from . import parameters
from .config_txt import FBTFT_CHIPS, Overlay
from .normalize import Given

# The drivers whose framebuffer is not ours, and its depth.
DEPTHS = {"ssd1307fb": 1, "fbtft": 16}


def old_driver(overlay: Overlay) -> str:
    """Which of DEPTHS has the overlay's panel now, or ''."""
    if overlay.name.startswith("tinyoled"):
        return ""
    bus, address = overlay.place
    driver = Device(Path(f"/sys/bus/spi/devices/{bus}.{address}" if bus.startswith("spi") else
                         f"/sys/bus/i2c/devices/1-{address:04x}")).driver
    if driver.startswith("fb_") or (not driver and overlay.name == "fbtft"):
        return "fbtft"
    return driver if driver in DEPTHS else ""


def connection(overlay: Overlay) -> Given:
    old, (bus, address) = overlay.given, overlay.place
    if bus == "i2c1":
        return {"address": hex(address)} if address != 0x3c else {}
    if bus != "spi0":
        raise Problem(f"tinyoled's overlay is for spi0, and not {bus}")

    given = {"spi": "on", **{name: old[name] for name in ("dc_pin", "reset_pin") if name in old}}
    if 0 < parameters.number(old.get("speed", "")) < 10000000:
        given["speed"] = old["speed"]
    if address:
        given["cs"] = str(address)
    if overlay.name == "fbtft" and "reset_pin" not in old:
        given["no_reset"] = "on"
    return given


def rows_wired(given: Given, in_sequence: bool) -> Given:
    """Other sizes have defaults of their own."""
    common = not {"width", "height"} & given.keys()
    return {"com_seq": "on"} if in_sequence else {} if common else {"com_alt": "on"}


def size(old: Given) -> Given:
    return {name: old[name] for name, default in (("width", 128), ("height", 64))
            if parameters.number(old.get(name, "0")) not in (0, default)}


def as_in_tree(old: Given) -> Given:
    """ssd1307fb and ssd130x read a node alike."""
    given = size(old)
    given.update(rows_wired(given, parameters.is_on(old, "sequential")))
    if "width" in given:
        given["col_offset"] = "0"
    for theirs, ours in ("normal", "no_remap"), ("remapped", "com_lrremap"):
        if parameters.is_on(old, theirs):
            given[ours] = "on"
    if not parameters.is_on(old, "inverted"):
        given["mirror_y"] = "on"
    if parameters.number(old.get("offset", "0")):
        raise Problem("no parameter moves the picture quite as offset does")
    return {**given, "brightness": "127"}


def as_fbtft(overlay: Overlay, chip: str) -> Given:
    """It takes a size only from its own overlay, and lights any pixel that is not black."""
    given = size(overlay.given) if overlay.name == "fbtft" else {}
    height = parameters.number(given.get("height", "64"))
    given.update(rows_wired(given, height not in (48, 64)))
    if chip == "sh1106":
        given.update({"brightness": "205", **({"col_offset": "2"} if "width" in given else {})})
    elif height != 64:
        given["brightness"] = "143"
    if chip == "ssd1305":
        raise Problem("how it turns an SSD1305's picture has not been tested")
    return {**given, "threshold": "1"}


def translate(overlay: Overlay) -> Given:
    """Raises Problem if there is no such line."""
    driver = old_driver(overlay)
    chip = next((chip for word, chip in FBTFT_CHIPS.items() if word in overlay.given),
                overlay.name.removesuffix("-spi"))
    given = {**connection(overlay), **({"chip": chip} if chip != "ssd1306" else {})}
    if driver == "fbtft":
        given.update(as_fbtft(overlay, chip))
    elif overlay.name in ("fbtft", "sh1106-spi"):
        given.update(size(overlay.given))
    else:
        given.update(as_in_tree(overlay.given))
        if not driver:
            given["conversion"] = "luminance"
    return {**given, "depth": str(DEPTHS[driver])} if driver else given
