# SPDX-License-Identifier: GPL-2.0-only
"""Checks the tinyoled lines in config.txt, which may be written by hand, as setup would have."""

from __future__ import annotations

from typing import Iterator

from ..problem import Finding, Problem
from . import config_txt, normalize, parameters
from .board import TREE
from .config_txt import OUR_OVERLAYS, Overlay
from .normalize import Given
from .pi import Boot


def meant(panel: Overlay) -> Given:
    """Less what the firmware passes on to the board."""
    known = {*parameters.CHOICES,
             *(name for kind in parameters.OVERLAYS for name in parameters.limits(kind, {}))}
    return {name: text for name, text in panel.typed().items()
            if name in known or not (TREE / "__overrides__" / name).exists()}


def fault(boot: Boot, panel: Overlay) -> Finding | None:
    """The fix is what to give `tinyoled set`, or '' if that is not known."""
    board = boot.board(boot.text(), [panel])
    try:
        given = board.reach(meant(panel))
        line = parameters.parse(normalize.words(given))
        board.check(Overlay.of(line))
    except Problem as problem:
        return str(problem), ""

    if line[0] != panel.name:
        kind = next(word for word in parameters.CHOICES if word in normalize.tidy(panel.given))
        return f"{kind} does not choose the bus there; write dtoverlay={','.join(line)}", kind
    right = normalize.words({name: text for name, text in given.items()
                            if name not in parameters.CHOICES and panel.given.get(name) != text})
    if right:
        return (f"the firmware cannot use that as it is spelled; write {','.join(right)}",
                " ".join(right))
    return None


def findings(boot: Boot) -> Iterator[Finding]:
    for path, text in boot.texts().items():
        for panel in config_txt.panels(text, boot.model):
            if panel.name in OUR_OVERLAYS and (found := fault(boot, panel)):
                settable = found[1] and path == boot.config and panel == boot.declared()
                yield (f"{path} line {panel.lines[0] + 1}: {found[0]}.",
                       f"sudo tinyoled set {found[1]}, and reboot." if settable else
                       "Correct that line, and reboot.")


def warnings(boot: Boot) -> list[str]:
    """What may be why a panel does not answer."""
    board = boot.board(boot.text(), [])
    return [warning for panel in board.overlays if panel.name in OUR_OVERLAYS
            for warning in board.warnings(panel)]
