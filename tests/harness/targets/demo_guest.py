# SPDX-License-Identifier: GPL-2.0-only
"""What the demo and the shell share: a guest with one panel, chosen as for `make install`."""

import re
import sys
from typing import Any

from tinyoled import Problem
from tinyoled.parameters import parameters
from tinyoled.render import terminal
from PIL import Image

from .. import kernels, panel_types
from ..devicetree import SPI1_3CS
from ..guest import Guest
from ..host import say
from ..panel import Panel


def overlay_from(words: list[str]) -> list[str]:
    try:
        return parameters.parse([word for word in words
                                 if not re.match("(SHARE|PYTHON|KERNEL)=", word)])
    except Problem as problem:
        sys.exit(f"tinyoled: {problem}")


def boot(overlay: list[str], **options: Any) -> Panel:
    kernel = kernels.by_name("6.12")
    say(f"Booting Linux {kernel.release} with dtoverlay={','.join(overlay)}")
    before = [SPI1_3CS] if "spi1" in overlay else []
    guest = Guest(kernel, *before, ",".join(overlay), load=["oledemu"], **options)

    given = parameters.split_words(overlay[1:])
    size = "x".join(str(parameters.parse_number(given.get(name, default)))
                    for name, default in (("width", "128"), ("height", "64")))
    chip = given.get("chip", "ssd1306")
    wires = {field: parameters.parse_number(given[name])
             for name, field in panel_types.WIRES.items()
             if name in given}
    wires.update({"bus": int(name[3:]) + (panel_types.SPI if name == "spi1" else 0)
                  for name in given if name[3:].isdigit()})
    if "channel" in given:
        wires.update(mux=int(given.get("mux", "0x70"), 0), channel=int(given["channel"], 0))
    if overlay[0].endswith("parallel"):
        wires.update(panel_types.parallel_wires(",".join(overlay)))
    if chip == "ssd1306" and (size == "72x40" or "iref" in given):
        chip = "ssd1306b"
    panel = Panel(guest, f"{chip} {size}", 0, overlay[0].endswith("spi"), **wires)
    if "channel" in given:
        guest.write("/sys/bus/i2c/drivers/pca954x/bind", "{bus}-{mux:04x}".format(**panel.wiring))
    guest.run("insmod /modules/tinyoled.ko")
    return panel


def boxed(picture: Image.Image, contrast: int) -> list[str]:
    """Return a picture in a box, as lines for a terminal."""
    lines = terminal.as_braille(picture)
    width = len(lines[0])
    if sys.stdout.isatty():
        lines = [f"\033[38;5;{238 + contrast * 17 // 255}m{line}\033[0m" for line in lines]
    return terminal.boxed(lines, width)
