# SPDX-License-Identifier: GPL-2.0-only
"""Checks tinyoled lines that were written into config.txt by hand, as setup would have done."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterator

from ..config_txt import config_txt, names
from ..config_txt.config_txt import OUR_OVERLAYS, Overlay, is_boards_param
from ..hardware.buses import Buses
from ..parameters import parameters, tables
from ..parameters.normalize import normalize_params, to_words
from ..problem import Finding, Problem
from .pi import PiBootConfig


def check_place(boot: PiBootConfig, panel: Overlay) -> None:
    """Raise Problem if a line repeats an earlier panel's place, or comes before its bus's line."""
    text = next(text for text in boot.texts().values()
                if panel in config_txt.panels(text, boot.model))
    overlays = config_txt.overlays(text, boot.model)
    for other in config_txt.panels(text, boot.model):
        if other.lines < panel.lines and other.location == panel.location \
                and not (other.is_conditional or panel.is_conditional):
            raise Problem(f"line {other.lines[0] + 1} has a panel at the same address")

    source = Buses(boot.model, overlays).overlay_of(panel.location.bus)
    if source and source.lines > panel.lines and source.name.startswith(("spi1", "i2c-gpio")):
        raise Problem(f"it must come after {source.title}, which is in line {source.lines[0] + 1}")


def check_line(boot: PiBootConfig, panel: Overlay) -> Finding | None:
    """Return what is wrong with a line, and the words for `tinyoled set` that fix it or ''."""
    board = boot.board(boot.text(), [panel])
    try:
        params = board.with_bus_path(panel.as_setup_params())
        line = parameters.parse(to_words(params))
        check_place(boot, panel)
        board.check(replace(panel, name=line[0], params=Overlay.of(line).params),
                    boot.editable_panels())
    except Problem as problem:
        return str(problem), ""

    if panel.is_garbled:
        # Any change makes `tinyoled set` write the line anew, so name the bus that it has.
        return (f"the firmware cannot read that line as it is; write dtoverlay={','.join(line)}",
                " ".join(line[1:]) or parameters.KINDS[line[0]])
    if line[0] != panel.name:
        kind = next(word for word in parameters.BUS_WORDS if word in normalize_params(panel.params))
        return f"{kind} does not choose the bus there; write dtoverlay={','.join(line)}", kind
    right = to_words({name: text for name, text in params.items()
                      if name not in parameters.BUS_WORDS and panel.params.get(name) != text})
    if right:
        return (f"the firmware does not understand that spelling; write {','.join(right)}",
                " ".join(right))
    return None


def fault_in_stray(name: str, text: str, panel: Overlay, is_in_scope: bool) -> str:
    """
    Return what is wrong with a setting after a panel's line that the firmware does not give to the
    panel. Return '' if it does not look as if it was meant for the panel.
    """
    if is_boards_param(name) or name in tables.OVERLAYS or parameters.is_bus(name):
        return ""
    kind, meant = parameters.KINDS[panel.name], normalize_params({name: text})
    if meant.keys() - {"spi"} <= parameters.limits(kind, {}).keys():
        words = ",".join(to_words(meant))
        return (f"the firmware does not understand that spelling; write {words}" if is_in_scope else
                f"{name} does not reach the panel from there; add ,{words} to line "
                f"{panel.lines[0] + 1}")
    is_other_kinds = any(name in parameters.limits(other, {}) for other in tables.OVERLAYS)
    is_ours = is_other_kinds or parameters.likely_meant(name, kind)
    return str(parameters.unknown_parameter(name, kind)) if is_ours else ""


def stray_settings(text: str, model: str) -> Iterator[tuple[int, str]]:
    """Yield the index and the fault of each line that was meant for the panel above it."""
    starts = {overlay.lines[0]: overlay for overlay in config_txt.overlays(text, model)}
    panel, is_in_scope = None, False
    for line in config_txt.directives(text, model):
        if line.applies and (overlay := starts.get(line.line)):
            is_in_scope = overlay.name in OUR_OVERLAYS
            if is_in_scope:
                panel = overlay
            elif overlay.name:
                panel = None
        elif line.applies and panel and line.line not in panel.lines:
            is_dtparam = line.key == "dtparam"
            words = line.value if is_dtparam else f"{line.key}={line.value}"
            for name, value in parameters.split_words([words]).items():
                if fault := fault_in_stray(name, value, panel, is_in_scope and is_dtparam):
                    yield line.line, fault


def findings(boot: PiBootConfig) -> Iterator[Finding]:
    """Yield a cause and its fix for each tinyoled line that is wrong."""
    by_hand, editable = "Correct that line, and reboot.", boot.editable_panels()
    for path, text in boot.texts().items():
        for panel in config_txt.panels(text, boot.model):
            if panel.name in OUR_OVERLAYS and (found := check_line(boot, panel)):
                settable = found[1] and path == boot.config
                yield (f"{path} line {panel.lines[0] + 1}: {found[0]}.",
                       f"{names.set_command(panel, editable)} {found[1]}, and reboot."
                       if settable else by_hand)
        for index, fault in stray_settings(text, boot.model):
            yield f"{path} line {index + 1}: {fault}.", by_hand


def warnings(boot: PiBootConfig) -> list[str]:
    """Return the settings that are valid, but may keep a panel or something else from working."""
    return list(dict.fromkeys(
        warning for panel in boot.panels() if panel.applies and panel.name in OUR_OVERLAYS
        for warning in boot.board(boot.text(), [panel]).warnings(panel)))
