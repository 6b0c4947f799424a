# SPDX-License-Identifier: GPL-2.0-only
"""What an upgrade and an undo do to all the units and drop-ins that tinyoled has written."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Callable

from ..system import units, writing
from ..system.executables import HELPER, LIBRARY
from . import drop_in, services
from .unit_file import escape, quote

HELPER_IN_COMMAND = re.compile(rf'^(Exec\w+=[-:+!]*)(?:"[^"]*/{HELPER}"|\S*/{HELPER})(?= )', re.M)
LIBRARY_IN_PRELOAD = re.compile(
    rf'^Environment=(?P<mark>"?)LD_PRELOAD=[^:"\n]*/{LIBRARY}[^/:"\n]*\.so'
    r'(?P<rest>[^"\s]*)"?', re.M)


def drop_ins() -> list[Path]:
    return sorted(filter(services.is_ours, services.UNITS.glob(f"*.service.d/{units.DROP_IN}")))


def paths() -> list[Path]:
    return [service.path for service in services.ALL if services.is_ours(service.path)] + drop_ins()


def check_can_change() -> None:
    ours = paths()
    for path in ours:
        writing.require_writable(path.parent)
    if ours:
        units.systemctl("daemon-reload")  # This fails if systemd does not answer.


def renewed(text: str, command: list[str], find_compiled: Callable[[str], str]) -> str:
    """Return a file's text with other paths to tinyoled. All else in it stays as it is."""
    def preload(found: re.Match[str]) -> str:
        library = find_compiled(LIBRARY)
        mark = '"' if quote(library) != library else found["mark"]
        return f"Environment={mark}LD_PRELOAD={escape(library)}{found['rest']}{mark}"

    words = " ".join(map(quote, command))
    text = services.OUR_COMMAND.sub(lambda found: found["key"] + words, text)
    text = HELPER_IN_COMMAND.sub(lambda found: found[1] + quote(find_compiled(HELPER)), text)
    return LIBRARY_IN_PRELOAD.sub(preload, text)


def plan_renewal(command: list[str], find_compiled: Callable[[str], str]) -> dict[Path, str]:
    """Return the new text of each file that does not yet use this copy of tinyoled."""
    texts = {path: renewed(services.read_unit(path), command, find_compiled) for path in paths()}
    return {path: text for path, text in texts.items() if text != services.read_unit(path)}


def renew(plan: dict[Path, str]) -> None:
    """No service is restarted, and none that its owner has disabled is enabled."""
    for path, text in plan.items():
        services.write_unit(path, text)
        print(f"Renewed {path}")
    if plan:
        units.systemctl("daemon-reload")


def remove() -> None:
    """Other programs are not restarted, because the driver keeps the panel until the reboot."""
    for service in services.ALL:
        service.remove()
    for path in drop_ins():
        drop_in.remove_file(path)
        print(f"{path.parent.stem} may fail if it starts again before the next reboot")
