# SPDX-License-Identifier: GPL-2.0-only
"""
Works out the settings that make a service run as under `tinyoled run`.

Most services only get the preloaded library, which leaves their commands as they are. A command
that needs the seccomp filter is copied, with the helper in front of it.
"""

from __future__ import annotations

import glob
import grp
import os
import pwd
import re
import shlex
from contextlib import suppress
from pathlib import Path

from ..problem import Problem
from ..system import executables, units
from ..system.permissions import changeable_by_others, is_public
from . import services
from .unit_file import WORD, ExecLine, escape, exec_lines, quote, service_settings

# With any of these, a user's service cannot gain privileges. SystemCallFilter is one more.
HARDENING = """NoNewPrivileges DynamicUser LockPersonality MemoryDenyWriteExecute ProtectClock
    ProtectHostname ProtectKernelLogs ProtectKernelModules ProtectKernelTunables SystemCallLog
    RestrictAddressFamilies RestrictNamespaces RestrictRealtime RestrictSUIDSGID
    SystemCallArchitectures""".split()
PROPERTIES = HARDENING + """FragmentPath DropInPaths Type PIDFile User Group SupplementaryGroups
    AmbientCapabilities CapabilityBoundingSet EnvironmentFiles PAMName PrivateUsers
    PermissionsStartOnly ProtectControlGroups NotifyAccess""".split()

# What the helper needs in order to start as root, and to supervise another user's program.
HELPERS_CAPABILITIES = {"cap_sys_admin", "cap_sys_ptrace", "cap_dac_override", "cap_setuid",
                        "cap_setgid"}

# The filter catches no open(), so under it the program needs the real bus.
GROUPS_WITH_FILTER = ["video", "i2c"]

# The variables with which a user could make root's commands load code.
LOADS_CODE = r"\b(LD_\w+|GCONV_PATH|LOCPATH)\s*="

# Runs "HELPER supervise PATH NAME ARGUMENTS", or the program alone if the helper has been deleted.
WITH_OR_WITHOUT = 'test -x "$0" && exec "$0" "$@"; program=$2; shift 3; exec "$program" "$@"'

# Where systemd looks for a command that has no folder.
SEARCH_PATH = "/usr/local/sbin /usr/local/bin /usr/sbin /usr/bin /sbin /bin".split()

NOBODY = 65534

Unit = dict[str, str]


def is_set(unit: Unit, name: str) -> bool:
    return unit.get(name, "") not in ("", "no", "~")


def safe_for_services(name: str) -> str:
    """Return the path of the library or the helper, if every service can and may run it."""
    path = executables.find_compiled(name)
    services.require_only_root_can_change(Path(path))
    if not is_public(Path(path)):
        raise Problem(f"a service might not be able to read {path}; {services.USE_INSTALLED}")
    return path


def group_numbers(names: list[str]) -> list[int]:
    """Groups that this system lacks are left out."""
    known = {entry.gr_name: entry.gr_gid for entry in grp.getgrall()}
    return [int(name) if name.isdecimal() else known[name]
            for name in names if name.isdecimal() or name in known]


def with_full_path(line: ExecLine) -> ExecLine:
    """The helper would look in the service's PATH, which systemd does not."""
    if "/" not in line.path:
        with suppress(Problem):
            return line._replace(path=quote(executables.find_program(line.program, SEARCH_PATH)))
    return line


def behind_helper(line: ExecLine) -> ExecLine:
    script = WITH_OR_WITHOUT if ":" in line.prefix else WITH_OR_WITHOUT.replace("$", "$$")
    helper = quote(safe_for_services(executables.HELPER))
    return line.run_by("/bin/sh", "-c", f"'{script}'", helper, "supervise")


