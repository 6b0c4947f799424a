# SPDX-License-Identifier: GPL-2.0-only
"""Checks tinyoled lines that were written into config.txt by hand, as setup would have done."""

from __future__ import annotations

from typing import Iterator

from ..problem import Finding, Problem
from ..system.files import DEVICE_TREE
from . import config_txt, parameters
from .config_txt import OUR_OVERLAYS, Overlay
from .normalize import Params, normalize_params, to_words
from .pi import PiBootConfig


def intended_params(panel: Overlay) -> Params:
    """Return a line's parameters, without those that the firmware passes on to the board."""
    known = {*parameters.BUS_WORDS,
             *(name for kind in parameters.OVERLAYS for name in parameters.limits(kind, {}))}
    return {name: text for name, text in panel.as_setup_params().items()
            if name in known or not (DEVICE_TREE / "__overrides__" / name).exists()}


def check_line(boot: PiBootConfig, panel: Overlay) -> Finding | None:
    """Return what is wrong with a line, and the words for `tinyoled set` that fix it or ''."""
    board = boot.board(boot.text(), [panel])
    try:
        params = board.with_bus_path(intended_params(panel))
        line = parameters.parse(to_words(params))
        board.check(Overlay.of(line))
    except Problem as problem:
        return str(problem), ""

    if line[0] != panel.name:
        kind = next(word for word in parameters.BUS_WORDS if word in normalize_params(panel.params))
        return f"{kind} does not choose the bus there; write dtoverlay={','.join(line)}", kind
    right = to_words({name: text for name, text in params.items()
                      if name not in parameters.BUS_WORDS and panel.params.get(name) != text})
    if right:
        return (f"the firmware does not understand that spelling; write {','.join(right)}",
                " ".join(right))
    return None


def findings(boot: PiBootConfig) -> Iterator[Finding]:
    """Yield a cause and its fix for each tinyoled line that is wrong."""
    for path, text in boot.texts().items():
        for panel in config_txt.panels(text, boot.model):
            if panel.name in OUR_OVERLAYS and (found := check_line(boot, panel)):
                settable = found[1] and path == boot.config and panel == boot.configured_panel()
                yield (f"{path} line {panel.lines[0] + 1}: {found[0]}.",
                       f"sudo tinyoled set {found[1]}, and reboot." if settable else
                       "Correct that line, and reboot.")


def warnings(boot: PiBootConfig) -> list[str]:
    """Return the settings that are valid, but may explain why a panel does not answer."""
    board = boot.board(boot.text(), [])
    return [warning for panel in board.overlays if panel.name in OUR_OVERLAYS
            for warning in board.warnings(panel)]
