# SPDX-License-Identifier: GPL-2.0-only
"""
Edits tinyoled's block in config.txt. Every other line keeps its place and its meaning.

A block, between the comments BEGIN and END, has an [all], the panels' lines and an empty dtoverlay
line. Owners and other installers add lines anywhere, so anything else in a block is theirs.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ..parameters.normalize import to_words
from ..problem import Problem
from . import config_txt
from .config_txt import BOM, LINE_LIMIT, OUR_OVERLAYS, Overlay
from .meaning import Line
from .panel_lines import END_OF_OVERLAY, REMOVED, REPLACED, STAND_IN, PanelLineEditor

BEGIN = "# tinyoled: begin"
END = "# tinyoled: end"
ADDED_NEWLINE = " (and the line break before 'begin')"

# Releases up to 1.1.0 put this at the block's end. It takes the console from any screen but vc4's.
OLD_RESERVATION = "dtparam=drm_fb0_vc4"


class Block(NamedTuple):
    """`lines` are those from BEGIN to END. `closing` is its empty dtoverlay line, or else END."""

    lines: list[Line]
    closing: Line

    @staticmethod
    def of(lines: list[Line]) -> Block:
        empty = [line for above, line in zip(lines, lines[1:])
                 if line.ends_overlay() and above.text.strip() != STAND_IN]
        return Block(lines, empty[-1] if empty else lines[-1])

    def panel_lines(self) -> list[Line]:
        return [line for line in self.lines[:self.lines.index(self.closing)]
                if line.key == "dtoverlay"
                and config_txt.read_overlay(line.value).name in OUR_OVERLAYS]


def wrap(overlay: Overlay) -> list[str]:
    """
    Return the lines for an overlay. The firmware cuts long lines off, so dtparam continues them.
    """
    lines = [f"dtoverlay={overlay.name}"]
    for parameter in to_words(overlay.params):
        if len(lines[-1]) + 1 + len(parameter) < LINE_LIMIT:
            lines[-1] += f",{parameter}"
        else:
            lines.append(f"dtparam={parameter}")
    return lines


def bus_overlays(panel: Overlay) -> tuple[str, ...]:
    """Return how the names of the overlays begin that must be loaded before this panel's."""
    bus = panel.location.bus
    needs = {"spi1-": bus == "spi1", "i2c-gpio": bus.startswith(("i2c_gpio", "/i2c@")),
             "i2c-mux": "mux@" in panel.params.get("i2c_path", "")}
    return tuple(name for name in needs if needs[name])


class BlockEditor(PanelLineEditor):
    """`panels` are the panels that the original text has in its blocks, in whatever section."""

    def __init__(self, main: Path, path: Path, text: str, model: str, notes: list[str]) -> None:
        super().__init__(main, path, text, notes)
        self.model = model
        ours = [line for block in self.blocks() for line in block.panel_lines()]
        self.panels = [overlay for overlay in config_txt.overlays(text, model)
                       if self.line_of(overlay) in ours]

    def blocks(self) -> list[Block]:
        marks = [index for index, line in enumerate(self.lines)
                 if line.text.strip().startswith((BEGIN, END))]
        found = []
        while marks:
            first, last = self.lines[marks[0]], self.lines[marks[:2][-1]]
            if BEGIN not in first.text or END not in last.text:
                raise Problem(f"{first.place}: '{BEGIN}' and '{END}' must come in pairs, in that "
                              "order")
            found.append(Block.of(self.lines[marks[0]:marks[1] + 1]))
            del marks[:2]
        return found

    def block_with(self, line: Line) -> Block:
        return next(block for block in self.blocks() if line in block.lines)

    def upgrade(self) -> None:
        """Bring a block from an earlier release up to date."""
        for lines, closing in self.blocks():
            old = [line for line in lines[lines.index(closing):]
                   if line.text.strip() == OLD_RESERVATION]
            if old:
                self.lines.remove(old[-1])

    def can_have_bus(self, place: Line, panel: Overlay) -> bool:
        """
        Return whether a panel at this place in a block comes after the overlay that makes its bus.

        The owner's spi1 line must not be in the same block, or it would later pass for tinyoled's.
        """
        later = self.around(place)[1]
        if panel.location.bus == "spi1":
            later += self.block_with(place).lines
        return not any(line.key == "dtoverlay" and line.value.startswith(bus_overlays(panel))
                       for line in later)

    def applies_always(self, line: Line) -> bool:
        return any(self.lines[found.line] is line and found.applies and not found.is_conditional
                   for found in config_txt.directives(self.text(), self.model))

    def add(self, panel: Overlay) -> None:
        """Add a panel to the last block, or if it would not work there, to a new one at the end."""
        for _, closing in self.blocks()[-1:]:
            if self.applies_always(closing) and self.can_have_bus(closing, panel):
                self.replace(closing, [*self.new_lines(*wrap(panel)), closing])
                return

        texts = [BEGIN, "[all]", *wrap(panel), END_OF_OVERLAY, END]
        if self.text().removeprefix(BOM)[-1:] not in ("", "\n"):
            # The last line has no line break. Note that one is added, so that an undo removes it.
            self.lines[-1].text += self.newline
            texts[-1] += ADDED_NEWLINE
        block = self.new_lines(*texts)
        if line := self.disturbed_by(self.lines + block):
            raise Problem(f"{line.place} depends on the last lines of {self.path}, so tinyoled "
                          "cannot add its own there; end that file with the lines [all] and "
                          f"{END_OF_OVERLAY}")
        self.lines += block

    def rewrite(self, old: Overlay, new: Overlay) -> None:
        """Change a panel where it stands, unless it has to move below the line for its new bus."""
        if bus_overlays(new) == bus_overlays(old) or self.can_have_bus(self.line_of(old), new):
            self.change(old, self.new_lines(*wrap(new)))
            return
        # The later panels move too, because commands choose a panel by the order.
        later = [panel for panel in self.panels[self.panels.index(old) + 1:] if panel.applies]
        for panel in old, *later:
            self.remove(panel)
        for panel in new, *later:
            self.add(Overlay(panel.name, params={
                name: text for name, text in panel.params.items()
                if name not in panel.board_params()}))

    def dissolve(self, block: Block) -> None:
        """Remove a block that has no panel. Its [all] and empty dtoverlay stay if they matter."""
        begin, end = block.lines[0], block.lines[-1]
        above = self.lines[:self.lines.index(begin)]
        is_last = end is self.lines[-1]
        self.lines.remove(begin)
        self.lines.remove(end)
        if block.closing is not end and not self.replace_if_harmless(block.closing, []):
            self.spare_hat(block.closing)
        if our_all := next(filter(Line.is_all, block.lines), None):
            self.replace_if_harmless(our_all, [])
        if is_last and ADDED_NEWLINE in end.text and above and self.lines == above:
            above[-1].text = above[-1].text.removesuffix(self.newline)

    def tidy(self) -> None:
        """Remove what the edits have left without a purpose."""
        self.upgrade()
        for block in reversed(self.blocks()):
            if not block.panel_lines():
                self.dissolve(block)
            elif block.closing.ends_overlay():
                self.spare_hat(block.closing)
        self.remove_stand_ins()

    def undo(self) -> None:
        """Remove all that tinyoled has added, and bring back what it has commented out."""
        for line in [line for block in self.blocks() for line in block.panel_lines()]:
            self.take_out(line, [])
        self.tidy()
        self.restore(REPLACED, REMOVED)
        self.lines[:] = [line for line in self.lines if line.text.strip() != STAND_IN]
