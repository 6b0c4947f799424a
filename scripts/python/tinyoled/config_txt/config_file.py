# SPDX-License-Identifier: GPL-2.0-only
"""Reads and writes the file of a Raspberry Pi's boot partition that has tinyoled's block."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

from ..problem import Problem
from ..system import writing
from ..system.files import print_difference
from . import block, config_txt, names, spi1
from .block import BlockEditor
from .config_txt import OUR_OVERLAYS, Overlay
from .partition import OVERLAYS, Partition


class ConfigFile(Partition):
    def __init__(self, folder: Path, model: str) -> None:
        super().__init__(folder, model)
        self.notes: list[str] = []

    @cached_property
    def config(self) -> Path:
        """
        The file to edit: the one with tinyoled's block, else userconfig.txt, else config.txt.

        Volumio has a userconfig.txt, and replaces the other files at each update.
        """
        texts = self.texts()
        with_block = [path for path in texts if block.BEGIN in texts[path]]
        for_user = [path for path in texts if path.name == "userconfig.txt"]
        return (with_block or for_user or list(texts))[0]

    @property
    def backup(self) -> Path:
        return self.config.with_name(self.config.name + ".tinyoled-backup")

    def text(self) -> str:
        return config_txt.read_text(self.config)

    def panels(self) -> list[Overlay]:
        """Return every overlay for an OLED panel, in any file and any section."""
        return [overlay for text in self.texts().values()
                for overlay in config_txt.overlays(text, self.model) if overlay.is_panel()]

    def editable_panels(self) -> list[Overlay]:
        """Return the panels of this Pi that are in the file to edit."""
        return config_txt.panels(self.text(), self.model)

    def editor(self, text: str) -> BlockEditor:
        return BlockEditor(self.folder / "config.txt", self.config, text, self.model, self.notes)

    def panels_in_block(self, text: str) -> list[Overlay]:
        return [panel for panel in self.editor(text).panels if panel.applies]

    def chosen_panel(self, name: str | None) -> Overlay:
        """Return the named panel, or else the block's first, or else the file's only one."""
        panels, ours = self.editable_panels(), self.panels_in_block(self.text())
        if name:
            return names.choose(name, panels)
        if not panels:
            raise Problem(f"{self.config} has no panel; use 'tinyoled setup'")
        if not ours and len(panels) > 1:
            options = " or ".join(f"--panel {names.names_of(panel, panels)[0]}" for panel in panels)
            raise Problem(f"{self.config} has several panels; choose one with {options}")
        return (ours or panels)[0]

    def plan_update(self) -> str:
        editor = self.editor(self.text())
        editor.upgrade()
        return editor.text()

    def plan_undo(self) -> str:
        editor = self.editor(self.text())
        spi1.remove_pins(editor)
        editor.undo()
        return editor.text()

    def require_writable(self) -> None:
        super().require_writable()
        writing.require_replaceable(self.config.resolve())
        writing.require_replaceable(self.backup)

    def write(self, old: str, new: str, with_backup: bool = True) -> bool:
        """
        Write a text that was planned from `old`, and print the difference. Return whether there is
        one. If the file is a link, its target is written.
        """
        if new == old:
            print(f"{self.config} needs no change")
            return False
        if with_backup:
            writing.replace_file(self.backup, old.encode("latin-1"))
        writing.replace_file(self.config.resolve(), new.encode("latin-1"),
                             expected=old.encode("latin-1"))
        print(f"Changed {self.config}:")
        print_difference(old, new)
        return True

    def apply(self, old: str, new: str, overlays: Path) -> None:
        self.copy_overlays(overlays)
        if self.write(old, new):
            print(f"The previous version is saved as {self.backup}")

    def update(self, overlays: Path) -> None:
        """
        Install the overlays again, which a kernel update may have removed, and upgrade the block.
        """
        if self.overlay_path(OVERLAYS[0]).exists() or any(
                panel.name in OUR_OVERLAYS for panel in self.panels()):
            self.require_writable()
            self.copy_overlays(overlays)
            old, new = self.text(), self.plan_update()
            if new != old:
                self.write(old, new)

    def undo(self) -> None:
        self.require_writable()
        self.write(self.text(), self.plan_undo(), with_backup=False)
        for note in self.notes:
            print(note)
        writing.remove_file(self.backup)
        self.remove_overlays()
