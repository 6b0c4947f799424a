# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled screenshot` and `watch`, which show what is on the display to someone far from it."""

from __future__ import annotations

import argparse
import os
import time
from pathlib import Path

from ..backends.choice import parse_destination
from ..problem import Problem, exit_on_signals, needing_pillow, warn
from ..system import activity, health, processes
from ..system.devices import Device, bound_panels
from .arguments import Subparsers, add_command, add_panel_option, checked_by

WATCH_INTERVAL_S = 0.1
LOWEST_PRIORITY = 19


def why_off(device: Device) -> str:
    ways = device.ways_off()
    return f"the display is dark, because {activity.describe_causes(ways)}" if ways else ""


def screenshot(args: argparse.Namespace) -> None:
    with needing_pillow():
        from ..backends.capture import capture
        from ..backends.views import open_view

    device = bound_panels(args.panel)[0]
    health.raise_faults(health.faults_of([device]))
    open_view(args.file).show(capture(device))
    if cause := why_off(device):
        warn(cause)


def watch(args: argparse.Namespace) -> None:
    with needing_pillow():
        from PIL import Image

        from ..backends.capture import capture
        from ..backends.views import Terminal

    device = bound_panels(args.panel)[0]
    exit_on_signals()
    os.nice(LOWEST_PRIORITY)  # On a Pi with one core, the program that draws comes first.
    Path("/proc/self/comm").write_text(processes.WATCHER)
    terminal, size = Terminal(), device.size()
    while True:
        try:
            picture = capture(device)
            size = picture.size
            caption = health.faults_of([device], patience_s=0).get(device) or why_off(device)
        except PermissionError:
            raise
        except Problem as problem:
            picture, caption = Image.new("1", size), str(problem)
        except (OSError, ValueError):  # Its files vanish while `tinyoled try` restarts it.
            picture, caption = Image.new("1", size), f"the display {device.name} is not running"
        terminal.show(picture, caption)
        time.sleep(WATCH_INTERVAL_S)


def add_parsers(commands: Subparsers) -> None:
    save = add_command(commands, "screenshot", "save what the display shows", screenshot)
    live = add_command(commands, "watch", "show the display in the terminal, until you press "
                                          "Ctrl-C", watch)
    save.add_argument("file", type=checked_by(parse_destination), help="a PNG file")
    for parser in save, live:
        add_panel_option(parser, "the first")
