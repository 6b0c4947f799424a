# SPDX-License-Identifier: GPL-2.0-only
"""
Draw on a panel that the tinyoled driver is running:

    panel = tinyoled.Panel()
    panel.show(PIL.Image.new("1", panel.size, 255))

The public API is Panel, Problem, tinyoled.luma.oled (a device for luma.oled scripts) and
tinyoled.cli.main. The subpackages are internal to the `tinyoled` command and the installer:

    commands/    the subcommands
    stats/       the status screen
    boot/        sets up panels for each boot, on a Raspberry Pi and elsewhere
    hardware/    a Raspberry Pi's buses and pins, and what other overlays do with them
    config_txt/  reads and edits config.txt
    parameters/  reads and checks a panel's parameters
    services/    systemd units and drop-ins
    render/      pictures and text
    system/      what the running system has: panels, screens, processes, kernel headers
"""

from .problem import Problem

TYPE_CHECKING = False  # as typing.TYPE_CHECKING, which is slow to import
if TYPE_CHECKING:
    from .panel import Panel

__all__ = ["Panel", "Problem"]
__version__ = "1.3.0"


def __getattr__(name: str) -> object:
    """Import Panel when it is first used, so that `tinyoled run` starts without it."""
    if name != "Panel":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .panel import Panel
    return Panel
