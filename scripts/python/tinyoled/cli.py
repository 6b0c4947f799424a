# SPDX-License-Identifier: GPL-2.0-only
"""The tinyoled command."""

import argparse
import functools
import importlib
import sys
from pathlib import Path
from types import ModuleType

from .boot import parameters, systemd
from .boot.normalize import normalize_params
from .commands import doctor, run, setup
from .commands import test as trial
from .commands.console import move_console_from, move_console_to
from .panel import Panel
from .problem import Problem, run_and_report_errors
from .system import devices

# Beside this package once it is installed, in dts/ before, and the system's for a copy from pip.
HOME = Path(__file__).resolve().parents[1]
OVERLAYS = next((path for path in (HOME / "overlays", HOME.parents[1] / "dts",
                                   Path("/usr/local/share/tinyoled/overlays")) if path.exists()),
                Path("/usr/share/tinyoled/overlays"))


def status(args: argparse.Namespace) -> None:
    for panel in devices.bound_panels(args.panel):
        print(panel.name)
        for name, value in panel.status().items():
            print(f"  {name + ':':13}{value}")


def test(args: argparse.Namespace) -> None:
    for panel in devices.bound_panels(args.panel):
        if args.column_scroll:
            trial.column_scroll(panel)
            continue
        panel.draw_pattern()
        print(f"{panel.name} should show an unbroken border, an upright F at the top left and a "
              "smooth ring on the right.")


def console(args: argparse.Namespace) -> None:
    panels = devices.bound_panels(args.panel)
    for panel in panels[:1] if args.state == "on" else panels:
        print(move_console_to(panel) if args.state == "on" else move_console_from(panel))


def with_pillow() -> ModuleType:
    try:
        return importlib.import_module(".render.drawing", __package__)
    except ImportError:
        raise Problem("this needs Pillow: sudo apt install python3-pil") from None


def show(args: argparse.Namespace) -> None:
    with_pillow().show(Panel(args.panel), args.file, args.loop)


def say(args: argparse.Namespace) -> None:
    drawing, panel = with_pillow(), Panel(args.panel)
    if not args.text and sys.stdin.isatty():
        raise Problem("give the text, or a pipe: hostname -I | tinyoled say")
    drawing.say(panel, " ".join(args.text) or sys.stdin.buffer.read().decode(errors="replace"))


def apply(args: argparse.Namespace) -> None:
    if args.now:
        systemd.add_panel_now(args.now)
    elif args.undo:
        setup.find_boot_config().undo()
    elif args.update:
        setup.find_boot_config().update(OVERLAYS)
    else:
        boot_config = setup.find_boot_config()
        setup.apply_plan(boot_config, boot_config.plan(args.parameters), OVERLAYS)


def change(args: argparse.Namespace) -> None:
    boot_config = setup.find_boot_config()
    changes = normalize_params(parameters.split_words(args.parameters))
    setup.apply_plan(boot_config, boot_config.plan_change(changes), OVERLAYS, first_time=False)


def main() -> int:
    # argparse would take a "--" out of the program's arguments.
    if sys.argv[1:2] == ["run"] and sys.argv[2:] and not sys.argv[2].startswith("-"):
        return run_and_report_errors(lambda: run.exec_program(sys.argv[2:]))

    parser = argparse.ArgumentParser(prog="tinyoled", description="Set up and check OLED panels.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("doctor", help="find why a screen is dark").set_defaults(
        run=lambda args: doctor.run_checks())

    for action, text in [(status, "show each panel's chip, nodes, health and counters"),
                         (test, "draw a pattern that gives wrong settings away"),
                         (console, "move the text console to the panel or back")]:
        command = commands.add_parser(action.__name__, help=text, description=text)
        command.set_defaults(run=action)
        if action is console:
            command.add_argument("state", choices=["on", "off"])
        if action is test:
            command.add_argument("--column-scroll", action="store_true",
                                 help="show whether the module has that command")
        command.add_argument("panel", nargs="?", help="such as 1-003c or spi0.0")

    command = commands.add_parser("run", help="run a program that drives the panel over I2C itself")
    command.set_defaults(run=lambda args: run.exec_program([args.program, *args.arguments]))
    command.add_argument("program")
    command.add_argument("arguments", nargs=argparse.REMAINDER)

    command = commands.add_parser("show", help="show a picture, or play an animated GIF")
    command.set_defaults(run=show)
    command.add_argument("file", type=Path)
    command.add_argument("--loop", action="store_true", help="play until it is stopped")
    command.add_argument("--panel", help="such as 1-003c or spi0.0")

    command = commands.add_parser("say", help="show a text as large as it fits")
    command.set_defaults(run=say)
    command.add_argument("text", nargs="*", help="without any, standard input")
    command.add_argument("--panel", help="such as 1-003c or spi0.0")

    command = commands.add_parser("set", help="change some of the panel's parameters")
    command.set_defaults(run=change)
    command.add_argument("parameters", nargs="+", metavar="PARAMETER",
                         help="such as rotate=180; 'rotate=' drops it")

    command = commands.add_parser("setup", help="declare the panel for each boot, afresh")
    command.set_defaults(run=apply)
    choice = command.add_mutually_exclusive_group()
    choice.add_argument("parameters", nargs="*", default=[], metavar="PARAMETER",
                        help="such as height=32, or spi or parallel for that overlay")
    choice.add_argument("--undo", action="store_true", help="take back what setup added")
    choice.add_argument("--update", action="store_true",
                        help="only renew installed overlays, and a block of an earlier release")
    choice.add_argument("--now", nargs="+", metavar="PARAMETER",
                        help="declare an I2C panel until the next reboot, with no device tree")

    args = parser.parse_args()
    return run_and_report_errors(functools.partial(args.run, args))
