# SPDX-License-Identifier: GPL-2.0-only
"""
`tinyoled setup` and `tinyoled set`: configure the panels for each boot. `make install` shares it.
"""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from ..boot import drop_in, services
from ..boot.parameters import read_words
from ..boot.partition import has_overlays
from ..boot.pi import PiBootConfig
from ..boot.systemd import SystemdBootConfig, add_panel_now
from ..problem import Problem
from ..system import units
from ..system.files import print_difference
from .arguments import Subparsers, add_command

# The compiled overlays are beside this package once it is installed, and in dts/ in a clone.
# A copy of the package that came from pip uses those of the system's install.
PACKAGE_PARENT = Path(__file__).resolve().parents[2]
OVERLAYS = next((path for path in (PACKAGE_PARENT / "overlays", PACKAGE_PARENT.parents[1] / "dts",
                                   Path("/usr/local/share/tinyoled/overlays"))
                 if has_overlays(path)),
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


def has_i2c_panel(plan: str) -> bool:
    kinds = re.findall(r"^dtoverlay=tinyoled(-\w+|)", plan, re.M)
    return not kinds or "" in kinds


def apply_plan(boot_config: PiBootConfig | SystemdBootConfig, plan: str, overlays: Path,
               first_time: bool = True) -> None:
    """Write the new text that a plan method returned, and say what to do next."""
    boot_config.apply(plan, overlays)
    for note in boot_config.notes:
        print(note)
    if first_time:
        print(BUS_PROGRAMS)
        if has_i2c_panel(plan):
            for note in units.notes_on_services("/dev/i2c-*"):
                print(note)
    print("Next: sudo reboot, then: tinyoled test")


def undo_setup() -> None:
    """Remove the panel from the boot configuration, and all that was set up to draw on it."""
    # These go first. A package is removed even if the rest fails, and they would break services.
    drop_in.remove_all()
    find_boot_config().undo()
    services.remove_all()


def print_plan(boot_config: PiBootConfig | SystemdBootConfig, plan: str) -> None:
    if plan == boot_config.text():
        print(f"{boot_config.config} needs no change")
    else:
        print(f"Without --dry-run, this would change {boot_config.config}:")
        print_difference(boot_config.text(), plan)
    for note in boot_config.notes:
        print(note)


def plan_setup(boot_config: PiBootConfig | SystemdBootConfig, args: argparse.Namespace) -> str:
    if args.undo:
        return boot_config.plan_undo()
    if args.update:
        return boot_config.plan_update()
    if args.remove is not None:
        return boot_config.plan_remove(args.remove)
    if args.add:
        return boot_config.plan_add(args.parameters)
    return boot_config.plan(args.parameters, args.panel)


def set_up_panel(args: argparse.Namespace) -> None:
    if args.parameters and (args.undo or args.update or args.now or args.remove is not None):
        args.error("parameters cannot go with --remove, --undo, --update or --now")
    if args.now and args.dry_run:
        raise Problem("--now changes no file, so --dry-run has nothing to show")

    if args.now:
        add_panel_now(args.now)
    elif args.undo and not args.dry_run:
        undo_setup()
    elif args.update and not args.dry_run:
        find_boot_config().update(OVERLAYS)
    else:
        boot_config = find_boot_config()
        carry_out(boot_config, plan_setup(boot_config, args), args.dry_run, args.remove is None)


def carry_out(boot_config: PiBootConfig | SystemdBootConfig, plan: str, dry_run: bool,
              first_time: bool) -> None:
    if dry_run:
        print_plan(boot_config, plan)
    else:
        boot_config.require_writable()
        apply_plan(boot_config, plan, OVERLAYS, first_time)


def change_parameters(args: argparse.Namespace) -> None:
    boot_config = find_boot_config()
    plan = boot_config.plan_change(read_words(args.parameters), args.panel)
    carry_out(boot_config, plan, args.dry_run, first_time=False)


def add_parsers(commands: Subparsers) -> None:
    panel_help = "the panel's label or name, such as 1-003d or spi0.1 (default: the first)"
    dry_run_help = "only print the change to config.txt"

    parser = add_command(commands, "set", "change some of a panel's parameters", change_parameters)
    parser.add_argument("parameters", nargs="+", metavar="PARAMETER",
                        help="such as rotate=180; 'rotate=' removes that parameter")
    parser.add_argument("--panel", metavar="NAME", help=panel_help)
    parser.add_argument("--dry-run", action="store_true", help=dry_run_help)
    parser.set_defaults(parse=parser.parse_intermixed_args)

    parser = add_command(commands, "setup",
                         "set up a panel for every boot, replacing all its earlier parameters",
                         set_up_panel)
    parser.set_defaults(parse=parser.parse_intermixed_args, error=parser.error)
    parser.add_argument("parameters", nargs="*", default=[], metavar="PARAMETER",
                        help="such as height=32; spi or parallel chooses that bus")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--add", action="store_true",
                        help="set up another panel, and keep the ones that there are")
    choice.add_argument("--panel", metavar="NAME", help=panel_help)
    choice.add_argument("--remove", metavar="NAME", help="remove one panel")
    choice.add_argument("--undo", action="store_true",
                        help="remove what setup, --at-boot and 'run --service' have added")
    choice.add_argument("--update", action="store_true",
                        help="only update the installed overlays, and the lines that an earlier "
                             "release wrote")
    choice.add_argument("--now", nargs="+", metavar="PARAMETER",
                        help="add an I2C panel until the next reboot, without a device tree")
    parser.add_argument("--dry-run", action="store_true", help=dry_run_help)
