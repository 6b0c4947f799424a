# SPDX-License-Identifier: GPL-2.0-only
"""
`tinyoled setup` and `tinyoled set`: configure the panel for each boot. `make install` shares this.
"""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from ..boot import drop_in, services
from ..boot.normalize import normalize_params
from ..boot.parameters import split_words
from ..boot.pi import PiBootConfig
from ..boot.systemd import SystemdBootConfig, add_panel_now
from ..system import units
from .arguments import Subparsers, add_command

# The compiled overlays are beside this package once it is installed, and in dts/ in a clone.
# A copy of the package that came from pip uses those of the system's install.
PACKAGE_PARENT = Path(__file__).resolve().parents[2]
OVERLAYS = next((path for path in (PACKAGE_PARENT / "overlays", PACKAGE_PARENT.parents[1] / "dts",
                                   Path("/usr/local/share/tinyoled/overlays")) if path.exists()),
                Path("/usr/share/tinyoled/overlays"))

BUS_PROGRAMS = """\
After the reboot the driver has the panel. Programs that open the bus themselves, such as those with
luma.oled or Adafruit's library, will then fail, or draw over the driver's picture. On I2C, start
them as: tinyoled run PROGRAM ..."""


def find_boot_config() -> PiBootConfig | SystemdBootConfig:
    """
    Return where the panel is configured: config.txt on a Raspberry Pi, or else a systemd unit.
    """
    return PiBootConfig.find() or SystemdBootConfig()


def apply_plan(boot_config: PiBootConfig | SystemdBootConfig, plan: str, overlays: Path,
               first_time: bool = True) -> None:
    """Write the new text that plan() or plan_change() returned, and say what to do next."""
    boot_config.apply(plan, overlays)
    for note in boot_config.notes:
        print(note)
    if first_time:
        print(BUS_PROGRAMS)
        if not re.search("^dtoverlay=tinyoled-(spi|parallel)", plan, re.M):
            for note in units.notes_on_services("/dev/i2c-*"):
                print(note)
    print("Next: sudo reboot, then: tinyoled test")


def undo_setup() -> None:
    """Remove the panel from the boot configuration, and all that was set up to draw on it."""
    # These go first. A package is removed even if the rest fails, and they would break services.
    drop_in.remove_all()
    find_boot_config().undo()
    services.remove_all()


def set_up_panel(args: argparse.Namespace) -> None:
    if args.now:
        add_panel_now(args.now)
    elif args.undo:
        undo_setup()
    elif args.update:
        find_boot_config().update(OVERLAYS)
    else:
        boot_config = find_boot_config()
        apply_plan(boot_config, boot_config.plan(args.parameters), OVERLAYS)


def change_parameters(args: argparse.Namespace) -> None:
    boot_config = find_boot_config()
    changes = normalize_params(split_words(args.parameters))
    apply_plan(boot_config, boot_config.plan_change(changes), OVERLAYS, first_time=False)


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "set", "change some of the panel's parameters",
                         change_parameters)
    parser.add_argument("parameters", nargs="+", metavar="PARAMETER",
                        help="such as rotate=180; 'rotate=' removes that parameter")

    parser = add_command(commands, "setup",
                         "set up the panel for every boot, replacing all earlier parameters",
                         set_up_panel)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("parameters", nargs="*", default=[], metavar="PARAMETER",
                        help="such as height=32; spi or parallel chooses that bus")
    choice.add_argument("--undo", action="store_true",
                        help="remove what setup, --at-boot and 'run --service' have added")
    choice.add_argument("--update", action="store_true",
                        help="only update the installed overlays, and the lines that an earlier "
                             "release wrote")
    choice.add_argument("--now", nargs="+", metavar="PARAMETER",
                        help="add an I2C panel until the next reboot, without a device tree")
