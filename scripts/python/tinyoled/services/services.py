# SPDX-License-Identifier: GPL-2.0-only
"""tinyoled's own systemd services: those of `setup` on other boards, --at-boot and --service."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path
from typing import Callable, NamedTuple

from ..problem import Problem
from ..system import units, writing
from ..system.executables import HELPER
from ..system.permissions import changeable_by_others, is_public, others_can_write
from .unit_file import quote

UNITS = units.UNITS
WANTED_AT_BOOT = UNITS / "multi-user.target.wants"
PACKAGE = Path(__file__).resolve().parents[1]

# Each file that tinyoled writes has this comment, and WANTS_RUN or what OUR_COMMAND finds.
WRITTEN_BY_US = "# Written by 'tinyoled "
WANTS_RUN = "Wants=tinyoled-run.service\nAfter=tinyoled-run.service\n"
OUR_COMMAND = re.compile(
    r'^(?P<key>ExecStart(?:Pre)?=-?)'
    r'(?:"[^"]*/tinyoled"|\S*/tinyoled|(?:"[^"]*"|\S+) -m tinyoled)(?= )', re.M)

HELPER_IN_COMMAND = re.compile(
    rf'(?<=[-:+!= ])(?:"[^"]*/{HELPER}"|/\S*{HELPER})(?= supervise |$)', re.M)

USE_INSTALLED = "run 'sudo make install', and then the installed command"


def own_command() -> list[str]:
    """Return the words that start this copy of tinyoled, from any folder."""
    program = Path(sys.argv[0]).resolve()
    return [str(program)] if program.name == "tinyoled" else [sys.executable, "-m", "tinyoled"]


def require_only_root_can_change(*paths: Path) -> None:
    """Raise Problem if a user could change these files, and so have root run anything."""
    for path in paths:
        if found := changeable_by_others(path):
            raise Problem(f"users other than root can change {found}, so a service must not run "
                          f"{path}; {USE_INSTALLED}")


def require_safe_to_run_at_boot() -> None:
    """Raise Problem if a user could change this copy of tinyoled."""
    require_only_root_can_change(Path(own_command()[0]), PACKAGE,
                                 *filter(others_can_write, PACKAGE.rglob("*")))


def read_unit(path: Path) -> str:
    """Bytes that are not UTF-8, as in an owner's comment, survive this and write_unit()."""
    return os.fsdecode(path.read_bytes()) if path.is_file() else ""


def write_unit(path: Path, text: str) -> None:
    writing.replace_file(path, os.fsencode(text))


def is_ours(path: Path) -> bool:
    text = read_unit(path) if writing.is_regular(path) else ""
    return WRITTEN_BY_US in text and bool(WANTS_RUN in text or OUR_COMMAND.search(text))


def is_masked(path: Path) -> bool:
    """`systemctl mask` makes a unit a link to /dev/null. An empty file has the same effect."""
    return path.is_char_device() or path.is_file() and not path.stat().st_size


def require_ours_or_missing(path: Path) -> None:
    writing.require_replaceable(path)
    if path.exists() and not is_ours(path):
        raise Problem(f"tinyoled did not write {path}, so it was left as it is; move it away first")


