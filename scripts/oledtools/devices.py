# SPDX-License-Identifier: GPL-2.0-only
"""The panels that the running kernel knows of, from sysfs."""

import fcntl
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from . import Problem

CHIP_NAMES = "ssd130[569]|ssd1315|sh1106"
FBIOGET_CON2FBMAP, FBIOPUT_CON2FBMAP = 0x460f, 0x4610
CONSOLES = range(1, 64)


def read(path: Path) -> str:
    """A file's value, or '' if it cannot be had."""
    try:
        return path.read_text(errors="replace").strip("\n\0")
    except OSError:
        return ""


@dataclass
class Panel:
    path: Path

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def bus(self) -> str:
        return self.path.parents[1].name

    @property
    def driver(self) -> str:
        link = self.path / "driver"
        return link.resolve().name if link.exists() else ""

    def child(self, pattern: str) -> Path | None:
        return next(self.path.glob(pattern), None)

    def value(self, pattern: str) -> str:
        path = self.child(pattern)
        return read(path) if path else ""

    def framebuffer(self) -> Path:
        found = self.child("graphics/fb*")
        if not found:
            raise Problem(f"{self.name} has no framebuffer; the kernel's fbdev emulation is off")
        return Path("/dev", found.name)

    def status(self) -> dict[str, str]:
        fb, card = self.child("graphics/fb*"), self.child("drm/card*")
        minor = card.name.removeprefix("card") if card else ""
        counters = read(Path("/sys/kernel/debug/dri", minor, "counters"))
        number, _, address = self.name.partition("-")
        return {
            "chip": self.value("chip"),
            "size": self.value("drm/card*/card*/modes"),
            "bus": (f"I2C bus {number}, address {int(address, 16):#x}" if self.bus == "i2c"
                    else f"SPI, {self.name}"),
            "framebuffer": (f"/dev/{fb.name}, {read(fb / 'bits_per_pixel')} bits a pixel" if fb
                            else "none"),
            "DRM node": f"/dev/dri/card{minor}",
            "brightness": f"{self.value('backlight/*/brightness')} of 255",
            "health": self.value("state"),
            "counters": ", ".join(counters.splitlines()) or "in debugfs, which needs sudo",
        }


def all_panels() -> list[Panel]:
    """Whatever driver they have, if any."""
    return [Panel(path) for bus in ("i2c", "spi")
            for path in sorted(Path("/sys/bus", bus, "devices").glob("*"))
            if re.search(CHIP_NAMES, read(path / "modalias"))]


def bound_panels(name: str | None = None) -> list[Panel]:
    panels = [panel for panel in all_panels() if panel.driver == "tinyoled"]
    if not panels:
        raise Problem("no panel is running; 'tinyoled doctor' finds out why")
    if name and name not in (panel.name for panel in panels):
        raise Problem(f"no panel is called {name}; try {' or '.join(p.name for p in panels)}")
    return [panel for panel in panels if name in (None, panel.name)]


def move_console(panel: Panel, on: bool) -> str:
    """Returns what was done."""
    ours = int(panel.framebuffer().name[2:])
    screens = [int(path.name[2:]) for path in Path("/sys/class/graphics").glob("fb[0-9]*")
               if not read(path / "name").startswith("tinyoled")]
    with open(panel.framebuffer(), "rb") as device:
        def mapping(request: int, console: int, fb: int = 0) -> int:
            reply = fcntl.ioctl(device, request, struct.pack("Ii", console, fb))
            return int(struct.unpack("Ii", reply)[1])

        if on:
            active = read(Path("/sys/class/tty/tty0/active"))
            mapping(FBIOPUT_CON2FBMAP, int(active.removeprefix("tty")), ours)
            return f"{active} is on {panel.name}"

        consoles = [number for number in CONSOLES if mapping(FBIOGET_CON2FBMAP, number) == ours]
        if screens:
            for console in consoles:
                mapping(FBIOPUT_CON2FBMAP, console, min(screens))
            return f"The console is on fb{min(screens)}"

    for driver in Path("/sys/class/vtconsole").glob("*"):
        if consoles and "frame buffer" in read(driver / "name"):
            (driver / "bind").write_text("0")
    return "The console is on no screen, for there is no other"
