# SPDX-License-Identifier: GPL-2.0-only
"""
Makes another program's systemd service run as under `tinyoled run`, by adding a drop-in file.

The service's own files are never changed. The drop-in does not start it through the `tinyoled`
command either, which would fail when there is no panel: such a service often runs a fan too.
"""

from __future__ import annotations

import grp
import os
import pwd
import re
import shlex
from pathlib import Path

from ..problem import Problem, warn
from ..system import executables, units
from ..system.permissions import is_public
from ..system.restart import restart
from ..system.units import systemctl
from . import services
from .services import UNITS, USE_INSTALLED, own_command
from .unit_file import ExecLine, exec_lines, quote

HEADER = """\
# Written by 'tinyoled run --service'. Adding --undo to that command removes it.
[Unit]
After=tinyoled-panel.service

[Service]
"""
PROPERTIES = """Id LoadState ActiveState Transient FragmentPath DropInPaths User Group DynamicUser
    Environment DevicePolicy DeviceAllow SystemCallFilter NotifyAccess RootDirectory RootImage
    PrivateDevices""".split()

# Where systemd looks for a command that has no folder.
SEARCH_PATH = "/usr/local/sbin /usr/local/bin /usr/sbin /usr/bin /sbin /bin".split()

Unit = dict[str, str]


def full_name(name: str) -> str:
    """Check what the user typed, and that the service can be changed."""
    if not re.fullmatch(r"[\w:\\][\w:.@\\-]{0,240}", name, re.A):
        raise Problem(f"{name!r} is not the name of a service")
    if os.geteuid():
        raise Problem("--service needs root; run it with sudo")
    return name.removesuffix(".service") + ".service"


def path_for(name: str) -> Path:
    return UNITS / f"{name}.d" / units.DROP_IN


def find_service(name: str) -> Unit:
    if not units.is_running():
        raise Problem("systemd is not running; put 'tinyoled run' in front of the program's "
                      "command instead")
    unit: Unit = next(iter(units.properties(name, *PROPERTIES)), {})
    if unit.get("LoadState", "not-found") == "not-found":
        raise Problem(f"there is no service called {name}; 'systemctl list-unit-files' lists them")
    if unit["LoadState"] != "loaded":
        raise Problem(f"systemd cannot load {name} ({unit['LoadState']}); "
                      f"'systemctl status {name}' says why")
    for setting in "Transient", "PrivateDevices", "RootDirectory", "RootImage":
        if unit[setting] not in ("", "no"):
            raise Problem(f"{name} has {setting}={unit[setting]}, so --service cannot change it")
    return unit


def user_and_group(unit: Unit) -> tuple[int, int]:
    """Only root and the owners of set-ID files matter, so an unknown name counts as nobody."""
    def number(name: str, known: dict[str, int]) -> int:
        return int(name) if name.isdecimal() else known.get(name, 65534)

    users = pwd.getpwall()
    name = unit["User"] or ("dynamic" if unit["DynamicUser"] == "yes" else "0")
    user = number(name, {entry.pw_name: entry.pw_uid for entry in users})
    own_group = next((str(entry.pw_gid) for entry in users if entry.pw_uid == user), "")
    return user, number(unit["Group"] or own_group,
                        {entry.gr_name: entry.gr_gid for entry in grp.getgrall()})


def needs_seccomp(unit: Unit, line: ExecLine, is_asked_for: bool) -> bool:
    """A program that cannot be found here, as when its name has a specifier, is taken as usual."""
    try:
        program = executables.find_program(line.program, SEARCH_PATH)
    except Problem:
        return is_asked_for
    user, group = (0, 0) if line.runs_as_root else user_and_group(unit)
    try:
        return executables.needs_seccomp(program, is_asked_for, user, group)
    except Problem as problem:
        cause = str(problem).partition(";")[0]
        raise Problem(f"{unit['Id']} cannot run in this way: {cause}") from None


def safe_for_services(name: str) -> str:
    """Return the path of the library or the helper, if every service can and may run it."""
    path = executables.find_compiled(name)
    services.require_only_root_can_change(Path(path))
    if not is_public(Path(path)):
        raise Problem(f"a service might not be able to read {path}; {USE_INSTALLED}")
    return path


