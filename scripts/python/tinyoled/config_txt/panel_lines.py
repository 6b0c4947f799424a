# SPDX-License-Identifier: GPL-2.0-only
"""
Takes a panel's lines out of config.txt, or brings them back, without disturbing the other lines.

A panel's line that tinyoled did not write is never deleted. If one of tinyoled's replaces it, it is
commented out with REPLACED. One with REMOVED comes back only when everything is undone.
"""

from __future__ import annotations

from pathlib import Path
from typing import Iterator

from ..parameters import parameters
from ..parameters.normalize import normalize_params
from ..problem import Problem
from . import config_txt
from .config_txt import SECTION, Overlay
from .draft import Draft
from .meaning import Line

REPLACED = "#tinyoled-replaced# "
REMOVED = "#tinyoled-removed# "

# An empty dtoverlay line ends an overlay's parameters, so later dtparam lines go to the board.
END_OF_OVERLAY = "dtoverlay="
# This marks such a line where it stands in for a panel's line that has gone.
STAND_IN = "# tinyoled: the next line ends the parameters of the overlay above"


class PanelLineEditor(Draft):
    """
    The methods take overlays that were read from the original text. They add anything that the user
    should be told to `notes`.
    """

    def __init__(self, main: Path, path: Path, text: str, notes: list[str]) -> None:
        super().__init__(main, path, text)
        self.notes = notes

    def line_of(self, overlay: Overlay) -> Line:
        return self.original[overlay.lines[0]]

    def continuation_of(self, first: Line) -> Iterator[Line]:
        """Yield the dtparam lines that are for this panel's line, and for nothing else."""
        overlay, meanings = config_txt.read_overlay(first.value), dict(self.meanings())
        for line in self.lines[self.lines.index(first) + 1:]:
            if line.key in ("dtoverlay", "include"):
                return
            if line.key != "dtparam" or meanings[line].filters != meanings[first].filters:
                continue
            params = parameters.split_words([line.value])
            if any(map(overlay.has_param, params)) and all(
                    map(overlay.has_param, normalize_params(params))):
                yield line

    def keep_board_params(self, first: Line) -> None:
        """Copy the board's parameters from a panel's dtoverlay line to a line of their own."""
        params = config_txt.read_overlay(first.value).board_params()
        text = "dtparam=" + ",".join(map("=".join, params.items()))
        below = [line.text.strip() for line in self.lines[self.lines.index(first) + 1:]]
        if params and below[:1] != [text]:  # It is there if the line was taken out once before.
            self.insert_after(first, self.new_lines(text))

    def take_out(self, first: Line, new: list[Line], mark: str = "") -> Line | None:
        """
        Put new lines in place of a panel's dtoverlay line, and remove its dtparam lines, or comment
        them out with `mark`. Return another line that has lost its meaning by that, if any.
        """
        for line in list(self.continuation_of(first)):
            self.replace(line, [Line(mark + line.text)] if mark else [])
        self.keep_board_params(first)
        if self.replace_if_harmless(first, new):
            return None

        stand_in = self.new_lines(STAND_IN, END_OF_OVERLAY)
        disturbed = self.disturbed_by_replacing(first, [*new, *stand_in])
        self.insert_after(first, stand_in)
        if new and not new[-1].text.endswith("\n"):
            new[-1].text += self.newline
        self.replace(first, new)
        return disturbed

    def change(self, old: Overlay, new: list[Line], mark: str = "") -> None:
        if line := self.take_out(self.line_of(old), new, mark):
            raise Problem(f"{line.place} is for the panel above it, but also for something else "
                          "or in another section; put the panel's parameters on its dtoverlay "
                          "line first")

    def remove(self, panel: Overlay) -> None:
        self.change(panel, [])

    def comment_out(self, panel: Overlay, mark: str) -> None:
        self.change(panel, [Line(mark + self.line_of(panel).text)], mark)

    def restore(self, *marks: str) -> None:
        """Bring back the lines that were commented out, unless they would now disturb others."""
        for line in [line for line in self.lines if line.text.startswith(marks)]:
            restored = Line(line.text.split(" ", 1)[1])
            if self.replace_if_harmless(line, [restored]) and restored.key == "dtparam":
                if not self.meaning_of(restored).is_for_panel():
                    self.replace(restored, [line])
            if line in self.lines:
                self.notes.append(f"{line.place} stays a comment, because it would no longer fit "
                                  "the lines around it.")
            self.remove_stand_ins()

    def remove_stand_ins(self) -> None:
        """Remove those that no line needs."""
        for note, line in list(zip(self.lines, self.lines[1:])):
            if note.text.strip() == STAND_IN and line.ends_overlay():
                if self.replace_if_harmless(line, []) or self.spare_hat(line):
                    self.lines.remove(note)

    def spare_hat(self, empty: Line) -> bool:
        """
        Replace an empty dtoverlay line if it could be the first for the device tree, because the
        firmware would then leave out the overlay of a HAT. Return whether it was replaced.

        All overlays above such a line have filters, so each gets an empty line under its own.
        """
        filters, above = self.meaning_of(empty).filters, self.around(empty)[0]
        if any(line.key in ("dtoverlay", "dtparam") and its in ((), filters)
               for line, its in above):
            return False
        if any(line.key == "include" and its for line, its in above) and any(
                line.key == SECTION and line not in self.lines for line, _ in above):
            return False  # No list of filters can stand for those in a file that may not be read.
        texts = []
        for its in dict.fromkeys(its for line, its in above if line.key == "dtoverlay"):
            texts += ["[all]", *(f"[{name}]" for name in its), END_OF_OVERLAY]
        if texts:
            texts += ["[all]", *(f"[{name}]" for name in filters)]
        self.replace(empty, self.new_lines(*texts))
        return True
