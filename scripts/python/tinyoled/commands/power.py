# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled clear`, `brightness`, `off` and `on`, which need no Pillow."""

from __future__ import annotations

import argparse
import time
from contextlib import ExitStack
from typing import NamedTuple

from ..backends.choice import preview_destination
from ..backends.real import RealPanel
from ..limits import NumberBetween
from ..panel import Panel
from ..problem import Problem, exit_on_signals
from ..system import fbcon, health, power
from ..system.devices import POWER_OFF, Device, bound_panels
from .arguments import Subparsers, add_command, add_panel_option


class Level(NamedTuple):
    """A brightness, or a change of the brightness."""

    number: int
    is_change: bool

    def applied_to(self, brightness: int) -> int:
        """Dimming step by step stops at 1, so that it never switches the display off."""
        if not self.is_change:
            return self.number
        return min(255, max(brightness + self.number, min(brightness, 1)))


def parse_level(text: str) -> Level:
    is_change = text.strip().startswith(("+", "-"))
    return Level(int(NumberBetween(-255 if is_change else 0, 255)(text)), is_change)


def clear(args: argparse.Namespace) -> None:
    if preview_destination():
        Panel().clear()
        return
    devices = bound_panels(args.panel)
    for device in devices:
        fbcon.stop_cursor_blinking(device)
        panel = RealPanel(device)
        panel.clear()
        panel.wait()
    health.require_working(devices)


def brightness(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    for device in devices:
        level = device.brightness()
        if args.level is not None:
            device.set_brightness(args.level.applied_to(level))
        else:
            print(f"{device.name}: {level}" if devices[1:] else level)
    if args.level is not None:
        health.require_working(devices)


def switch_off(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    for device in devices:
        device.set_power(POWER_OFF)
    health.require_working(devices)


def switch_on_for(devices: list[Device], seconds: float) -> None:
    exit_on_signals()
    with ExitStack() as stack:
        lights = []
        for device in devices:
            lights.append(power.TimedLight(device))
            stack.callback(lights[-1].put_back)
            power.light(device, seconds)
        end = time.monotonic() + seconds
        health.warn_unless_working(devices)
        power.wait_until(end, lights)


def switch_on(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    if args.seconds is not None:
        switch_on_for(devices, args.seconds)
        return
    for device in devices:
        power.switch_on(device)
    health.require_working(devices)
    for device in devices:
        if device.is_asleep():
            raise Problem(f"a program keeps the display {device.title} off; "
                          "'sudo tinyoled status' names it")


def add_parsers(commands: Subparsers) -> None:
    blank = add_command(commands, "clear", "make every pixel dark", clear)
    dim = add_command(commands, "brightness", "set the brightness, or print it", brightness)
    off = add_command(commands, "off", "switch the display off, even while programs draw",
                      switch_off)
    on = add_command(commands, "on", "switch the display on, whatever has made it dark", switch_on)
    dim.add_argument("level", nargs="?", type=parse_level,
                     help="from 1 to 255, or a change such as +10 or -10; 0 switches the display "
                          "off")
    on.add_argument("--for", dest="seconds", type=NumberBetween(0, 86400, float),
                    help="wait so long, and then put it back as it was")
    for parser in blank, dim, off, on:
        add_panel_option(parser, "every panel")
