# SPDX-License-Identifier: GPL-2.0-only
"""
Draw on a panel that the tinyoled driver is running:

    panel = tinyoled.Panel()
    panel.show(PIL.Image.new("1", panel.size, 255))

The public API is Panel, Buttons, Problem, tinyoled.widgets (text, bars and graphs),
tinyoled.luma.oled (a device for luma.oled scripts) and tinyoled.cli.main. The subpackages are
internal:

    commands/    the subcommands
    stats/       the status screen
    backends/    what a Panel draws on: the real panel, or a preview
    boot/        sets up panels for each boot, on a Raspberry Pi and elsewhere
    hardware/    a Raspberry Pi's buses, pins and buttons, and what other overlays do with them
    config_txt/  reads and edits config.txt
    parameters/  reads and checks a panel's parameters
    services/    systemd units and drop-ins
    render/      pictures and text
    system/      what the running system has: panels, screens, processes, kernel headers
"""

from .problem import Problem

TYPE_CHECKING = False  # as typing.TYPE_CHECKING, which is slow to import
if TYPE_CHECKING:
    from . import widgets
    from .buttons import Buttons
    from .panel import Panel

__all__ = ["Buttons", "Panel", "Problem", "widgets"]
__version__ = "1.3.0"


def __getattr__(name: str) -> object:
    """Import each name when it is first used, so that `tinyoled run` starts without them."""
    from importlib import import_module

    if name == "widgets":
        return import_module(".widgets", __name__)
    if name in ("Buttons", "Panel"):
        return getattr(import_module(f".{name.lower()}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
