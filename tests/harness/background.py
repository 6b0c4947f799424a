# SPDX-License-Identifier: GPL-2.0-only
"""Runs a command with Debian's programs in a guest, while the test goes on."""

from .guest import Guest
from .staging import in_debian
from .systemd_guest import wait_until


class Background:
    """The command is killed at the end of a `with` block."""

    def __init__(self, guest: Guest, command: str) -> None:
        self.guest = guest
        self.folder = guest.run("mktemp -d").strip()
        # A job in the background ignores Ctrl-C, and env undoes that.
        in_debian(guest, f"""cd {self.folder}; chmod 777 .
            (env --default-signal=INT {command} > said 2>&1 & echo $! > pid
             status=0; wait $! || status=$?; echo $status > status) > /dev/null 2>&1 &
            until test -s pid; do sleep 0.01; done""")
        self.pid = int(guest.read(f"{self.folder}/pid"))

    def __enter__(self) -> "Background":
        return self

    def __exit__(self, *exception: object) -> None:
        if not self.has_ended():
            self.stop("KILL")

    def has_ended(self) -> bool:
        return bool(self.guest.run(f"cat {self.folder}/status 2> /dev/null", check=False))

    def said(self) -> str:
        return self.guest.read(f"{self.folder}/said").decode()

    def status(self) -> int:
        """Wait until it has ended."""
        wait_until(self.guest, self.has_ended)
        return int(self.guest.read(f"{self.folder}/status"))

    def stop(self, signal: str = "TERM") -> int:
        self.guest.run(f"kill -{signal} {self.pid}")
        return self.status()
