# SPDX-License-Identifier: GPL-2.0-only
"""Plans the changes to a Raspberry Pi's config.txt that set up, change and remove panels."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Sequence

from ..config_txt import config_txt, names, spi1
from ..config_txt.block import BlockEditor
from ..config_txt.config_file import ConfigFile
from ..config_txt.config_txt import OUR_OVERLAYS, Overlay
from ..config_txt.panel_lines import REMOVED, REPLACED
from ..hardware import multiplexer
from ..hardware.board import Board
from ..parameters import parameters
from ..parameters.normalize import Params, to_words
from ..problem import Problem
from ..system import screens
from ..system.files import DEVICE_TREE, read_value
from . import stock_overlays


class PiBootConfig(ConfigFile):
    """
    The boot configuration of a Raspberry Pi.

    The plan methods return the new text of the file `config`, and change nothing. They add anything
    that the user should be told to `notes`. apply() then writes that text.
    """

    @staticmethod
    def find() -> PiBootConfig | None:
        """Find the boot partition. Return None if this machine is not a Raspberry Pi."""
        model = read_value(DEVICE_TREE / "model")
        if not model.startswith("Raspberry Pi"):
            return None
        for folder in Path("/boot/firmware"), Path("/boot"):
            boot = PiBootConfig(folder, model)
            if (folder / "config.txt").exists() and boot.overlay_path("README").parent.is_dir():
                return boot
        raise Problem("no config.txt with an overlays folder in /boot/firmware or /boot; "
                      "is the boot partition mounted?")

    def board(self, text: str, without: list[Overlay]) -> Board:
        """Return the board as it would be with `text` in the file, leaving some overlays out."""
        texts = {**self.texts(), self.config: text}.values()
        lines = [line for text in texts for line in config_txt.directives(text, self.model)]
        return Board(self.model, config_txt.switches(lines) + [
            overlay for text in texts for overlay in config_txt.overlays(text, self.model)
            if overlay.applies and overlay not in without])

    def checked_panel(self, text: str, params: Params, old: Overlay | None = None) -> Overlay:
        """Check the parameters by themselves. Return the overlay, which is to replace `old`."""
        board = self.board(text, [old] if old else [])
        params = multiplexer.completed(board.with_bus_path(params), board.overlays)
        return Overlay.of(parameters.parse(to_words(params)))

    def start_edit(self, text: str) -> BlockEditor:
        editor = self.editor(text)
        spi1.remove_pins(editor)
        return editor

    def finish_edit(self, editor: BlockEditor) -> str:
        editor.tidy()
        editor = self.editor(editor.text())
        if not self.board(editor.text(), []).overlay_of("spi1"):
            spi1.add_pins(editor)
        return editor.text()

    def refuse_rivals_in_other_files(self, panel: Overlay) -> None:
        for path, contents in self.texts().items():
            for other in config_txt.panels(contents, self.model):
                if other.location == panel.location and path != self.config:
                    raise Problem(f"{path} line {other.lines[0] + 1} puts dtoverlay={other.name} "
                                  "at the same address; remove that line first")

    def as_written(self, panel: Overlay, panels: list[Overlay]) -> Overlay:
        """Find a new panel among those of the new text, and check that no other line changes it."""
        for other in panels:
            if other.name == panel.name and other.as_setup_params() == panel.as_setup_params():
                return other
        raise Problem(f"a dtparam line below the panel's line in {self.config} would override "
                      "this; put the panel's parameters on its dtoverlay line first")

    def with_panel(self, text: str, params: Params, old: Overlay | None) -> str:
        """
        Return the text with a panel in the block, in place of `old` or after the others.

        Outside the block, the lines of `old` and of any panel in the same place are commented out.
        """
        panel = self.checked_panel(text, params, old)
        panels, ours = config_txt.panels(text, self.model), self.panels_in_block(text)
        names.require_free(panel, [other for other in panels if other in ours and other != old],
                           panels)
        self.refuse_rivals_in_other_files(panel)

        editor = self.start_edit(text)
        for other in panels:
            if other not in ours and other.location in (panel.location, old and old.location):
                editor.comment_out(other, REPLACED)
        if old and old in ours:
            editor.rewrite(old, panel)
        else:
            editor.add(panel)
        new = self.finish_edit(editor)

        panels = config_txt.panels(new, self.model)
        panel = self.as_written(panel, panels)
        board = self.board(new, [panel])
        board.check(panel, panels)
        # A line that has had the speed before stays usable, and gets a warning.
        if not old or old.params.get("speed") != panel.params.get("speed"):
            board.check_speed(panel)
        self.notes += [f"Warning: {warning}" for warning in board.warnings(panel)]
        self.notes += names.notes_on_choice(panel, panels)
        return new

    def reserves_fb_numbers(self) -> bool:
        """Return whether the owner's own lines reserve a framebuffer number for a screen."""
        texts = {**self.texts(), self.config: self.plan_update()}.values()
        return any(re.search(r"\bdrm_fb\d", line.value) for text in texts
                   for line in config_txt.directives(text, self.model)
                   if line.key == "dtparam" and line.applies)

    def with_fb_number(self, params: Params, text: str, old: Overlay | None) -> Params:
        """
        Add an fb parameter if the panel would otherwise take another screen's number.

        It differs from that of each panel in the text, apart from `old`, which is being replaced.
        """
        number = None if "fb" in params else screens.number_for_panel(self.reserves_fb_numbers())
        if number is None:
            return params
        taken = [panel.number("fb", 0) for panel in config_txt.panels(text, self.model)
                 if panel != old]
        while number in taken:
            number += 1
        self.notes.append(f"Another screen has /dev/fb1, so the panel will be /dev/fb{number}.")
        return {**params, "fb": str(number)}

    def params_for_upgrade(self, text: str, panel: Overlay) -> Params | None:
        """Return the parameters that keep a panel as it is, or None if its line can stay."""
        if panel.name not in OUR_OVERLAYS:
            inherited = stock_overlays.inherited_params(panel, self.notes)
            return None if inherited is None else self.with_fb_number(inherited, text, panel)
        params = self.with_fb_number(panel.as_setup_params(), text, panel)
        return params if panel.is_garbled or params != panel.as_setup_params() else None

    def plan_upgrade(self) -> str:
        """Return the text with the same panels as before, and their lines brought up to date."""
        text = self.plan_update()
        for location in [panel.location for panel in self.editable_panels()]:
            panels = [panel for panel in config_txt.panels(text, self.model)
                      if panel.location == location]
            if panels and (params := self.params_for_upgrade(text, panels[-1])) is not None:
                try:
                    text = self.with_panel(text, params, panels[-1])
                except Problem as problem:
                    raise Problem(f"{self.config} line {panels[-1].lines[0] + 1}: {problem}"
                                  ) from None
        return self.noting_old_drivers(text)

    def noting_old_drivers(self, text: str) -> str:
        self.notes += stock_overlays.notes_on_staying(self.board(text, []).other_panels())
        return text

    def plan(self, words: Sequence[str], name: str | None = None) -> str:
        """
        Return the text after `tinyoled setup`. Without parameters, existing panels are kept.

        The new panel replaces the named one, or the one in its place, or the block's first.
        """
        params, text = parameters.read_words(words), self.text()
        if not params and not name and any(panel.applies for panel in self.panels()):
            return self.plan_upgrade()

        location = self.checked_panel(text, params).location
        in_its_place = [panel for panel in self.editable_panels() if panel.location == location]
        ours = self.panels_in_block(text)
        old = names.choose_or_first(name, self.editable_panels(), in_its_place[::-1] + ours)
        if not name and ours == [old]:
            # Start again from the owner's lines, as if the block's only panel had never been there.
            editor = self.editor(text)
            editor.restore(REPLACED)
            text = editor.text()
            old, = self.panels_in_block(text)
        for panel in config_txt.panels(text, self.model):
            if panel.location == location:
                inherited = stock_overlays.inherited_params(panel, self.notes)
                params = parameters.with_changes(inherited or {}, params)

        new = self.with_panel(text, self.with_fb_number(params, text, old), old)
        if old and old.name in OUR_OVERLAYS:
            panels = config_txt.panels(new, self.model)
            panel = next(other for other in panels if other.location == location)
            self.notes += parameters.notes_on_dropped(
                old.as_setup_params(), panel.as_setup_params(), names.set_command(panel, panels))
        return self.noting_old_drivers(new)

    def plan_add(self, words: Sequence[str]) -> str:
        """Return the text after `tinyoled setup --add`."""
        params, text, panels = parameters.read_words(words), self.text(), self.editable_panels()
        names.require_free(self.checked_panel(text, params), panels, panels)
        return self.with_panel(text, self.with_fb_number(params, text, None), None)

    def changeable_panels(self) -> list[Overlay]:
        return self.editable_panels()

    def params_at_boot(self, panel: Overlay) -> Params:
        if panel.name in OUR_OVERLAYS:
            return panel.as_setup_params()
        return stock_overlays.translate(panel)

    def plan_change(self, changes: Params, name: str | None = None) -> str:
        """Return the text after `tinyoled set`. A line outside tinyoled's block moves into it."""
        old = self.chosen_panel(name)
        params = parameters.with_changes(self.params_at_boot(old), changes)
        return self.with_panel(self.text(), params, old)

    def plan_remove(self, name: str) -> str:
        """Return the text after `tinyoled setup --remove`."""
        text, old = self.text(), self.chosen_panel(name)
        if old not in self.panels_in_block(text):
            editor = self.start_edit(text)
            editor.comment_out(old, REMOVED)
        else:
            # A later `tinyoled setup` must not bring back a line that this panel had replaced.
            editor = self.start_edit(text.replace(REPLACED, REMOVED))
            editor.remove(old)
        return self.finish_edit(editor)
