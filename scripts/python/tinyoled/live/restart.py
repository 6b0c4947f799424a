# SPDX-License-Identifier: GPL-2.0-only
"""Gives a running panel other parameters, and disturbs as little as it can."""

from __future__ import annotations

import signal
from contextlib import contextmanager, suppress
from typing import Collection, Iterator

from ..parameters import parameters, tables
from ..parameters.normalize import Params
from ..services import services
from ..system import fbcon, processes, units
from ..system.devices import Device
from ..system.files import read_value
from ..system.screens import other_screens
from ..system.termination import INTERRUPTIONS
from ..system.writing import one_at_a_time
from . import binding, running, snapshot, trials
from .binding import NotNow, Refused

STATS = services.STATS.path.name


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Let Ctrl-C and a hangup wait, so that they never find a change half made."""
    with one_at_a_time():
        before = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTIONS)
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def check_users(device: Device) -> bool:
    """Raise NotNow if a program is drawing on a panel. Return whether the status service is."""
    users = processes.using_panel(device)
    others = [user for user in users if f"/{STATS}" not in read_value(user / "cgroup")]
    if others:
        raise NotNow(f"a program is using {device.name}, and would lose it. Stop it first:"
                     + "".join(f"\n    {units.describe(process)}" for process in others))
    return bool(users)


class Loan:
    """
    Borrows a panel for a `with` block, in which it can be restarted with other parameters.

    At the end it gets back its picture, settings, console and status service. After an error, it
    gets back its parameters too. `device` follows a change of the address.
    """

    def __init__(self, device: Device) -> None:
        binding.require_changeable(device)
        self.device = device
        self.original = running.params_of(device)
        self.has_stats = check_users(device)
        self.snapshot = snapshot.Snapshot(device)
        self.has_begun = False

    def __enter__(self) -> Loan:
        return self

    def clear_the_way(self) -> None:
        self.has_begun = True
        if self.has_stats:
            units.systemctl("stop", STATS)
        # The kernel would move the console to any other panel, and draw over its picture.
        if self.snapshot.consoles and not other_screens():
            fbcon.set_bound(False)

    def restart(self, params: Params) -> None:
        """Raise NotNow before any change, or Refused if the driver does not start again."""
        with uninterrupted():
            old, saved = self.device, trials.saved(self.device)
            new = binding.successor(old, params)
            if not self.has_begun:
                self.clear_the_way()
            self.device = new
            try:
                binding.rebind(old, self.device, params)
            finally:
                trials.remember(old, self.device, saved)
            snapshot.keep_console_off(self.device)

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        if not self.has_begun:
            return
        with uninterrupted():
            if error_type:
                with suppress(Refused):  # It was refused before, too.
                    self.restart(self.original)
            if self.device.driver:
                changed = parameters.difference(self.original, running.params_of(self.device))
                self.snapshot.restore(self.device, changed)
            if self.has_stats:
                units.systemctl("start", "--no-block", STATS)


def write_settings(device: Device, changes: Params) -> bool:
    """Make all the changes through sysfs, or else none. Return whether that was possible."""
    before = snapshot.read_settings(device)
    defaults = {**tables.DEFAULTS["i2c"], "column_scroll": "0"}
    if "chip" not in running.params_of(device):
        defaults["conversion"] = "luminance"  # as with the in-tree driver
    values = {name: text or defaults.get(name, "") for name, text in changes.items()}
    if not before or not all(name in before and text for name, text in values.items()):
        return False
    written = []
    try:
        for name, text in values.items():
            snapshot.file_of(device, name).write_text("1" if text == "on" else text)
            written.append(name)
    except OSError:
        # The limits of the scroll settings depend on each other, so the order can be wrong.
        for name in reversed(written):
            snapshot.file_of(device, name).write_text(before[name])
        return False
    return True


def apply(device: Device, params: Params, named: Collection[str] = ()) -> Device:
    """
    Give a panel these parameters, and return the device that it then is. An error changes nothing.

    They count as being tried, until trials.keep() is called. The settings among `named` are written
    in any case, because someone may have changed their sysfs files.
    """
    binding.require_changeable(device)
    with uninterrupted():
        changes = parameters.difference(running.params_of(device), params)
        for name in {"brightness", *running.SETTINGS} & set(named):
            changes[name] = params.get(name, "")
        if write_settings(device, changes):
            saved = trials.saved(device)
            running.set_overrides(device.name, running.declared(device), params)
            trials.remember(device, device, saved)
            return device
        with Loan(device) as loan:
            loan.restart(params)
        return loan.device
