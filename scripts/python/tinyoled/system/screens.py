# SPDX-License-Identifier: GPL-2.0-only
"""The machine's other screens, and the framebuffer numbers that they have."""

from __future__ import annotations

import re
from pathlib import Path

from .devices import all_panels
from .files import DEVICE_TREE

FRAMEBUFFERS = Path("/sys/class/graphics")


def other_screens() -> list[int]:
    """The N of each /dev/fbN that is not an OLED panel's, in order."""
    panels = {path.name for panel in all_panels() for path in panel.path.glob("graphics/fb*")}
    return sorted(int(path.name[2:]) for path in FRAMEBUFFERS.glob("fb[0-9]*")
                  if path.name not in panels)


def reserved_numbers() -> list[int]:
    """Those that this boot keeps for one device each, through dtparam=drm_fb0_vc4 and its kin."""
    return sorted(int(found[1]) for path in DEVICE_TREE.glob("aliases/*")
                  if (found := re.fullmatch(r"drm[-_]fb(\d+)", path.name)))


def number_for_panel(keeps_aliases: bool) -> int | None:
    """
    A free number if another screen will have fb1 after a reboot. `keeps_aliases` says whether
    config.txt will still reserve numbers then.
    """
    taken, reserved = other_screens(), reserved_numbers()
    if reserved and not keeps_aliases:
        taken, reserved = list(range(len(taken))), []
    return max(taken + reserved) + 1 if 1 in taken else None
