# SPDX-License-Identifier: GPL-2.0-only
"""
Makes another program's systemd service run as under `tinyoled run`, by adding a drop-in file.

The service's own files are never changed. Nor is it started through the `tinyoled` command, or
made to wait for a panel: such a service often runs a fan too.

Most of the drop-in depends on the service's own settings, which its owner or an upgrade may change.
So before each start, the unit services.RUN calls refresh().
"""

from __future__ import annotations

import os
import re
import shlex
from pathlib import Path

from ..problem import Problem, warn
from ..system import executables, units
from ..system.restart import restart
from ..system.units import systemctl
from ..system.writing import one_at_a_time
from . import drop_in_settings, services
from .drop_in_settings import OwnersService, Unit, is_set
from .services import RUN, UNITS, WANTS_RUN

HEADER = f"""\
# Written by 'tinyoled run --service'. Adding --undo to that command removes it.
[Unit]
{WANTS_RUN}\
After=tinyoled-panel.service

[Service]
"""
# The lines that refresh() writes anew, apart from the copies of commands.
DERIVED = (r'Environment="?(LD_PRELOAD|TINYOLED_PWRITE|TINYOLED_SERVICE)=|'
           r"SupplementaryGroups=(video|i2c)$|DeviceAllow=char-fb |"
           r"SystemCallFilter=seccomp |NotifyAccess=all|SyslogIdentifier=")
# With these, the service could not reach the panel or tinyoled's files, or would not last.
UNSUPPORTED = "Transient", "PrivateDevices", "RootDirectory", "RootImage"


def full_name(name: str) -> str:
    """Check what the user typed, and that the service can be changed."""
    if not re.fullmatch(r"[\w:\\][\w:.@\\-]{0,240}", name, re.A):
        raise Problem(f"{name!r} is not the name of a service")
    if os.geteuid():
        raise Problem("--service needs root; run it with sudo")
    return name.removesuffix(".service") + ".service"


def path_for(name: str) -> Path:
    return UNITS / f"{name}.d" / units.DROP_IN


def all_paths() -> list[Path]:
    return sorted(filter(services.is_ours, UNITS.glob(f"*.service.d/{units.DROP_IN}")))


def find_service(name: str) -> Unit:
    if not units.is_running():
        raise Problem("systemd is not running; put 'tinyoled run' in front of the program's "
                      "command instead")
    unit: Unit = next(iter(units.properties(
        name, "Id", "LoadState", "ActiveState", "MainPID", "DefaultDependencies", *UNSUPPORTED,
        *drop_in_settings.PROPERTIES)), {})
    if unit.get("LoadState", "not-found") == "not-found":
        raise Problem(f"there is no service called {name}; 'systemctl list-unit-files' lists them")
    if unit["LoadState"] != "loaded":
        raise Problem(f"systemd cannot load {name} ({unit['LoadState']}); "
                      f"'systemctl status {name}' says why")
    return unit


def has_copies(lines: list[str]) -> bool:
    return any(line.startswith("Exec") for line in lines)


def settings_for(unit: Unit, seccomp: bool) -> list[str]:
    """Choose the way for a service that is to be changed. Raise Problem if none is safe."""
    for setting in UNSUPPORTED:
        if is_set(unit, setting):
            raise Problem(f"{unit['Id']} has {setting}={unit[setting]}, so --service cannot "
                          "change it")
    if unit["DefaultDependencies"] == "no":
        raise Problem(f"{unit['Id']} has DefaultDependencies=no, and may have to start before "
                      "tinyoled can, so --service cannot change it")

    service = OwnersService(unit)
    obstacle = service.obstacle_to_filter()
    lines = service.lines(seccomp or not obstacle and executables.drops_library(service.words()))
    if obstacle and has_copies(lines):
        raise Problem(f"{unit['Id']} needs the seccomp filter, but {obstacle}")
    return lines


def restart_if_started(unit: Unit) -> None:
    """A service that its owner has stopped stays stopped."""
    if unit["ActiveState"] == "inactive":
        print(f"{unit['Id']} is not running. To start it: sudo systemctl start {unit['Id']}")
    else:
        restart(unit["Id"])


def require_within_reach(name: str) -> None:
    if units.goes_round_library(name):
        raise Problem(f"{name} finds a device busy, or goes round tinyoled's library. Give "
                      "--seccomp too, or see what 'sudo tinyoled doctor' says")


