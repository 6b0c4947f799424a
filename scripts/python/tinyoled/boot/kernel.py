# SPDX-License-Identifier: GPL-2.0-only
"""Checks that the module can be built for the kernel that this machine boots."""

from __future__ import annotations

import re

from ..config_txt import config_txt
from ..problem import Problem
from ..system.files import command_output
from ..system.headers import MODULES, architecture
from .pi import PiBootConfig

# For each family that can run both kinds of kernel: the file and the flavour of its 32-bit one.
KERNELS_32_BIT = {"pi0": ("kernel7.img", "v7"), "pi2": ("kernel7.img", "v7"),
                  "pi3": ("kernel7.img", "v7"), "pi4": ("kernel7l.img", "v7l")}


def is_supported(release: str) -> bool:
    return [int(part) for part in re.findall(r"\d+", release)[:2]] >= [6, 1]


def advice_for_32_bit_system(boot: PiBootConfig | None) -> str:
    """
    Say what to do on a 32-bit system that runs a 64-bit kernel.

    arm_64bit=0 is advised only if a 32-bit kernel is installed, or the Pi would not boot.
    """
    file, flavour = KERNELS_32_BIT.get(config_txt.sections(boot.model)[0] if boot else "", ("", ""))
    if boot and file and (boot.folder / file).exists() and any(
            re.search(rf"-{flavour}\+?$", path.name) for path in MODULES.glob("*")):
        return f"Put arm_64bit=0 in {boot.config} and reboot, or use the 64-bit system"
    return "No 32-bit kernel for this board is installed, so use the 64-bit system"


def check_can_build_for(release: str, boot: PiBootConfig | None) -> None:
    """Raise Problem if the kernel is too old, or if this system cannot build modules for it."""
    if not is_supported(release):
        raise Problem(f"the driver needs Linux 6.1 or later, and this is {release}")
    is_64_bit = re.search("-(v8|2712)", release) or command_output("uname", "-m") == "aarch64\n"
    if is_64_bit and architecture() == "armhf":
        raise Problem("this 32-bit system runs a 64-bit kernel, and cannot build modules for it. "
                      + advice_for_32_bit_system(boot))
