# SPDX-License-Identifier: GPL-2.0-only
"""What `tinyoled setup` and `make install` share."""

from __future__ import annotations

from pathlib import Path

from ..boot.pi import Boot
from ..boot.systemd import Unit

BUS_PROGRAMS = """\
After the reboot the driver has the panel. Programs that open the bus themselves, such as those with
luma.oled or Adafruit's library, will then fail, or draw over the driver's picture. On I2C, start
them as: tinyoled run PROGRAM ..."""


def home() -> Boot | Unit:
    """Where this machine's panel is declared."""
    return Boot.find() or Unit()


def carry_out(where: Boot | Unit, plan: str, overlays: Path, first_time: bool = True) -> None:
    where.set_up(plan, overlays)
    print(*where.notes, *[BUS_PROGRAMS] * first_time, "Next: sudo reboot, then: tinyoled test",
          sep="\n")
