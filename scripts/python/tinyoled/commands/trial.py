# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled try`: gives a running panel parameters until the next reboot."""

from __future__ import annotations

import argparse

from ..live import restart, running, trials
from ..parameters import parameters, tables
from ..parameters.normalize import Params, to_words
from ..problem import Problem
from ..system import health, writing
from ..system.devices import Device, all_panels, named_among
from .arguments import Subparsers, add_command, add_panel_option
from .test import show_pattern


def set_command(device: Device, changes: Params) -> str:
    """`tinyoled set` knows a panel by its saved address."""
    words = ["sudo tinyoled set"]
    if len(all_panels()) > 1:
        name = device.name
        if device.bus == "i2c":
            name = Device.on_i2c(device.i2c_address()[0],
                                 int(trials.saved(device)["address"], 16)).name
        words.append(f"--panel {device.label or name}")
    return " ".join([*words, *to_words(changes)])


def require_live(device: Device, changes: Params) -> None:
    known = {*tables.OVERLAYS, *(each.name for each in tables.PARAMETERS)}
    needing_reboot = [name for name in changes if name in known and name not in running.LIVE]
    if needing_reboot:
        raise Problem(f"{', '.join(needing_reboot)} cannot be tried. Pins, the bus, its speed, "
                      f"label and desktop need a reboot: {set_command(device, changes)}")


def try_changes(device: Device, changes: Params) -> None:
    require_live(device, changes)
    with restart.uninterrupted():
        new = restart.apply(device, running.with_changes(device, changes), changes)
    if tried := trials.tried(new):
        print(f"This lasts until the next reboot, or: sudo tinyoled try --undo\n"
              f"To keep it: {set_command(new, tried)}", flush=True)
    else:
        print(f"{new.name} has its saved parameters.", flush=True)
    health.warn_if_switched_off(new)
    show_pattern([new])


def undo(devices: list[Device]) -> None:
    devices = list(filter(trials.tried, devices))
    if not devices:
        print("No parameters are being tried.")
    for device in devices:
        with restart.uninterrupted():
            new = restart.apply(device, trials.saved(device))
        print(f"{new.name} has its saved parameters again.")


def try_parameters(args: argparse.Namespace) -> None:
    if bool(args.parameters) == args.undo:
        args.error("give either parameters or --undo")
    changes = parameters.read_changes(args.parameters)
    writing.require_root()
    devices = named_among(all_panels(), args.panel)
    if args.undo:
        undo(devices)
    else:
        try_changes(devices[0], changes)


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "try", "try parameters at once, until the next reboot",
                         try_parameters)
    parser.add_argument("parameters", nargs="*", default=[], metavar="PARAMETER",
                        help="such as height=32; 'height=' removes that parameter")
    parser.add_argument("--undo", action="store_true", help="go back to the saved parameters")
    add_panel_option(parser, "the first, or every panel for --undo")
    parser.set_defaults(parse=parser.parse_intermixed_args, error=parser.error)