class OwnersService:
    """
    A service as its owner has set it up. `unit` has its PROPERTIES, from systemctl. Whatever the
    drop-in may have added to is read from the service's other files instead.
    """

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        files = [Path(file) for file in shlex.split(unit["DropInPaths"])
                 if Path(file).name < units.DROP_IN]
        texts = list(map(services.read_unit, [Path(unit["FragmentPath"]), *files]))
        self.settings = service_settings(texts)
        self.commands = exec_lines(self.settings)

        name = unit["User"] or ("dynamic" if is_set(unit, "DynamicUser") else "0")
        self.account = next((entry for entry in pwd.getpwall()
                             if name in (entry.pw_name, str(entry.pw_uid))), None)
        # Only root and the owners of set-ID files matter, so an unknown name counts as nobody.
        number = int(name) if name.isdecimal() else NOBODY
        self.user = self.account.pw_uid if self.account else number
        own_group = self.account.pw_gid if self.account else self.user
        self.group = next(iter(group_numbers([unit["Group"]])), own_group)

    def words(self) -> list[str]:
        return [word.strip("\"'") for lines in self.commands.values() for line in lines
                for word in (line.path, *line.arguments)]

    def runs_as_root(self, key: str, line: ExecLine) -> bool:
        return (not self.user or line.runs_as_root
                or key != "ExecStart" and is_set(self.unit, "PermissionsStartOnly"))

    def capabilities(self) -> set[str]:
        return set(self.unit["CapabilityBoundingSet"].split())

    def may_gain_privileges(self) -> bool:
        """Return whether it runs as a user who could use sudo."""
        return bool(self.user and "cap_setuid" in self.capabilities()
                    and not self.settings["SystemCallFilter"]
                    and not any(is_set(self.unit, name) for name in HARDENING))

    def why_not_as_root(self) -> str:
        """Return why its commands must not or cannot begin as root, or ''."""
        # systemctl prints each as "/etc/default/* (ignore_errors=no)".
        patterns = re.findall(r"^(.*) \(", self.unit.get("EnvironmentFiles", ""), re.M)
        files = [Path(path) for pattern in patterns for path in glob.glob(pattern) or [pattern]]
        for file in files:
            if found := changeable_by_others(file):
                return f"its environment comes from {found}, which users other than root can change"
        for text in *self.settings["Environment"], *map(services.read_unit, files):
            if variable := re.search(LOADS_CODE, text):
                return f"it sets {variable[1]}"
        for name in "PAMName", "PrivateUsers":
            if is_set(self.unit, name):
                return f"it has {name}={self.unit[name]}"
        if not HELPERS_CAPABILITIES <= self.capabilities():
            return "it has a CapabilityBoundingSet"
        return ""

    def starts_as_root(self) -> bool:
        """A filter that root has not installed keeps sudo from working."""
        return self.may_gain_privileges() and not self.why_not_as_root()

    def obstacle_to_filter(self) -> str:
        """Return why the filter would change what the service does, or ''."""
        if self.may_gain_privileges() and (cause := self.why_not_as_root()):
            return (f"it would have to start as root for sudo to work in it, and {cause}. If it "
                    "never uses sudo, give it NoNewPrivileges=yes")
        # Only root can move the supervisor out of the control group in which systemd looks.
        supervisor_stays = (self.user and not self.starts_as_root()
                            or is_set(self.unit, "ProtectControlGroups"))
        if self.unit["Type"] == "forking" and not self.unit["PIDFile"] and supervisor_stays:
            return "systemd would not find its main process. Give it a PIDFile"
        return ""

    def needs_filter(self, key: str, line: ExecLine, is_asked_for: bool) -> bool:
        """A program that cannot be found, as when its name has a specifier, gets the library."""
        try:
            program = executables.find_program(line.program, SEARCH_PATH)
        except Problem:
            return is_asked_for
        user, group = (0, 0) if self.runs_as_root(key, line) else (self.user, self.group)
        return executables.needs_seccomp(program, is_asked_for, user, group)

    def as_its_user(self, line: ExecLine) -> ExecLine:
        """Return a command that begins as root, and becomes what systemd would have started."""
        groups = group_numbers([*self.unit["SupplementaryGroups"].split(), *GROUPS_WITH_FILTER])
        if self.account:
            groups += os.getgrouplist(self.account.pw_name, self.group)
        options = [f"--reuid={self.user}", f"--regid={self.group}",
                   "--groups=" + ",".join(map(str, sorted({self.group, *groups})))]
        if ambient := ",".join(self.unit["AmbientCapabilities"].replace("cap_", "+").split()):
            options += [f"--inh-caps={ambient}", f"--ambient-caps={ambient}"]
        if "@" in line.prefix:  # Of the two programs, only the helper can set argv[0].
            line = behind_helper(line)
        return ExecLine(line.prefix.replace("!!", "") + "!",
                        executables.find_program("setpriv", SEARCH_PATH),
                        [*options, "--", line.path, *line.arguments])

    def command_lines(self, seccomp: bool) -> list[str]:
        """Return settings that put the helper in front of each command that needs it."""
        def wrapped(key: str, line: ExecLine) -> ExecLine:
            if not self.needs_filter(key, line, seccomp):
                return line
            line = with_full_path(line)
            if self.starts_as_root() and not self.runs_as_root(key, line):
                line = self.as_its_user(line)
            return behind_helper(line)

        lines = []
        for key, originals in self.commands.items():
            copies = [wrapped(key, line) for line in originals]
            if copies != originals:
                lines += [f"{key}=", *(f"{key}={line}" for line in copies)]
        return lines

    def filter_lines(self) -> list[str]:
        """Return the settings that go with copied commands."""
        lines = ["Environment=TINYOLED_SERVICE=%n"]
        if self.settings["SystemCallFilter"]:
            lines.append("SystemCallFilter=seccomp pidfd_open pidfd_getfd")
        # On some kernels the program is not the process that systemd has started.
        if self.unit["NotifyAccess"] != "none":
            lines.append("NotifyAccess=all")
        if self.commands["ExecStart"] and not self.settings["SyslogIdentifier"]:
            name = os.path.basename(self.commands["ExecStart"][0].program)
            lines.append(f"SyslogIdentifier={name}")
        if executables.runs_node(self.words()):
            lines.append("Environment=TINYOLED_PWRITE=1")
        return lines

    def preload_line(self) -> str:
        """The owner's libraries follow ours, still written as in the owner's file."""
        words = [re.sub("[\"']", "", word) for value in self.settings["Environment"]
                 for word in re.findall(WORD, value)]
        theirs = [word.partition("=")[2] for word in words if word.startswith("LD_PRELOAD=")]
        paths = [escape(safe_for_services(executables.LIBRARY)), *filter(None, theirs[-1:])]
        return f'Environment="LD_PRELOAD={":".join(paths)}"'

    def lines(self, seccomp: bool) -> list[str]:
        """Return all settings that depend on the service. drop_in.DERIVED must match each."""
        copies = self.command_lines(seccomp)
        lines = copies + self.filter_lines() if copies else []
        if not seccomp:
            lines.append(self.preload_line())
        groups = GROUPS_WITH_FILTER if copies else ["video"]
        lines += [f"SupplementaryGroups={name}" for name in groups if group_numbers([name])]
        if self.settings["DeviceAllow"] or self.settings["DevicePolicy"][-1:] not in ([], ["auto"]):
            lines.append("DeviceAllow=char-fb rw")
        return lines
