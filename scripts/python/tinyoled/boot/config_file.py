# SPDX-License-Identifier: GPL-2.0-only
"""Reads and writes the file of a Raspberry Pi's boot partition that has tinyoled's block."""

from __future__ import annotations

import difflib
from functools import cached_property
from pathlib import Path

from ..system.files import replace_file
from . import block, config_txt
from .config_txt import OUR_OVERLAYS, Overlay
from .partition import OVERLAYS, Partition, read_config_text


class ConfigFile(Partition):
    @cached_property
    def config(self) -> Path:
        """
        The file to edit: the one with tinyoled's block, else userconfig.txt, else config.txt.

        Volumio has a userconfig.txt, and replaces the other files at each update.
        """
        texts = self.texts()
        return [*(path for path in texts if block.BEGIN in texts[path]),
                *(path for path in texts if path.name == "userconfig.txt"), *texts][0]

    @property
    def backup(self) -> Path:
        return self.config.with_name(self.config.name + ".tinyoled-backup")

    def text(self) -> str:
        return read_config_text(self.config)

    def panels(self) -> list[Overlay]:
        """Return every overlay for an OLED panel, in any file and any section."""
        return [overlay for text in self.texts().values()
                for overlay in config_txt.overlays(text, self.model) if overlay.is_panel()]

    def configured_panel(self) -> Overlay | None:
        """Return the panel in tinyoled's block, or else the only panel in the file."""
        panels = config_txt.panels(self.text(), self.model)
        own = block.find_block(config_txt.split_lines(self.text())) or slice(0, 0)
        ours = [panel for panel in panels if own.start <= panel.lines[0] < own.stop] or panels
        return ours[0] if len(ours) == 1 else None

    def write(self, text: str) -> bool:
        """Write the text and a backup, and print the difference. Return whether there is one."""
        old = self.text()
        if text == old:
            print(f"{self.config} needs no change")
            return False
        replace_file(self.backup, old.encode("latin-1"))
        replace_file(self.config, text.encode("latin-1"))
        print(f"Changed {self.config}:")
        for line in difflib.ndiff(old.splitlines(), text.splitlines()):
            if line[0] in "+-":
                print("   ", line.encode("ascii", "replace").decode())
        return True

    def apply(self, text: str, overlays: Path) -> None:
        self.copy_overlays(overlays)
        if self.write(text):
            print(f"The previous version is saved as {self.backup}")

    def update(self, overlays: Path) -> None:
        """
        Install the overlays again, which a kernel update may have removed, and upgrade the block.
        """
        if self.overlay_path(OVERLAYS[0]).exists() or any(
                panel.name in OUR_OVERLAYS for panel in self.panels()):
            self.require_writable()
            self.copy_overlays(overlays)
            if (text := block.with_block_upgraded(self.text())) != self.text():
                self.write(text)

    def undo(self) -> None:
        self.require_writable()
        self.write(block.without_our_changes(self.text()))
        self.backup.unlink(missing_ok=True)
        self.remove_overlays()
