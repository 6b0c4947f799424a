# SPDX-License-Identifier: GPL-2.0-only
"""The names by which `tinyoled setup` and `tinyoled set` know the panels that are set up."""

from __future__ import annotations

from ..problem import Problem
from ..system.devices import all_panels
from .config_txt import Overlay


def names_of(panel: Overlay, panels: list[Overlay]) -> list[str]:
    """
    Return a panel's label, its name in the kernel, and its place among the panels.

    The last is for a panel without a label whose bus will get a number only at the next boot.
    """
    running = panel.location.find(all_panels())
    names = [panel.params.get("label", ""),
             running.name if running else panel.location.fixed_name(),
             str(panels.index(panel) + 1) if panel in panels else ""]
    return list(filter(None, names))


def choose(name: str, panels: list[Overlay]) -> Overlay:
    for panel in panels:
        if name in names_of(panel, panels):
            return panel
    known = " or ".join(names_of(panel, panels)[0] for panel in panels)
    hint = f"; try {known}" if known else ""
    raise Problem(f"no panel that is set up is called {name}{hint}")


def choose_or_first(name: str | None, panels: list[Overlay],
                    preferred: list[Overlay]) -> Overlay | None:
    """Return the named panel, or without a name the first of the preferred ones, if any."""
    if name:
        return choose(name, panels)
    return preferred[0] if preferred else None


def set_command(panel: Overlay, panels: list[Overlay]) -> str:
    """Return the start of the command that changes this panel."""
    is_one_of_several = len(panels) > 1 and panel in panels
    return "sudo tinyoled set" + (f" --panel {names_of(panel, panels)[0]}"
                                  if is_one_of_several else "")


def notes_on_choice(panel: Overlay, panels: list[Overlay]) -> list[str]:
    """If there are several panels, return a note that says which one was changed."""
    others = [f"--panel {names_of(other, panels)[0]}" for other in panels if other != panel]
    if not others:
        return []
    return [f"That was panel {names_of(panel, panels)[0]}. To change another, give "
            f"{' or '.join(others)}."]


def require_free(panel: Overlay, others: list[Overlay], panels: list[Overlay]) -> None:
    """Raise Problem if one of the other panels is connected in the same place."""
    for other in others:
        if other.location == panel.location:
            raise Problem("that address has a panel there already; give the new one another "
                          "address, channel or cs, or change the old one with: "
                          f"{set_command(other, panels)} ...")
