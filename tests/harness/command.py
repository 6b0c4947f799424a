# SPDX-License-Identifier: GPL-2.0-only
"""Helpers for the tests that run the `tinyoled` command in a guest."""

import re

from . import prepare
from .panel import Panel
from .staging import debian_shares, in_debian, with_debian
from .systemd_guest import wait_until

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


class Background:
    """A command that runs while the test goes on. It is killed at the end of a `with` block."""

    def __init__(self, guest, command):
        self.guest = guest
        self.folder = guest.run("mktemp -d").strip()
        # A job in the background ignores Ctrl-C, and env undoes that.
        in_debian(guest, f"""cd {self.folder}; chmod 777 .
            (env --default-signal=INT {command} > said 2>&1 & echo $! > pid
             status=0; wait $! || status=$?; echo $status > status) > /dev/null 2>&1 &
            until test -s pid; do sleep 0.01; done""")
        self.pid = int(guest.read(f"{self.folder}/pid"))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        if not self.has_ended():
            self.stop("KILL")

    def has_ended(self):
        return bool(self.guest.run(f"cat {self.folder}/status 2> /dev/null", check=False))

    def said(self):
        return self.guest.read(f"{self.folder}/said").decode()

    def status(self):
        """Wait until it has ended."""
        wait_until(self.guest, self.has_ended)
        return int(self.guest.read(f"{self.folder}/status"))

    def stop(self, signal="TERM"):
        self.guest.run(f"kill -{signal} {self.pid}")
        return self.status()


def booted_with(boot, *lines, **wires):
    """Only a tree that the kernel boots with shows in sysfs. The driver is not loaded yet."""
    guest = boot(*lines, load=["oledemu"], shares=debian_shares(prepare.PROGRAMS))
    return Panel(with_debian(guest), **wires)
