# SPDX-License-Identifier: GPL-2.0-only
"""The systemd services that `tinyoled stats --at-boot` and `console on --at-boot` install."""

from __future__ import annotations

import os
import re
import stat
import sys
from pathlib import Path
from typing import NamedTuple

from ..problem import Problem
from ..system import units
from ..system.files import command_output, replace_file

UNITS = Path("/etc/systemd/system")
WANTED_AT_BOOT = UNITS / "multi-user.target.wants"
PACKAGE = Path(__file__).resolve().parents[1]

TEXT = """\
# Written by 'tinyoled {name} --at-boot'.
[Unit]
{unit}

[Service]
ExecStart={command}
{service}

[Install]
WantedBy=multi-user.target
"""


def quote(word: str) -> str:
    """Quote a word for ExecStart=, so that systemd expands nothing in it."""
    if re.fullmatch(r"[\w./=,:+-]+", word, re.A):
        return word
    escaped = "".join(chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\x{byte:02x}"
                      for byte in os.fsencode(word))
    return '"' + escaped.replace("%", "%%").replace("$", "$$") + '"'


def own_command() -> list[str]:
    """Return the words that start this copy of tinyoled, from any folder."""
    program = Path(sys.argv[0]).resolve()
    return [str(program)] if program.name == "tinyoled" else [sys.executable, "-m", "tinyoled"]


def is_public(path: Path) -> bool:
    """Return whether a service that runs as a user of its own can read a path."""
    return (not path.is_relative_to("/tmp") and not path.is_relative_to("/var/tmp")
            and all(part.stat().st_mode & stat.S_IXOTH for part in path.parents))


def systemctl(*words: str) -> None:
    """Do nothing if systemd is not running, as in an image that is being prepared."""
    if units.is_running():
        command_output("systemctl", *words)


def enable_unit(path: Path, text: str) -> None:
    replace_file(path, text.encode())
    link = WANTED_AT_BOOT / path.name
    link.parent.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(path)
    print(f"Installed and enabled {path}")


def remove_unit(path: Path) -> None:
    (WANTED_AT_BOOT / path.name).unlink(missing_ok=True)
    path.unlink()
    print(f"Removed {path}")


class Service(NamedTuple):
    """A service that runs a subcommand, with its own lines of [Unit] and of [Service]."""

    name: str
    unit: str
    service: str

    @property
    def path(self) -> Path:
        return UNITS / f"tinyoled-{self.name}.service"

    def check_can_install(self) -> None:
        if not UNITS.is_dir():
            raise Problem("this machine has no systemd; make it run this at boot: "
                          f"tinyoled {self.name}{' on' * (self is CONSOLE)} --wait")
        if not os.access(UNITS, os.W_OK):
            raise Problem("--at-boot needs root; run it with sudo")
        if "DynamicUser" in self.service and not all(map(is_public, [
                Path(own_command()[0]), PACKAGE / "cli.py"])):
            raise Problem(f"the service's user could not read {PACKAGE}; run 'sudo make install', "
                          "and then the installed command")

    def install(self, words: list[str]) -> None:
        """Have the subcommand run with these words at every boot."""
        command = " ".join(map(quote, [*own_command(), self.name, *words]))
        enable_unit(self.path, TEXT.format(command=command, **self._asdict()))
        systemctl("daemon-reload")

    def restart(self) -> None:
        systemctl("restart", "--no-block", self.path.name)

    def check_can_remove(self) -> None:
        if self.path.exists() and not os.access(UNITS, os.W_OK):
            raise Problem(f"removing {self.path} needs root; run it with sudo")

    def remove(self) -> bool:
        """Stop and remove the service. Return whether it was installed."""
        if not self.path.exists():
            return False
        self.check_can_remove()
        systemctl("stop", self.path.name)
        remove_unit(self.path)
        systemctl("daemon-reload")
        return True


# systemd makes up a user for this service, whose only right is that of the video group.
STATS = Service("stats", """\
Description=Status screen on the OLED panel
After=tinyoled-panel.service""", """\
DynamicUser=yes
SupplementaryGroups=video
Nice=10
Restart=on-failure
RestartSec=10""")

# This runs after the services that load a font for the monitor, and before the login prompt.
CONSOLE = Service("console", """\
Description=Text console on the OLED panel
After=tinyoled-panel.service console-setup.service systemd-vconsole-setup.service
After=plymouth-quit-wait.service
Wants=getty@tty1.service
Before=getty@tty1.service""", """\
Type=oneshot
RemainAfterExit=yes""")


def remove_all() -> None:
    for service in STATS, CONSOLE:
        service.remove()
