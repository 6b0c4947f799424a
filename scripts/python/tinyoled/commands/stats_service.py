# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled stats --at-boot` and `--undo`."""

from __future__ import annotations

import argparse
import os
import pwd
import stat
from pathlib import Path

from ..hardware import buttons
from ..problem import Problem, needing_pillow
from ..services import service_user, services
from ..stats.settings import Settings
from ..system import devices, health, units
from ..system.permissions import changeable_by_others, is_public
from ..system.restart import restart

EMPTIED_AT_BOOT = ("/tmp", "/run", "/dev", "/proc")


def check_config(path: Path, user: pwd.struct_passwd | None) -> None:
    """The service reads the file at each start."""
    if any(path.is_relative_to(folder) for folder in EMPTIED_AT_BOOT):
        raise Problem(f"{path} would be gone after a reboot; put it in your home folder or /etc")
    if not user and not (is_public(path) and path.stat().st_mode & stat.S_IROTH):
        raise Problem(f"the service's user could not read {path}; put it in /etc where all can "
                      "read it, or name a user with --user")
    if user and not user.pw_uid and (found := changeable_by_others(path)):
        raise Problem(f"users other than root can change {found}, so root must not run the "
                      f"commands in {path}; put the file in /etc")


def groups_for_buttons(settings: Settings, user: pwd.struct_passwd | None) -> list[int]:
    """Return the groups that may use the buttons' GPIO chips."""
    groups = []
    for node in map(buttons.node_of, buttons.lines_of(settings.button)):
        if node.stat().st_gid:
            groups.append(node.stat().st_gid)
        elif not user or user.pw_uid:
            raise Problem(f"only root may use {node}, so the service could not read the button; "
                          "give that file a group with a udev rule, or add --user root")
    if settings.button:
        buttons.gpio_class()  # The service would fail without it.
    return groups


def words_for(args: argparse.Namespace, settings: Settings, has_own_values: bool) -> list[str]:
    words = ["--wait"]
    if args.config:
        words.append(f"--config={os.path.abspath(args.config)}")
    if has_own_values and not settings.directory:
        words.append(f"--directory={os.getcwd()}")
    for name, text in args.choices:
        if name == "directory":
            text = os.path.abspath(settings.directory or text)
        words.append(f"--{name}={text}" if text or name != "fahrenheit" else f"--{name}")
    if args.panel:
        words.append(f"--panel={args.panel}")
    return words


def start_at_boot(args: argparse.Namespace, settings: Settings) -> None:
    if args.preview or args.size:
        raise Problem("--at-boot is for the panel, so leave out --preview and --size")
    services.STATS.check_can_install()
    with needing_pillow():
        from ..render import stats  # noqa: F401 (The service would fail without it.)
    # Before the first reboot no panel is running yet, so its name cannot be checked.
    if devices.running_panels():
        health.warn_unless_working(devices.bound_panels(args.panel)[:1])

    # A file may get commands later.
    has_own_values = bool(args.config) or any(item.kind in ("command", "path")
                                              for item in settings.items())
    user = service_user.user_called(args.user) if args.user else None
    if has_own_values and not user:
        user = service_user.user_of_sudo()
    if args.config:
        check_config(Path(os.path.abspath(args.config)), user)
    groups = groups_for_buttons(settings, user)

    services.STATS.install(words_for(args, settings, has_own_values),
                           lambda text: service_user.with_user(text, user, groups))
    if has_own_values:
        print(f"It runs as {service_user.user_in(services.read_unit(services.STATS.path))}.")
    print("To undo this: sudo tinyoled stats --undo")
    if not units.is_running():
        print("systemd is not running, so the status screen starts at the next boot.")
        return
    restart(services.STATS.path.name)
    if not devices.running_panels():
        print("No panel is running yet, so it shows nothing until the next reboot.")


def undo() -> None:
    if not services.STATS.remove():
        print("The status screen was not set to start at boot.")
