# SPDX-License-Identifier: GPL-2.0-only
"""A Raspberry Pi's boot partition: which files configure it, and where its overlays are."""

from __future__ import annotations

from pathlib import Path

from ..problem import Problem
from ..system import writing
from . import config_txt

OVERLAYS = [f"{name}.dtbo" for name in config_txt.OUR_OVERLAYS]

# Ubuntu creates a new boot folder at each kernel update, and copies into it what it finds here.
FLASH_KERNEL = Path("/etc/flash-kernel/dtbs")


def has_overlays(folder: Path) -> bool:
    return all((folder / name).exists() for name in OVERLAYS)


def require_overlays(folder: Path) -> None:
    if not has_overlays(folder):
        raise Problem("the driver's overlays are not installed, so nothing was changed. pip "
                      "installs only the Python package. In a clone of tinyoled, run 'sudo make "
                      "install', or 'make overlays' to use the clone's own command")


class Partition:
    def __init__(self, folder: Path, model: str) -> None:
        self.folder = folder
        self.model = model

    def texts(self) -> dict[Path, str]:
        """Return the text of config.txt, and of each file that it includes."""
        main = self.folder / "config.txt"
        paths = [self.folder / line.value
                 for line in config_txt.directives(config_txt.read_text(main), self.model)
                 if line.key == "include" and line.applies]
        return {path: config_txt.read_text(path) for path in (main, *paths)}

    def settings(self, name: str, anywhere: bool = False) -> list[str]:
        """Return the values of a setting. `anywhere` includes sections that do not apply."""
        return [line.value for text in self.texts().values()
                for line in config_txt.directives(text, self.model)
                if line.key == name and (line.applies or anywhere)]

    def last_setting(self, name: str, default: str) -> str:
        values = self.settings(name)
        return values[-1] if values else default

    def overlay_path(self, name: str, os_prefix: str | None = None) -> Path:
        """
        Return where the firmware looks for an overlay.

        With os_prefix it uses the folder below that prefix, but only if that folder has a README.
        """
        if os_prefix is None:
            os_prefix = self.last_setting("os_prefix", "")
        prefix = self.last_setting("overlay_prefix", "overlays/")
        own = self.folder / f"{os_prefix}{prefix}{name}".lstrip("/")
        shared = self.folder / f"{prefix}{name}".lstrip("/")
        has_readme = own.with_name(own.name.removesuffix(name) + "README").exists()
        return own if has_readme or not shared.parent.is_dir() else shared

    def overlay_destinations(self, name: str) -> list[Path]:
        """Return where an overlay must go: for this boot, for a tryboot, and for future kernels."""
        paths = [self.overlay_path(name, prefix)
                 for prefix in (None, *self.settings("os_prefix", anywhere=True))]
        found = [path for path in dict.fromkeys(paths) if path.parent.is_dir()]
        if FLASH_KERNEL.is_dir():
            found.append(FLASH_KERNEL / "overlays" / name)
        return found

    def require_writable(self) -> None:
        writing.require_writable(self.folder)
        for name in OVERLAYS:
            for path in self.overlay_destinations(name):
                writing.require_replaceable(path)

    def copy_overlays(self, source: Path) -> None:
        require_overlays(source)
        for name in OVERLAYS:
            for path in self.overlay_destinations(name):
                writing.replace_file(path, (source / name).read_bytes())
        for path in self.overlay_destinations(OVERLAYS[0]):
            print(f"Installed {', '.join(OVERLAYS)} in {path.parent}")

    def remove_overlays(self) -> None:
        for name in OVERLAYS:
            for path in {*self.overlay_destinations(name), self.overlay_path(name, "old/")}:
                writing.remove_file(path)
        print(f"Removed the overlays from {self.overlay_path(OVERLAYS[0]).parent}")
