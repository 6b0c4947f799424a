# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled set`: saves some of a panel's parameters, and applies at once what it can."""

from __future__ import annotations

import argparse
from contextlib import suppress

from ..boot.pi import PiBootConfig
from ..config_txt.config_txt import Overlay
from ..live import binding, restart, running, trials
from ..parameters import parameters
from ..parameters.normalize import Params
from ..problem import Problem
from ..system import health
from ..system.devices import Device, all_panels
from .arguments import Subparsers, add_command
from .setup import DRY_RUN_HELP, OVERLAYS, PANEL_HELP, BootConfig, find_boot_config, print_plan


def is_device_of(panel: Overlay, device: Device) -> bool:
    """A panel stays that of its line while it is being tried at another address."""
    location = panel.location
    if device.bus == "i2c":
        if hex(location.address) != trials.saved(device)["address"]:
            return False
        location = location._replace(address=device.i2c_address()[1])
    return location.has(device)


class Change:
    """What a change of a panel's line means for the running panel."""

    def __init__(self, boot_config: BootConfig, changes: Params, name: str | None) -> None:
        self.changes = changes
        self.device: Device | None = None
        self.new: Params = {}
        self.needing_reboot: list[str] = []
        try:
            panel = boot_config.chosen_panel(name)
        except Problem:
            return  # This is the first panel of a board that is not a Raspberry Pi.

        old = boot_config.params_at_boot(panel)
        self.new = parameters.with_changes(old, changes)
        changed = [*changes, *parameters.difference(old, self.new)]
        self.needing_reboot = [name for name in dict.fromkeys(changed) if name not in running.LIVE]
        # The parameters of a panel in another place say nothing about the one that is running.
        if not any(map(parameters.is_place, self.needing_reboot)):
            self.device = next((it for it in all_panels() if is_device_of(panel, it)), None)
        # A stock overlay's node has other defaults than the line that replaces it.
        if self.device and isinstance(boot_config, PiBootConfig) \
                and "chip" not in running.declared(self.device):
            self.device = None

    def saved_params(self, device: Device) -> Params:
        """Return the line's parameters, but as they are now where that needs a reboot."""
        now = running.params_of(device)
        return running.tidy(device, {
            **{name: text for name, text in now.items() if name not in running.LIVE},
            **{name: text for name, text in self.new.items() if name in running.LIVE}})

    def running_params(self, device: Device) -> Params:
        """Other parameters that are being tried stay so, if they go with the new ones."""
        saved = self.saved_params(device)
        tried = {name: text for name, text in trials.tried(device).items()
                 if name not in self.changes and (text or name in saved)}
        with suppress(Problem):
            together = parameters.with_changes(saved, tried)
            # A new parameter replaces a tried alternative, as com_alt does com_seq.
            together = parameters.with_changes(together, {
                name: saved[name] for name in self.changes if name in saved})
            return running.with_changes(
                device, parameters.difference(running.params_of(device), together))
        return saved


def save(changes: Params, name: str | None) -> None:
    """If the driver refuses the change, or the file cannot be written, nothing changes."""
    boot_config = find_boot_config()
    old, plan = boot_config.text(), boot_config.plan_change(changes, name)
    boot_config.require_writable()
    change = Change(boot_config, changes, name)

    device, changed, obstacle = change.device, None, ""
    if device:
        before, saved = running.params_of(device), change.saved_params(device)
        try:
            changed = restart.apply(device, change.running_params(device), changes)
        except binding.NotNow as problem:
            obstacle = f"The change is saved, but not applied, because {problem}"
    try:
        boot_config.apply(old, plan, OVERLAYS)
    except (Problem, OSError):
        if changed:
            restart.apply(changed, before)
        raise
    if changed:
        trials.keep(changed, saved)

    for note in filter(None, [*boot_config.notes, obstacle]):
        print(note)
    if not changed:
        print("Next: sudo reboot")
    elif change.needing_reboot:
        print(f"A reboot is needed for {', '.join(change.needing_reboot)}.\nNext: sudo reboot")
    else:
        print(f"{changed.name} has the change now, and needs no reboot.")
        health.warn_unless_working([changed])


def change_parameters(args: argparse.Namespace) -> None:
    changes = parameters.read_changes(args.parameters)
    if args.dry_run:
        print_plan(lambda boot_config: boot_config.plan_change(changes, args.panel))
        return
    with restart.uninterrupted():
        save(changes, args.panel)


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "set", "change some of a panel's parameters, and save them",
                         change_parameters)
    parser.add_argument("parameters", nargs="+", metavar="PARAMETER",
                        help="such as rotate=180; 'rotate=' removes that parameter")
    parser.add_argument("--panel", metavar="NAME", help=PANEL_HELP)
    parser.add_argument("--dry-run", action="store_true", help=DRY_RUN_HELP)
    parser.set_defaults(parse=parser.parse_intermixed_args)
