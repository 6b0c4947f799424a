# SPDX-License-Identifier: GPL-2.0-only
"""Helpers for the tests that run the `tinyoled` command in a guest."""

import re

from . import prepare
from .panel import Panel
from .staging import debian_shares, in_debian, with_debian

# 44 is the video group's number. Only udev needs its name.
AS_VIDEO_USER = "setpriv --reuid 1000 --regid 1000 --groups 44"


def let_video_group_in(panel):
    """Do what the udev rules do."""
    panel.guest.run(f"cd {panel.backlight}; chmod g+r {panel.fb} {panel.card()}; "
                    f"for file in {panel.fb} {panel.card()} brightness bl_power device/sleep; do "
                    "chgrp 44 $file; chmod g+w $file; done")


def tinyoled(guest, arguments, status=0, prefix=""):
    output = in_debian(guest, f"{prefix} host/scripts/tinyoled {arguments} || echo status $?")
    assert re.findall(r"^status (\d+)", output, re.M) == ([str(status)] if status else []), output
    return output


def booted_with(boot, *lines, **wires):
    """Only a tree that the kernel boots with shows in sysfs. The driver is not loaded yet."""
    guest = boot(*lines, load=["oledemu"], shares=debian_shares(prepare.PROGRAMS))
    return Panel(with_debian(guest), **wires)
