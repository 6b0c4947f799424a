# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled stats`: a status screen, which can also start at every boot."""

import argparse
import itertools
import time

from ..problem import Problem, exit_on_signals, needing_pillow
from ..services import services
from ..system import devices, health, units
from ..system.readings import Monitor
from ..system.restart import restart
from .arguments import NumberBetween, Subparsers, add_command, add_wait_option
from .output import Display, add_output_options, open_output

DEFAULT_INTERVAL_S = 2
FIRST_SAMPLE_S = 0.2  # The first CPU load is measured over this time.


def show_stats(args: argparse.Namespace) -> None:
    with needing_pillow():
        from ..render.stats import gauges_for, status_screen

    if args.wait and not args.preview:
        devices.wait_for_panel(args.panel)
    output, monitor = open_output(args), Monitor()
    time.sleep(FIRST_SAMPLE_S)
    try:
        exit_on_signals()
        for update in itertools.count():
            host, address, *numbers = monitor.read()
            image = status_screen(host, address, gauges_for(*numbers), output.size, update,
                                  args.interval)
            if args.once:
                output.show_and_confirm(image)
                return
            output.show(image)
            time.sleep(args.interval)
    finally:
        # Figures that have stopped changing would mislead, and burn in.
        if isinstance(output, Display) and not args.once:
            output.panel.clear()


def start_at_boot(args: argparse.Namespace) -> None:
    if args.preview or args.size:
        raise Problem("--at-boot is for the panel, so leave out --preview and --size")
    services.STATS.check_can_install()
    with needing_pillow():
        from ..render import stats  # noqa: F401 (The service would fail without it.)
    # Before the first reboot no panel is running yet, so its name cannot be checked.
    if devices.running_panels():
        health.warn_unless_working(devices.bound_panels(args.panel)[:1])

    words = ["--wait", f"--interval={args.interval:g}"]
    if args.panel:
        words.append(f"--panel={args.panel}")
    services.STATS.install(words)
    print("To undo this: sudo tinyoled stats --undo")
    if not units.is_running():
        print("systemd is not running, so the status screen starts at the next boot.")
        return
    restart(services.STATS.path.name)
    if not devices.running_panels():
        print("No panel is running yet, so it shows nothing until the next reboot.")


def stats(args: argparse.Namespace) -> None:
    if args.at_boot:
        start_at_boot(args)
    elif not args.undo:
        show_stats(args)
    elif not services.STATS.remove():
        print("The status screen was not set to start at boot.")


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "stats", "show the host name, address, load and temperature",
                         stats)
    parser.add_argument("--interval", type=NumberBetween(0.1, 3600, float), metavar="SECONDS",
                        default=DEFAULT_INTERVAL_S, help="the time between updates (default: 2)")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--once", action="store_true", help="draw the screen once, and leave it")
    choice.add_argument("--at-boot", action="store_true",
                        help="start it now and at every boot, as a service; this needs sudo")
    choice.add_argument("--undo", action="store_true", help="stop and remove that service")
    add_wait_option(parser)
    add_output_options(parser)
