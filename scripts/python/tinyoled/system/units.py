# SPDX-License-Identifier: GPL-2.0-only
"""Runs systemctl, and finds the services that use an I2C bus or have failed on one."""

from __future__ import annotations

import re
import shlex
from pathlib import Path
from typing import Iterator

from ..problem import Problem, warn
from . import processes
from .files import command_output, read_value, run_command

# The file that `tinyoled run --service` adds to a service. It sorts after an override.conf.
DROP_IN = "zz-tinyoled-run.conf"

# These run other people's programs, so it would be wrong to change the whole service.
NOT_ONE_PROGRAM = r"(cron|atd|sshd?(@.*)?|(serial-)?getty@.*|user@.*|docker|tinyoled-.*)\.service"

# What libraries and their tracebacks say when they cannot reach the chip.
I2C_ERROR = r"(?i)\bi2c\b|smbus|\b0x3[cd]\b|ssd130\d|sh1106"
LOG_LINES = 30


def is_running() -> bool:
    return Path("/run/systemd/system").is_dir()


def systemctl(*words: str) -> str:
    """Do nothing if systemd is not running, as in an image that is being prepared."""
    return run_command("systemctl", *words) if is_running() else ""


def properties(pattern: str, *names: str) -> list[dict[str, str]]:
    """Return the named properties of each loaded unit that matches a name or a pattern."""
    output = systemctl("show", "--all", f"--property={','.join(names)}", "--", pattern)
    return [{name: value for name, _, value in (line.partition("=") for line in block.splitlines())}
            for block in output.split("\n\n") if block]


def service_of(process: Path) -> str | None:
    """Return the system service that a process belongs to, if that is one program's service."""
    found = re.search(r"/system\.slice/(?:[^/\n]+\.slice/)*([^/\n]+\.service)(/|$)",
                      read_value(process / "cgroup"), re.M)
    return found[1] if found and not re.fullmatch(NOT_ONE_PROGRAM, found[1]) else None


def has_failed_on_i2c(unit: dict[str, str]) -> bool:
    """
    A service that systemd keeps restarting may be running at this moment, so it counts if its last
    few minutes have such an error. Without root, the log may not be readable.
    """
    is_down = unit["Result"] != "success"
    if (not is_down and unit["NRestarts"] == "0" or DROP_IN in unit["DropInPaths"]
            or re.fullmatch(NOT_ONE_PROGRAM, unit["Id"])):
        return False
    return bool(re.search(I2C_ERROR, command_output(
        "journalctl", "--boot", f"--unit={unit['Id']}", f"--lines={LOG_LINES}", "--output=cat",
        *["--since=-5min"] * (not is_down))))


def notes_on_services(bus: str) -> Iterator[str]:
    """Yield a note for each service that may need `tinyoled run`. `bus` is a glob pattern."""
    holding = {service_of(process) for process in processes.bypassing_driver(bus)}
    reasons = {name: "has the I2C bus open" for name in holding if name}
    try:
        for unit in properties("*.service", "Id", "Result", "NRestarts", "DropInPaths"):
            if has_failed_on_i2c(unit):
                reasons[unit["Id"]] = "has failed with a message about I2C"
    except Problem as problem:
        warn(f"cannot look for services that have failed on I2C, because {problem}")

    for name, reason in sorted(reasons.items()):
        yield (f"The service {name} {reason}. If it draws on the panel, run:\n"
               f"    sudo tinyoled run --service {shlex.quote(name.removesuffix('.service'))}")
