# SPDX-License-Identifier: GPL-2.0-only
"""The panels that the running kernel knows of, from sysfs."""

from __future__ import annotations

import errno
import fcntl
import re
import struct
from dataclasses import dataclass
from pathlib import Path

from ..problem import Problem
from .files import command_output, read_value

CHIP_NAMES = "ssd130[569]|ssd1315|sh110[67]"
I2C_SLAVE, I2C_SMBUS = 0x0703, 0x0720


@dataclass
class Device:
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

    def find_file(self, pattern: str) -> Path | None:
        return next(self.path.glob(pattern), None)

    def value(self, pattern: str) -> str:
        path = self.find_file(pattern)
        return read_value(path) if path else ""

    def framebuffer(self) -> Path:
        found = self.find_file("graphics/fb*")
        if not found:
            raise Problem(f"{self.name} has no framebuffer; the kernel's fbdev emulation is off")
        return Path("/dev", found.name)

    def depth(self) -> int:
        return int(self.value("graphics/*/bits_per_pixel"))

    def size(self) -> tuple[int, int]:
        """Of the framebuffer, and so after any rotation."""
        width, height = map(int, self.value("graphics/*/virtual_size").split(","))
        return width, height

    def drm_minor(self) -> str:
        card = self.find_file("drm/card*")
        return card.name.removeprefix("card") if card else ""

    def counters(self) -> dict[str, int]:
        lines = read_value(Path("/sys/kernel/debug/dri", self.drm_minor(), "counters")).splitlines()
        return {name: int(count) for name, count in map(str.split, lines)}


def all_panels() -> list[Device]:
    """Whatever driver they have, if any."""
    return [Device(path) for bus in ("i2c", "spi", "platform")
            for path in sorted(Path("/sys/bus", bus, "devices").glob("*"))
            if re.search(CHIP_NAMES, read_value(path / "modalias"))]


def bound_panels(name: str | None = None) -> list[Device]:
    panels = [panel for panel in all_panels() if panel.driver == "tinyoled"]
    if not panels:
        raise Problem("no panel is running; 'tinyoled doctor' finds out why")
    if name and name not in (panel.name for panel in panels):
        raise Problem(f"no panel is called {name}; try {' or '.join(p.name for p in panels)}")
    return [panel for panel in panels if name in (None, panel.name)]


def device_answers(bus: int, address: int) -> bool:
    """Sends the address and no data, as i2cdetect does. Raises OSError if it cannot."""
    node = Path(f"/dev/i2c-{bus}")
    if not node.exists():
        command_output("modprobe", "i2c-dev")
    with open(node, "r+b", buffering=0) as device:
        fcntl.ioctl(device, I2C_SLAVE, address)
        try:
            fcntl.ioctl(device, I2C_SMBUS, struct.pack("BBIP", 0, 0, 0, 0))
        except OSError as error:
            if error.errno == errno.EOPNOTSUPP:
                raise
            return False
    return True
