# SPDX-License-Identifier: GPL-2.0-only
"""
A real GPIO line that a test can move.

QEMU's virt machine has a PL061 controller, which Linux drives with its own driver and interrupts.
Its line 3 is the machine's power button, and goes high for 100 ms at each press. No driver in the
guest listens to it.
"""

import socket
from pathlib import Path

from .guest import Guest

LINE = 3


class PowerButton:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "monitor"
        self.qemu_options = ["-monitor", f"unix:{self.path},server=on,wait=off"]

    def press(self, guest: Guest) -> None:
        """QEMU reads its monitor only while the guest runs, so wait for the line's interrupts."""
        def edges() -> int:
            return int(guest.run("awk '/tinyoled/ { sum += $2 + $3 } END { print sum }' "
                                 "/proc/interrupts"))

        before = edges()
        with socket.socket(socket.AF_UNIX) as monitor:
            monitor.connect(str(self.path))
            monitor.sendall(b"system_powerdown\n")
            for _ in range(2000):
                guest.sleep(0.05)
                if edges() >= before + 2:
                    return
        raise TimeoutError(guest.run("cat /proc/interrupts"))