def environment_line(name: str, value: str) -> str:
    """systemd expands no variables in this setting, so a dollar sign must not be doubled."""
    return "Environment=" + quote(f"{name}={value}").replace("$$", "$")


def seccomp_lines(unit: Unit, commands: dict[str, list[ExecLine]], asked_for: bool) -> list[str]:
    """Return settings that put the helper in front of each command that needs it."""
    lines = []
    for key, originals in commands.items():
        chosen = [line for line in originals if needs_seccomp(unit, line, asked_for)]
        if chosen:
            helper = safe_for_services(executables.HELPER)
            lines += [f"{key}=", *(
                f"{key}={line.run_by(f'{quote(helper)} supervise') if line in chosen else line}"
                for line in originals)]
    if lines and unit["SystemCallFilter"].strip("~"):
        lines.append("SystemCallFilter=seccomp pidfd_open pidfd_getfd")
    # On some kernels the program is not the process that systemd has started.
    if lines and unit["NotifyAccess"] != "none":
        lines.append("NotifyAccess=all")
    return lines


def settings_for(unit: Unit, variables: dict[str, str], seccomp: bool) -> list[str]:
    files = [unit["FragmentPath"], *shlex.split(unit["DropInPaths"])]
    commands = exec_lines(services.read_unit(Path(file)) for file in files
                          if not file.endswith(units.DROP_IN))
    lines = seccomp_lines(unit, commands, seccomp)

    if not seccomp:
        library = safe_for_services(executables.LIBRARY)
        theirs = [path for word in shlex.split(unit["Environment"])
                  if word.startswith("LD_PRELOAD=")
                  for path in re.findall(r"[^: ]+", word.partition("=")[2])
                  if executables.LIBRARY not in path]
        lines.append(environment_line("LD_PRELOAD", ":".join([library, *theirs])))
    lines += [environment_line(name, value)
              for name, value in {**variables, "TINYOLED_SHOW_AT_EXIT": "1"}.items()]

    if "video" in (entry.gr_name for entry in grp.getgrall()):
        lines.append("SupplementaryGroups=video")
    if unit["DevicePolicy"] != "auto" or unit.get("DeviceAllow"):
        lines.append("DeviceAllow=char-fb rw")
    return lines


def restart_if_started(unit: Unit) -> None:
    """A service that its owner has stopped stays stopped."""
    if unit["ActiveState"] == "inactive":
        print(f"{unit['Id']} is not running. To start it: sudo systemctl start {unit['Id']}")
    else:
        restart(unit["Id"])


def restart_or_take_back(unit: Unit, earlier_text: str) -> None:
    """A service that ran before the change must run after it, because it may drive a fan."""
    try:
        restart_if_started(unit)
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


def install(name: str, variables: dict[str, str], seccomp: bool, now: bool) -> None:
    """Write the drop-in, in place of an earlier one. With `now`, restart the service too."""
    name = full_name(name)
    services.require_safe_to_run_at_boot()
    systemctl("daemon-reload")
    unit = find_service(name)
    lines = settings_for(unit, variables, seccomp)
    has_copied_commands = any(line.startswith("Exec") for line in lines)

    # At boot the panel may come late. The minus sign lets the service start even without one.
    wait = " ".join(map(quote, [*own_command(), "run", "--wait", "true"]))
    lines.append(f"ExecStartPre=-{wait}")

    path = path_for(unit["Id"])
    services.require_ours_or_missing(path)
    earlier_text = services.read_unit(path)
    services.write_unit(path, HEADER + "".join(f"{line}\n" for line in lines))
    print(f"Wrote {path}")
    systemctl("daemon-reload")
    if has_copied_commands:
        print("It has a copy of the service's command. If that changes, run this again.")
    if now:
        restart_or_take_back(unit, earlier_text)
    else:
        print("No panel is running yet, so this takes effect after the next reboot.")
    short_name = shlex.quote(unit["Id"].removesuffix(".service"))
    print(f"To undo this: sudo tinyoled run --service {short_name} --undo")


def remove_file(path: Path) -> None:
    path.unlink()
    if not any(path.parent.iterdir()):
        path.parent.rmdir()
    print(f"Removed {path}")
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
