# SPDX-License-Identifier: GPL-2.0-only
"""
Tells the user when the driver knows that a display shows nothing.

Programs never see a bus error, because the driver keeps their picture and tries again. Only the
file `state` tells, and it also reads "unreachable" while a good display is being initialised.
"""

from __future__ import annotations

import time
from typing import Iterable

from ..problem import Problem, warn
from .devices import Device
from .files import read_value

# The driver lights a display within this time of its first answer.
RECOVERY_S = 3
POLL_S = 0.05
# After a transfer has failed, the driver changes `state` within this time.
RETRIES_S = 0.1

FAULTS = {"unreachable": "the display {} does not answer",
          "refused": "the display {} has a chip that does not allow its parameters"}
ADVICE = "; 'sudo tinyoled doctor' finds out why"


def faults_of(devices: Iterable[Device], patience_s: float = RECOVERY_S) -> dict[Device, str]:
    """Return a message for each display that does not work, and has not begun to in that time."""
    deadline = time.monotonic() + patience_s
    while True:
        states = {device: read_value(device.path / "state") for device in devices}
        devices = [device for device in states if states[device] in FAULTS]
        if not devices or time.monotonic() > deadline:
            return {device: FAULTS[states[device]].format(device.title) for device in devices}
        time.sleep(POLL_S)


def faults_after_change(devices: Iterable[Device]) -> dict[Device, str]:
    """Call this after changing a setting, or after waiting for a picture with Panel.wait()."""
    time.sleep(RETRIES_S)
    return faults_of(devices)


def raise_faults(faults: dict[Device, str]) -> None:
    if faults:
        raise Problem(", and ".join(faults.values()) + ADVICE)


def require_working(devices: Iterable[Device]) -> None:
    raise_faults(faults_after_change(devices))


def warn_unless_working(devices: Iterable[Device], patience_s: float = RECOVERY_S) -> bool:
    """Return whether there was a warning."""
    faults = faults_of(devices, patience_s)
    if faults:
        warn(", and ".join(faults.values()) + ADVICE)
    return bool(faults)


def warn_if_switched_off(device: Device) -> None:
    if device.is_switched_off():
        warn("the display is switched off; 'tinyoled on' lights it")
