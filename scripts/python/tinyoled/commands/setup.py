# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled setup`: configures the panels for each boot. `make install` shares it."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import Callable, Union

from ..boot.pi import PiBootConfig
from ..boot.systemd import SystemdBootConfig, add_panel_now, i2c_buses
from ..config_txt.partition import has_overlays
from ..parameters import tables
from ..parameters.boards import BOARDS
from ..parameters.normalize import Params, to_words
from ..parameters.parameters import bus_of, parse, read_words
from ..problem import Problem
from ..services import all_units, drop_in_settings, services
from ..system import units
from ..system.devices import I2C_DEVICES
from ..system.files import print_difference
from ..system.writing import one_at_a_time
from .arguments import Subparsers, add_command

# The compiled overlays are beside this package once it is installed, and in dts/ in a clone.
# A copy of the package that came from pip uses those of the system's install.
PACKAGE_PARENT = Path(__file__).resolve().parents[2]
OVERLAYS = next((path for path in (PACKAGE_PARENT / "overlays", PACKAGE_PARENT.parents[1] / "dts",
                                   Path("/usr/local/share/tinyoled/overlays"))
                 if has_overlays(path)),
                Path("/usr/share/tinyoled/overlays"))

BootConfig = Union[PiBootConfig, SystemdBootConfig]
Planner = Callable[[BootConfig], str]  # It returns the new text, and changes nothing.

BUS_PROGRAMS = """\
After the reboot the driver has the panel. Programs that open the bus themselves, such as those with
luma.oled or Adafruit's library, will then fail, or draw over the driver's picture. On I2C, start
them as: tinyoled run PROGRAM ..."""
NEXT = "Next: sudo reboot, then: sudo tinyoled tune"

PANEL_HELP = "the panel's label or name, such as 1-003d or spi0.1 (default: the first)"
DRY_RUN_HELP = "only print the change to config.txt"


def find_boot_config(command: Path | None = None) -> BootConfig:
    """
    Return where the panel is configured: config.txt on a Raspberry Pi, or else a systemd unit.

    `command` is the tinyoled that the unit runs, if not the one that is running.
    """
    return PiBootConfig.find() or SystemdBootConfig(command)


def has_i2c_panel(plan: str) -> bool:
    kinds = re.findall(r"^dtoverlay=tinyoled(-\w+|)", plan, re.M)
    return not kinds or "" in kinds


def carry_out(planner: Planner, first_time: bool, overlays: Path = OVERLAYS,
              command: Path | None = None) -> None:
    """Plan a change from the files as they are now, write it, and say what to do next."""
    with one_at_a_time():
        boot_config = find_boot_config(command)
        old, plan = boot_config.text(), planner(boot_config)
        boot_config.require_writable()
        boot_config.apply(old, plan, overlays)
    for note in boot_config.notes:
        print(note)
    if first_time:
        print(BUS_PROGRAMS)
        if has_i2c_panel(plan):
            for note in units.notes_on_services("/dev/i2c-*"):
                print(note)
    print(NEXT)


def undo_setup() -> None:
    """Remove the panel from the boot configuration, and all that was set up to draw on it."""
    with one_at_a_time():
        all_units.check_can_change()
        # Services need their drop-ins for as long as the driver gets the panel, so those go last.
        find_boot_config().undo()
        all_units.remove()


def update_setup() -> None:
    with one_at_a_time():
        renewal = all_units.plan_renewal(services.own_command(), drop_in_settings.safe_for_services)
        if renewal:
            services.require_safe_to_run_at_boot()
            all_units.check_can_change()
        find_boot_config().update(OVERLAYS)
        all_units.renew(renewal)


def print_plan(planner: Planner) -> None:
    boot_config = find_boot_config()
    plan = planner(boot_config)
    if plan == boot_config.text():
        print(f"{boot_config.config} needs no change")
    else:
        print(f"Without --dry-run, this would change {boot_config.config}:")
        print_difference(boot_config.text(), plan)
    for note in boot_config.notes:
        print(note)


def plan_setup(boot_config: BootConfig, args: argparse.Namespace) -> str:
    if args.undo:
        return boot_config.plan_undo()
    if args.update:
        return boot_config.plan_update()
    if args.remove is not None:
        return boot_config.plan_remove(args.remove)
    if args.add:
        return boot_config.plan_add(args.parameters)
    return boot_config.plan(args.parameters, args.panel)


def set_up_now(params: Params) -> None:
    """On a Raspberry Pi the bus need not be named, but only config.txt can switch it on."""
    if PiBootConfig.find():
        parse(to_words(params))
        bus, command = bus_of(params), " ".join(["sudo tinyoled setup", *to_words(params)])
        for name in params:
            if name not in (*tables.PROPERTIES, "address", "i2c", *i2c_buses(params)):
                raise Problem(f"{name} needs a reboot, so --now cannot set it; run: {command}")
        if not (I2C_DEVICES / f"i2c-{bus[3:]}").exists():
            raise Problem(f"{bus} is off, and needs a reboot to come on; run: {command}")
        params = {bus: "on", **params}
    add_panel_now(params)


def print_boards() -> None:
    for name, board in BOARDS.items():
        print(f"{name:22}{board.title}: {' '.join(to_words(board.params))}")
    print("These come from the vendors' code, and have not been tried.")


def set_up_panel(args: argparse.Namespace) -> None:
    if args.parameters and (args.undo or args.update or args.list or args.remove is not None):
        args.error("parameters cannot go with --remove, --undo, --update or --list")
    if args.now and args.dry_run:
        raise Problem("--now changes no file, so --dry-run has nothing to show")

    if args.list:
        print_boards()
    elif args.now:
        set_up_now(read_words(args.parameters))
    elif args.dry_run:
        print_plan(lambda boot_config: plan_setup(boot_config, args))
    elif args.undo:
        undo_setup()
    elif args.update:
        update_setup()
    else:
        carry_out(lambda boot_config: plan_setup(boot_config, args), first_time=args.remove is None)


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "setup",
                         "set up a panel for every boot, replacing all its earlier parameters",
                         set_up_panel)
    parser.set_defaults(parse=parser.parse_intermixed_args, error=parser.error)
    parser.add_argument("parameters", nargs="*", default=[], metavar="PARAMETER",
                        help="such as height=32, or a board's name; spi or parallel chooses that "
                             "bus")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--add", action="store_true",
                        help="set up another panel, and keep the ones that there are")
    choice.add_argument("--panel", metavar="NAME", help=PANEL_HELP)
    choice.add_argument("--remove", metavar="NAME", help="remove one panel")
    choice.add_argument("--undo", action="store_true",
                        help="remove what setup, --at-boot and 'run --service' have added")
    choice.add_argument("--update", action="store_true",
                        help="only renew the installed overlays, and the lines and services that "
                             "an earlier release wrote")
    choice.add_argument("--now", action="store_true",
                        help="add an I2C panel until the next reboot, and change no file")
    choice.add_argument("--list", action="store_true", help="name the boards that are known")
    parser.add_argument("--dry-run", action="store_true", help=DRY_RUN_HELP)