class Service(NamedTuple):
    """A service that runs a subcommand. `template` has a line of {commands}."""

    name: str
    template: str

    @property
    def path(self) -> Path:
        return UNITS / f"tinyoled-{self.name}.service"

    def text_with(self, program: list[str], commands: list[list[str]]) -> str:
        """Return the unit's text with these commands. Lines that the owner has added stay."""
        new = "".join(f"ExecStart={' '.join(map(quote, program + words))}\n" for words in commands)
        if not is_ours(self.path):
            return self.template.format(commands=new)
        text = ""
        for line in read_unit(self.path).splitlines(keepends=True):
            if OUR_COMMAND.match(line):
                line, new = new, ""
            text += line
        return text

    def check_can_write(self) -> None:
        if is_masked(self.path):
            raise Problem(f"{self.path.name} is masked, so nothing was changed. To allow it "
                          f"again: sudo systemctl unmask {self.path.name}")
        require_ours_or_missing(self.path)
        writing.require_writable(WANTED_AT_BOOT)

    def write_and_enable(self, text: str) -> None:
        self.check_can_write()
        write_unit(self.path, text)
        link = WANTED_AT_BOOT / self.path.name
        link.parent.mkdir(0o755, exist_ok=True)
        if not os.path.lexists(link):
            link.symlink_to(self.path)
        print(f"Installed and enabled {self.path}")

    def check_can_install(self) -> None:
        if not UNITS.is_dir():
            command = "console on" if self is CONSOLE else self.name
            raise Problem("this machine has no systemd; make it run this at boot: "
                          f"tinyoled {command} --wait")
        if os.geteuid():
            raise Problem("--at-boot needs root; run it with sudo")
        self.check_can_write()
        require_safe_to_run_at_boot()
        if "DynamicUser" in self.template and not all(map(is_public, [
                Path(own_command()[0]), PACKAGE / "cli.py"])):
            raise Problem(f"the service's user could not read {PACKAGE}; {USE_INSTALLED}")

    def install(self, words: list[str], edit: Callable[[str], str] = str) -> None:
        """Have the subcommand run with these words at every boot. `edit` can change the unit."""
        self.write_and_enable(edit(self.text_with(own_command(), [[self.name, *words]])))
        units.systemctl("daemon-reload")

    def check_can_remove(self) -> None:
        if is_ours(self.path):
            writing.require_writable(UNITS)

    def remove(self) -> bool:
        """Stop and remove the service. Return whether it was installed."""
        if not is_ours(self.path):
            if os.path.lexists(self.path):
                why = "it is masked" if is_masked(self.path) else "tinyoled did not write it"
                print(f"{self.path} stays, because {why}")
            return False
        self.check_can_remove()
        units.systemctl("stop", self.path.name)
        if (link := WANTED_AT_BOOT / self.path.name).is_symlink():
            link.unlink()
        self.path.unlink()
        print(f"Removed {self.path}")
        units.systemctl("daemon-reload")
        return True


PANEL = Service("panel", """\
# Written by 'tinyoled setup'.
[Unit]
Description=Declare the OLED panel to tinyoled

[Service]
Type=oneshot
RemainAfterExit=yes
{commands}
[Install]
WantedBy=multi-user.target
""")

# systemd makes up a user for this service, whose only right is that of the video group.
# service_user.py puts the owner in its place, if the screen needs the owner's rights.
STATS = Service("stats", """\
# Written by 'tinyoled stats --at-boot'.
[Unit]
Description=Status screen on the OLED panel
After=tinyoled-panel.service

[Service]
{commands}\
DynamicUser=yes
SupplementaryGroups=video
Nice=10
Restart=on-failure
RestartSec=10

[Install]
WantedBy=multi-user.target
""")

# This runs after the services that load a font for the monitor, and before the login prompt.
CONSOLE = Service("console", """\
# Written by 'tinyoled console --at-boot'.
[Unit]
Description=Text console on the OLED panel
After=tinyoled-panel.service console-setup.service systemd-vconsole-setup.service
After=plymouth-quit-wait.service
Wants=getty@tty1.service
Before=getty@tty1.service

[Service]
{commands}\
Type=oneshot
RemainAfterExit=yes

[Install]
WantedBy=multi-user.target
""")

# This runs before each start of a service that has a drop-in, which starts even if this fails.
# Loading the driver first keeps it from taking the panel while the program initialises that. If
# tinyoled's files have been deleted, the driver lets go of the panel, which the program then needs.
RUN = Service("run", """\
# Written by 'tinyoled run --service'.
[Unit]
Description=Prepare the services that run under tinyoled
DefaultDependencies=no
After=local-fs.target
StartLimitIntervalSec=0

[Service]
Type=oneshot
TimeoutSec=30
ExecStartPre=-modprobe --all --use-blacklist --quiet tinyoled i2c-dev
ExecStartPre=-/bin/sh -c 'test -x "$$0" && exit; cd /sys/bus/i2c/drivers/tinyoled && \\
    for panel in *-003?; do echo $$panel > unbind; done' /tinyoled-run-helper
{commands}""")

ALL = PANEL, STATS, CONSOLE, RUN


def run_unit_text(command: list[str], helper: str) -> str:
    text = RUN.text_with(command, [["run", "--refresh"]])
    return HELPER_IN_COMMAND.sub(lambda found: quote(helper), text)
