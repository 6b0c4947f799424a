# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled tune`: finds a display's parameters by asking its owner, and saves them."""

from __future__ import annotations

import argparse
import io
import signal
import sys
from typing import NoReturn

from ..boot.pi import PiBootConfig
from ..config_txt import names
from ..config_txt.config_txt import Overlay
from ..live import restart, running, trials
from ..parameters import parameters
from ..parameters.normalize import Params
from ..problem import Problem
from ..render.pattern import test_pattern
from ..system import health
from ..system.devices import Device, all_panels, answering_addresses, named_among
from ..system.termination import INTERRUPTIONS
from ..system.writing import one_at_a_time, require_root
from ..tune import dialog, report, speed
from ..tune.dialog import Dialog
from ..tune.picture import Search, StaysDark, UnknownDisplay
from ..tune.speed import FASTER_COMMANDS
from ..tune.stage import DRIVE, GEOMETRY, Stage
from .arguments import Subparsers, add_command, add_panel_option
from .change import is_device_of
from .doctor import run_checks
from .setup import OVERLAYS, BootConfig, find_boot_config
from .status import could_be_faster, describe_connection
from .test import draw_pattern
from .trial import set_command

TUNED = {*DRIVE, *GEOMETRY, *FASTER_COMMANDS, "address"}


def stop_as_on_ctrl_c(*unused: object) -> NoReturn:
    raise KeyboardInterrupt


def give_advice(cause: str) -> NoReturn:
    print()
    health.faults_of(all_panels())  # This waits for a display that has just been restarted.
    run_checks()
    raise Problem(cause)


def find_address(device: Device, owner: Dialog) -> Params:
    """Return the panel's parameters, with the other I2C address if it is at that one."""
    params = running.params_of(device)
    if device.driver == "tinyoled" and not health.faults_of([device]):
        return params
    if device.bus == "i2c" and device.value("state") == "unreachable" \
            and device.reset_pin() is None:
        bus, address = device.i2c_address()
        if answering_addresses(bus, [address ^ 1]) and owner.confirm(
                "other address", f"Nothing answers at the I2C address {address:#x}, but something "
                f"does at {address ^ 1:#x}, as some displays do. Use that as the display?"):
            return {**params, "address": hex(address ^ 1)}
    give_advice(f"{device.title} cannot be tuned until it works")


def line_of(boot_config: BootConfig, device: Device) -> Overlay | None:
    panels = boot_config.changeable_panels()
    return next((panel for panel in panels if is_device_of(panel, device)), None)


def can_speed_up_bus(device: Device) -> bool:
    boot = PiBootConfig.find()
    line = line_of(boot, device) if boot else None
    return bool(line and "speed" not in line.params and could_be_faster(device))


def only_tuned(params: Params) -> Params:
    return {name: text for name, text in params.items() if name in TUNED}


def save(device: Device, more: Params) -> None:
    """Write what is being tried of the parameters that tune finds, and `more`."""
    boot_config, now = find_boot_config(), running.params_of(device)
    panel = line_of(boot_config, device)
    if not panel:
        raise Problem(f"{boot_config.config} has no line for {device.name}")
    saved = trials.saved(device)
    # A stock overlay's line is replaced by one with other parameters, which give the same picture.
    old = running.tidy(device, boot_config.params_at_boot(panel)) if "chip" in now else saved
    changes = {**parameters.difference(only_tuned(old), only_tuned(now)), **more}
    if changes:
        name = names.names_of(panel, boot_config.changeable_panels())[-1]
        text, plan = boot_config.text(), boot_config.plan_change(changes, name)
        boot_config.require_writable()
        boot_config.apply(text, plan, OVERLAYS)
    else:
        print(f"{boot_config.config} needs no change")
    for note in boot_config.notes:
        print(note)
    kept = {name: text for name, text in saved.items() if name not in TUNED}
    trials.keep(device, {**kept, **only_tuned(now)})


class Guide:
    def __init__(self, loan: restart.Loan, owner: Dialog) -> None:
        self.loan, self.owner = loan, owner
        self.rates: list[str] = []

    def print_report(self) -> None:
        device = self.loan.device
        report.print_report(device, self.owner, describe_connection(device), self.rates)

    def run(self, params: Params, with_report: bool) -> Params:
        """Leave the panel with the best parameters, and return those that need a reboot."""
        stage = Stage(self.loan)
        try:
            params = Search(stage, self.owner, params).run()
        except UnknownDisplay:
            self.print_report()
            raise
        if with_report:
            report.ask_more(stage, self.owner, params)

        trial = speed.SpeedTrial(stage, self.owner, params)
        params, self.rates = trial.run(), trial.table()
        print("", *self.rates, sep="\n")
        stage.restart(params)
        stage.show(test_pattern(stage.size))
        more = {}
        if can_speed_up_bus(stage.device) and speed.offer_fast_bus(self.owner, stage.device,
                                                                   trial.after[speed.NEW]):
            more["speed"] = str(speed.FAST_HZ)
        if with_report:
            self.print_report()
        print()
        # All is decided. An interruption from here on would leave the result in use, but unsaved.
        for number in INTERRUPTIONS:
            signal.signal(number, signal.SIG_IGN)
        self.loan.restart(params)
        for name in FASTER_COMMANDS:
            self.loan.snapshot.settings.pop(name, None)  # The owner's answer wins over sysfs.
        return more


def tune(args: argparse.Namespace) -> None:
    require_root()
    if not all_panels():
        give_advice("there is no display to tune")
    for number in INTERRUPTIONS:
        signal.signal(number, stop_as_on_ctrl_c)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)

    device, owner = named_among(all_panels(), args.panel)[0], Dialog()
    dialog.say(f"This asks what the display {device.title} shows, and finds its parameters from "
               "your answers. Ctrl-C ends it, and leaves everything as it was.")
    params = find_address(device, owner)
    try:
        with restart.Loan(device) as loan:
            more = Guide(loan, owner).run(params, args.report)
    except StaysDark as problem:
        give_advice(str(problem))

    device = loan.device
    draw_pattern(device)
    with one_at_a_time():
        try:
            save(device, more)
        except (Problem, OSError):
            changes = {**trials.tried(device), **more}
            print("The display has the result until the next reboot, but it could not be saved. "
                  f"To do that later: {set_command(device, changes)}", flush=True)
            raise
    health.warn_if_switched_off(device)
    print("The bus gets its new speed after: sudo reboot" if more else "No reboot is needed.")


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "tune", "find a display's parameters by answering questions",
                         tune)
    parser.add_argument("--report", action="store_true",
                        help="ask four more questions, and print a report for a bug report")
    add_panel_option(parser, "the first", as_word=True)