def restart_and_check(unit: Unit) -> None:
    """Raise Problem if the service runs less well than before, or still meets the driver."""
    name = unit["Id"]
    try:
        restart_if_started(unit)
    except Problem:
        require_within_reach(name)  # This is the more useful message.
        raise
    if unit["ActiveState"] == "inactive":
        return
    require_within_reach(name)
    after = find_service(name)
    if unit["ActiveState"] == "active" and after["ActiveState"] == "activating":
        raise Problem(f"{name} does not finish starting. If it always takes this long, stop it "
                      "before this command")
    if unit["MainPID"] != "0" and after["MainPID"] == "0" and after["ActiveState"] == "active":
        raise Problem(f"systemd no longer finds the main process of {name}")


def restart_or_take_back(unit: Unit, earlier_text: str) -> None:
    """A service that ran before the change must run after it, because it may drive a fan."""
    try:
        restart_and_check(unit)
    except Problem as problem:
        if unit["ActiveState"] != "active":
            raise
        warn(str(problem))
        if earlier_text:
            services.write_unit(path_for(unit["Id"]), earlier_text)
            systemctl("daemon-reload")
        else:
            remove_file(path_for(unit["Id"]))
        restart(unit["Id"])
        raise Problem(f"the change to {unit['Id']} was taken back") from None


def install(name: str, variables: dict[str, str], seccomp: bool, has_panel: bool) -> None:
    """Write the drop-in, in place of an earlier one, and restart the service."""
    name = full_name(name)
    services.require_safe_to_run_at_boot()
    systemctl("daemon-reload")
    unit = find_service(name)
    variables = {**variables, "TINYOLED_SHOW_AT_EXIT": "1"}
    lines = [*(f"Environment={name}={value}" for name, value in variables.items()),
             *settings_for(unit, seccomp)]

    path = path_for(unit["Id"])
    services.require_ours_or_missing(path)
    RUN.check_can_write()
    earlier_text = services.read_unit(path)
    helper = drop_in_settings.safe_for_services(executables.HELPER)
    services.write_unit(RUN.path, services.run_unit_text(services.own_command(), helper))
    services.write_unit(path, HEADER + "".join(f"{line}\n" for line in lines))
    print(f"Wrote {path}")
    systemctl("daemon-reload")
    restart_or_take_back(unit, earlier_text)
    if not has_panel:
        print("No panel is running yet, so this makes no difference until the next reboot.")
    short_name = shlex.quote(unit["Id"].removesuffix(".service"))
    print(f"To undo this: sudo tinyoled run --service {short_name} --undo")


def refreshed(text: str, unit: Unit) -> str:
    """Return a drop-in's text for the service as it is now. Its options and other lines stay."""
    service = OwnersService(unit)
    lines = service.lines(seccomp=executables.LIBRARY not in text)
    if has_copies(lines) and (obstacle := service.obstacle_to_filter()):
        warn(f"{unit['Id']} may not work as before under the seccomp filter: {obstacle}")
    derived = "|".join([DERIVED, *re.findall(r"^Exec\w+=$", text, re.M)])
    kept = [line for line in text.rstrip("\n").split("\n") if not re.match(derived, line)]
    return "".join(f"{line}\n" for line in kept + lines)


def refresh() -> int:
    """Bring each drop-in up to date. Return the exit status, which is 1 if one could not be."""
    if os.geteuid():
        raise Problem("--refresh needs root; run it with sudo")
    status = 0
    with one_at_a_time():
        for path in all_paths():
            text = services.read_unit(path)
            try:
                unit = find_service(path.parent.stem)
            except Problem:
                continue  # The service has been removed or masked.
            try:
                if (new_text := refreshed(text, unit)) != text:
                    services.write_unit(path, new_text)
                    print(f"Renewed {path}")
                    systemctl("daemon-reload")
            except Problem as problem:
                warn(f"{path} was left as it is: {problem}")
                status = 1
    return status


def remove_file(path: Path) -> None:
    path.unlink()
    if not any(path.parent.iterdir()):
        path.parent.rmdir()
    print(f"Removed {path}")
    if not all_paths():
        RUN.remove()
    systemctl("daemon-reload")


def remove(name: str) -> None:
    """This also works after the service itself has been removed."""
    name = full_name(name)
    unit = next(iter(units.properties(name, "Id", "ActiveState")), None)
    path = path_for(unit["Id"] if unit else name)
    if not services.is_ours(path):
        raise Problem(f"{name} has not been changed by --service")
    remove_file(path)
    if unit:
        restart_if_started(unit)
