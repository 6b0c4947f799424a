# SPDX-License-Identifier: GPL-2.0-only
"""Remembers, until the next reboot, what a panel's parameters were before any were tried."""

from __future__ import annotations

import json
from pathlib import Path

from ..parameters import parameters
from ..parameters.normalize import Params
from ..system import writing
from ..system.devices import Device
from ..system.files import read_value
from . import running

FILE = Path("/run/tinyoled-trials.json")


def read_all() -> dict[str, dict[str, Params]]:
    found: dict[str, dict[str, Params]] = json.loads(read_value(FILE) or "{}")
    return found


def saved(device: Device) -> Params:
    """
    Return the parameters that `tinyoled try --undo` would give a panel.

    A trial is over if something else has changed the panel, as reloading the module does.
    """
    now, trial = running.params_of(device), read_all().get(device.name)
    return trial["saved"] if trial and trial["tried"] == now else now


def tried(device: Device) -> Params:
    """Return the changes that are only being tried."""
    return parameters.difference(saved(device), running.params_of(device))


def keep(device: Device, params: Params) -> None:
    """Record that a panel gets these parameters at boot."""
    remember(device, device, params)


def remember(old: Device, new: Device, params: Params) -> None:
    """Record what saved() is to return. `old` is what the device was before its last change."""
    with writing.one_at_a_time():
        panels = read_all()
        panels.pop(old.name, None)
        if params != (now := running.params_of(new)):
            panels[new.name] = {"saved": params, "tried": now}
        writing.replace_file(FILE, json.dumps(panels).encode())
