# SPDX-License-Identifier: GPL-2.0-only
"""
spi1 has no pins by itself. Unless the owner has a line that gives it some, tinyoled writes one
above its first panel on that bus, with as many chip selects as the panels need.
"""

from __future__ import annotations

import re

from .block import BlockEditor
from .config_txt import Overlay


def panels_on_bus(editor: BlockEditor) -> list[Overlay]:
    return [panel for panel in editor.panels if panel.applies and panel.location.bus == "spi1"]


def line_for(panels: list[Overlay]) -> str:
    return f"dtoverlay=spi1-{max(panel.location.address for panel in panels) + 1}cs"


def add_pins(editor: BlockEditor) -> None:
    if panels := panels_on_bus(editor):
        first = editor.line_of(panels[0])
        editor.replace(first, [*editor.new_lines(line_for(panels)), first])


def remove_pins(editor: BlockEditor) -> None:
    """Remove the line that add_pins() wrote, unless another line has come to rely on it."""
    panels = panels_on_bus(editor)
    if not panels:
        return
    first = editor.line_of(panels[0])
    block = editor.block_with(first).lines
    ours = [line for line in block[:block.index(first)] if line.text.strip() == line_for(panels)]
    of_panels = [editor.original[index] for panel in panels for index in panel.lines]
    others = [line for line, _ in editor.meanings()
              if re.search(r"\bspi1", line.value) and line not in (*ours, *of_panels)]
    if ours and not others:
        editor.replace_if_harmless(ours[-1], [])
