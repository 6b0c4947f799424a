# SPDX-License-Identifier: GPL-2.0-only
"""What an upgrade and an undo do to all the units and drop-ins that tinyoled has written."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Callable

from ..system import units, writing
from ..system.executables import HELPER, LIBRARY
from . import drop_in, services
from .unit_file import escape, quote

# Version 1.2.0 made the service wait for a panel, for up to 20 seconds.
WAIT_FOR_PANEL = re.compile(r"^ExecStartPre=-.*tinyoled\"? run --wait true\n", re.M)
LIBRARY_IN_PRELOAD = re.compile(
    rf'^Environment=(?P<mark>"?)LD_PRELOAD=[^:"\n]*/{LIBRARY}[^/:"\n]*\.so'
    r'(?P<rest>[^"\s]*)"?', re.M)


def paths() -> list[Path]:
    return [*filter(services.is_ours, (service.path for service in services.ALL)),
            *drop_in.all_paths()]


def check_can_change() -> None:
    ours = paths()
    for path in ours:
        writing.require_writable(path.parent)
    if ours:
        units.systemctl("daemon-reload")  # This fails if systemd does not answer.


def renewed(text: str, command: list[str], find_compiled: Callable[[str], str]) -> str:
    """Return a file's text with other paths to tinyoled. Its other settings stay as they are."""
    def preload(found: re.Match[str]) -> str:
        library = find_compiled(LIBRARY)
        mark = '"' if quote(library) != library else found["mark"]
        return f"Environment={mark}LD_PRELOAD={escape(library)}{found['rest']}{mark}"

    if WAIT_FOR_PANEL.search(text):
        text = WAIT_FOR_PANEL.sub("", text).replace("[Unit]\n", f"[Unit]\n{services.WANTS_RUN}", 1)
    words = " ".join(map(quote, command))
    text = services.OUR_COMMAND.sub(lambda found: found["key"] + words, text)
    text = services.HELPER_IN_COMMAND.sub(lambda found: quote(find_compiled(HELPER)), text)
    return LIBRARY_IN_PRELOAD.sub(preload, text)


def plan_renewal(command: list[str], find_compiled: Callable[[str], str]) -> dict[Path, str]:
    """Return the new text of each file that does not yet use this copy of tinyoled."""
    texts = {path: renewed(services.read_unit(path), command, find_compiled) for path in paths()}
    if drop_in.all_paths() and not os.path.lexists(services.RUN.path):
        texts[services.RUN.path] = services.run_unit_text(command, find_compiled(HELPER))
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
    for path in drop_in.all_paths():
        drop_in.remove_file(path)
        print(f"{path.parent.stem} may fail if it starts again before the next reboot")
