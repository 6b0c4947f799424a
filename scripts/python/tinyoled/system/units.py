# SPDX-License-Identifier: GPL-2.0-only
"""Runs systemctl, and finds the services that use an I2C bus or have failed on one."""

from __future__ import annotations

import re
import shlex
from pathlib import Path
from typing import Iterator

from ..problem import Problem, warn
from . import processes
from .executables import HELPER
from .files import command_output, read_value, run_command

UNITS = Path("/etc/systemd/system")
# The file that `tinyoled run --service` adds to a service. It sorts after an override.conf.
DROP_IN = "zz-tinyoled-run.conf"

# These run other people's programs, so it would be wrong to change the whole service.
NOT_ONE_PROGRAM = r"(cron|atd|sshd?(@.*)?|(serial-)?getty@.*|user@.*|docker|tinyoled-.*)\.service"

# What libraries and their tracebacks say when they cannot reach the chip.
I2C_ERROR = r"(?i)\bi2c\b|smbus|\b0x3[cd]\b|ssd130\d|sh1106"
# What they say when the driver has the chip's address.
BUSY_ERROR = r"Device or resource busy|No I2C device at address: 0x3[cd]"
LOG_LINES = 30


def is_running() -> bool:
    return Path("/run/systemd/system").is_dir()


def systemctl(*words: str) -> str:
    """Do nothing if systemd is not running, as in an image that is being prepared."""
    return run_command("systemctl", *words) if is_running() else ""


def properties(pattern: str, *names: str) -> list[dict[str, str]]:
    """
    Return the named properties of each loaded unit that matches a name or a pattern. A property
    with several values, such as EnvironmentFiles, gets a line for each.
    """
    output = systemctl("show", "--all", f"--property={','.join(names)}", "--", pattern)
    found = []
    for block in filter(None, output.split("\n\n")):
        unit: dict[str, str] = {}
        for name, _, value in (line.partition("=") for line in block.splitlines()):
            unit[name] = f"{unit[name]}\n{value}" if name in unit else value
        found.append(unit)
    return found


def drop_in_text(name: str) -> str:
    return read_value(UNITS / f"{name}.d" / DROP_IN)


def service_of(process: Path) -> str | None:
    """Return the system service that a process belongs to, if that is one program's service."""
    found = re.search(r"/system\.slice/(?:[^/\n]+\.slice/)*([^/\n]+\.service)(/|$)",
                      read_value(process / "cgroup"), re.M)
    return found[1] if found and not re.fullmatch(NOT_ONE_PROGRAM, found[1]) else None


def describe(process: Path) -> str:
    service = service_of(process)
    return processes.describe(process) + (f", of the service {service}" if service else "")


def has_failed_on_i2c(unit: dict[str, str]) -> bool:
    """
    A service that systemd keeps restarting may be running at this moment, so it counts if its last
    few minutes have such an error. Without root, the log may not be readable.
    """
    is_down = unit["Result"] != "success"
    if (not is_down and unit["NRestarts"] == "0" or DROP_IN in unit["DropInPaths"]
            or re.fullmatch(NOT_ONE_PROGRAM, unit["Id"])):
        return False
    options = ["--boot", f"--unit={unit['Id']}", f"--lines={LOG_LINES}", "--output=cat"]
    if not is_down:
        options.append("--since=-5min")
    return bool(re.search(I2C_ERROR, command_output("journalctl", *options)))


def bypassing_services(bus: str) -> set[str]:
    """sudo hides from its program that it is supervised, so the service's drop-in decides."""
    names = filter(None, map(service_of, processes.bypassing_driver(bus)))
    return {name for name in names if HELPER not in drop_in_text(name)}


def goes_round_library(name: str) -> bool:
    """Return whether a service that has only the library shows signs of meeting the driver."""
    text = drop_in_text(name)
    if not text or HELPER in text:
        return False
    return name in bypassing_services("/dev/i2c-*") or any(
        re.search(BUSY_ERROR, command_output(
            "journalctl", f"_SYSTEMD_INVOCATION_ID={unit['InvocationID']}", f"--lines={LOG_LINES}",
            "--output=cat")) for unit in properties(name, "InvocationID"))


def notes_on_services(bus: str) -> Iterator[str]:
    """Yield a note for each service that may need `tinyoled run`. `bus` is a glob pattern."""
    reasons = {name: "has the I2C bus open" for name in bypassing_services(bus)}
    try:
        for unit in properties("*.service", "Id", "Result", "NRestarts", "DropInPaths"):
            if has_failed_on_i2c(unit):
                reasons[unit["Id"]] = "has failed with a message about I2C"
            elif goes_round_library(unit["Id"]):
                reasons[unit["Id"]] = "seems to go round tinyoled's library"
    except Problem as problem:
        warn(f"cannot look for services that have failed on I2C, because {problem}")

    for name, reason in sorted(reasons.items()):
        command = f"sudo tinyoled run --service {shlex.quote(name.removesuffix('.service'))}"
        if drop_in_text(name):
            command += " --seccomp"
        yield f"The service {name} {reason}. If it draws on the panel, run:\n    {command}"
