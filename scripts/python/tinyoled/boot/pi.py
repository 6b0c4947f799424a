# SPDX-License-Identifier: GPL-2.0-only
"""Configures a panel in a Raspberry Pi's config.txt."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Sequence

from ..problem import Problem
from ..system import screens
from ..system.files import DEVICE_TREE, read_value
from . import block, config_txt, parameters, stock_overlays
from .board import Board
from .config_file import ConfigFile
from .config_txt import OUR_OVERLAYS, Overlay
from .normalize import Params, normalize_params, to_words


class PiBootConfig(ConfigFile):
    """
    The boot configuration of a Raspberry Pi.

    plan() and plan_change() return the new text of the file `config`, and change nothing. They add
    anything that the user should be told to `notes`. apply() then writes that text.
    """

    def __init__(self, folder: Path, model: str) -> None:
        super().__init__(folder, model)
        self.notes: list[str] = []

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
        return Board(self.model, [
            overlay for text in {**self.texts(), self.config: text}.values()
            for overlay in config_txt.overlays(text, self.model)
            if overlay.applies and overlay not in without])

    def checked_words(self, text: str, params: Params) -> list[str]:
        """Check the parameters, and return the overlay's name followed by them."""
        return parameters.parse(to_words(self.board(text, []).with_bus_path(params)))

    def add_block(self, text: str, params: Params, replaced: list[Overlay]) -> str:
        """Add the block to a text that has none. It replaces any panel at the same address."""
        line = self.checked_words(text, params)
        panel = Overlay.of(line)
        for path, contents in self.texts().items():
            for other in config_txt.panels(contents, self.model):
                if other.location == panel.location and path != self.config:
                    raise Problem(f"{path} line {other.lines[0] + 1} puts dtoverlay={other.name} "
                                  "at the same address; remove that line first")

        replaced = [other for other in config_txt.panels(text, self.model)
                    if other.location == panel.location or other in replaced]
        board = self.board(text, replaced)
        board.check(panel)
        self.notes += board.warnings(panel)
        self.warn_of_old_drivers(board.overlays)
        return block.with_block(text, line, replaced)

    def warn_of_old_drivers(self, staying: list[Overlay]) -> None:
        for panel in filter(Overlay.is_panel, staying):
            if driver := stock_overlays.old_driver(panel):
                depth = stock_overlays.DEPTHS[driver]
                self.notes.append(
                    f"dtoverlay={panel.name} stays, but tinyoled will drive its panel instead of "
                    f"{driver}, and the framebuffer will change from depth {depth} to 32. "
                    "Programs that write to it will have to be adapted.")

    def params_inherited_from(self, panel: Overlay) -> Params:
        """
        If ssd1307fb or fbtft is running this panel now, return the parameters with which tinyoled
        gives the same picture and the same framebuffer depth.
        """
        driver = stock_overlays.old_driver(panel)
        if not driver:
            return {}
        try:
            params = stock_overlays.translate(panel)
            parameters.parse(to_words(params))
        except Problem as problem:
            self.notes.append(f"No tinyoled line gives the picture that dtoverlay={panel.name} "
                              f"gives with {driver}: {problem}.")
            return {}
        self.notes.append(f"{driver} drives the panel now. So that your programs and picture stay "
                          f"the same, its line became: {' '.join(to_words(params))}")
        return params

    def reserves_fb_numbers(self) -> bool:
        """Return whether the owner's own lines reserve a framebuffer number for a screen."""
        return any(re.search(r"\bdrm_fb\d", value) for text in self.texts().values()
                   for _, key, value, applies
                   in config_txt.directives(block.with_block_upgraded(text), self.model)
                   if key == "dtparam" and applies)

    def fb_number_param(self, params: Params) -> Params:
        """Return an fb parameter if the panel would otherwise take another screen's number."""
        number = None if "fb" in params else screens.number_for_panel(self.reserves_fb_numbers())
        if number is None:
            return {}
        self.notes.append(f"Another screen has /dev/fb1, so the panel will be /dev/fb{number}.")
        return {"fb": str(number)}

    def plan_upgrade(self) -> str:
        """Return the text with the same panel as before, and its lines brought up to date."""
        panel = self.configured_panel()
        if panel and panel.name in OUR_OVERLAYS and (number := self.fb_number_param(panel.params)):
            return self.plan_change(number)
        return block.with_block_upgraded(self.text())

    def plan(self, words: Sequence[str]) -> str:
        """Return the text after `tinyoled setup`. Without parameters, an existing panel is kept."""
        self.require_writable()
        text, old = block.without_our_changes(self.text()), self.configured_panel()
        params = normalize_params(parameters.split_words(words))
        if not params and any(panel.applies for panel in self.panels()):
            if block.BEGIN in self.text():
                return self.plan_upgrade()
            for panel in config_txt.panels(text, self.model):
                if params := self.params_inherited_from(panel):
                    return self.add_block(text, {**params, **self.fb_number_param(params)}, [])
            self.warn_of_old_drivers(self.board(text, []).overlays)
            return self.plan_upgrade()

        location = Overlay.of(self.checked_words(text, params)).location
        for other in config_txt.panels(text, self.model):
            if other.location == location:
                params = parameters.with_changes(self.params_inherited_from(other), params)
        params.update(self.fb_number_param(params))
        new = self.add_block(text, params, [])
        if old and old.name in OUR_OVERLAYS and not any(
                other.params == old.params
                and other.location == old.location != location
                for other in config_txt.panels(text, self.model)):
            self.notes += parameters.notes_on_dropped(old.as_setup_params(),
                                                      self.board(text, []).with_bus_path(params))
        return new

    def plan_change(self, changes: Params) -> str:
        """Return the text after `tinyoled set`. A line outside tinyoled's block moves into it."""
        self.require_writable()
        old = self.configured_panel()
        if not old:
            raise Problem(f"{self.config} has no panel, or several and none in tinyoled's block; "
                          "use 'tinyoled setup'")
        is_ours = old.name in OUR_OVERLAYS
        params = old.as_setup_params() if is_ours else stock_overlays.translate(old)
        text = block.without_block(self.text())
        return self.add_block(text, parameters.with_changes(params, changes), [
            panel for panel in config_txt.panels(text, self.model)
            if panel.location == old.location])
