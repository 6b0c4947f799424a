# SPDX-License-Identifier: GPL-2.0-only
"""
Restarts a systemd service, and finds out whether it then runs.

`systemctl restart` alone cannot tell. For most services it succeeds as soon as the process exists,
and for one that never finishes starting it would wait for ever.
"""

from __future__ import annotations

import time

from ..problem import Problem
from . import units

START_WAIT_S = 30
WATCH_S = 3  # A program that cannot work usually ends within this time.
POLL_S = 0.1

Unit = dict[str, str]


def state_of(name: str) -> Unit:
    found = units.properties(name, "ActiveState", "Job", "NRestarts", "Result", "Type")
    if not found:
        raise Problem(f"systemctl says nothing about {name}")
    return found[0]


def has_failed(unit: Unit) -> bool:
    """If systemd has started it again, only the number of restarts shows that it had ended."""
    return (unit["Result"] != "success" or unit["NRestarts"] != "0"
            or unit["ActiveState"] == "inactive" and unit["Type"] != "oneshot")


def restart(name: str) -> None:
    """Print what has become of the service, or raise Problem if it does not run."""
    unit = state_of(name)
    if unit["ActiveState"] == "failed" or unit["NRestarts"] != "0":
        units.systemctl("reset-failed", "--", name)
    units.systemctl("restart", "--no-block", "--", name)
    print(f"Restarting {name}", flush=True)

    unit = state_of(name)
    job, deadline = unit["Job"], time.monotonic() + START_WAIT_S
    while job and unit["Job"] == job:
        if time.monotonic() > deadline:
            print(f"{name} is still starting after {START_WAIT_S} seconds. To see whether it runs: "
                  f"systemctl status {name}")
            return
        time.sleep(POLL_S)
        unit = state_of(name)

    deadline = time.monotonic() + WATCH_S
    while not has_failed(unit):
        if time.monotonic() > deadline:
            print(f"{name} has run without an error" if unit["ActiveState"] == "inactive" else
                  f"{name} is running")
            return
        time.sleep(POLL_S)
        unit = state_of(name)
    raise Problem(f"{name} does not keep running; 'sudo journalctl -e -u {name}' shows why")
