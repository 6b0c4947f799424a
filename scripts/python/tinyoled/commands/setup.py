# SPDX-License-Identifier: GPL-2.0-only
"""What `tinyoled setup` and `make install` share."""

from __future__ import annotations

from pathlib import Path

from ..boot.pi import PiBootConfig
from ..boot.systemd import SystemdBootConfig

BUS_PROGRAMS = """\
After the reboot the driver has the panel. Programs that open the bus themselves, such as those with
luma.oled or Adafruit's library, will then fail, or draw over the driver's picture. On I2C, start
them as: tinyoled run PROGRAM ..."""


def find_boot_config() -> PiBootConfig | SystemdBootConfig:
    """Where this machine's panel is declared."""
    return PiBootConfig.find() or SystemdBootConfig()


def apply_plan(boot_config: PiBootConfig | SystemdBootConfig, plan: str, overlays: Path,
               first_time: bool = True) -> None:
    boot_config.apply(plan, overlays)
    print(*boot_config.notes, *[BUS_PROGRAMS] * first_time,
          "Next: sudo reboot, then: tinyoled test",
          sep="\n")
