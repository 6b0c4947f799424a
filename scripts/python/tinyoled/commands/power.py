# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled clear`, `brightness`, `off` and `on`, which need no Pillow."""

from __future__ import annotations

import argparse
import time

from ..panel import Panel
from ..problem import exit_on_signals
from ..system import fbcon, health
from ..system.devices import Device, bound_panels
from .arguments import NumberBetween, Subparsers, add_command, add_panel_option

# The values of a backlight's bl_power file. Unlike blanking, it is not undone by drawing.
POWER_ON, POWER_OFF = "0", "4"
BRIGHTNESS_AFTER_ZERO = 128


def clear(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    for device in devices:
        fbcon.stop_cursor_blinking(device)
        with Panel(device.name) as panel:
            panel.clear()
    health.require_working(devices)


def brightness(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    for device in devices:
        panel = Panel(device.name)
        if args.level is not None:
            panel.brightness = args.level
        else:
            print(f"{device.name}: {panel.brightness}" if devices[1:] else panel.brightness)
    if args.level is not None:
        health.require_working(devices)


def set_power(device: Device, value: str) -> int:
    """Write bl_power, and return its time of modification, which any later write changes."""
    path = device.backlight() / "bl_power"
    device.write(path, value)
    return path.stat().st_mtime_ns


def switch_off(args: argparse.Namespace) -> None:
    devices = bound_panels(args.panel)
    for device in devices:
        set_power(device, POWER_OFF)
    health.require_working(devices)


def light(device: Device) -> int:
    """Undo every way in which a display can be off. Return when bl_power was written."""
    panel = Panel(device.name)
    if not panel.brightness:
        panel.brightness = BRIGHTNESS_AFTER_ZERO
    if not panel.power:
        panel.power = True
    return set_power(device, POWER_ON)


def switch_on(args: argparse.Namespace) -> None:
    written_at = {device: light(device) for device in bound_panels(args.panel)}
    if args.seconds is None:
        health.require_working(written_at)
        return
    try:
        exit_on_signals()
        end = time.monotonic() + args.seconds
        health.warn_unless_working(written_at)
        time.sleep(max(0, end - time.monotonic()))
    finally:
        # A later command wins, so a second press of a button starts the time again.
        for device, stamp in written_at.items():
            if (device.backlight() / "bl_power").stat().st_mtime_ns == stamp:
                set_power(device, POWER_OFF)


def add_parsers(commands: Subparsers) -> None:
    blank = add_command(commands, "clear", "make every pixel dark", clear)
    dim = add_command(commands, "brightness", "set the brightness, or print it", brightness)
    off = add_command(commands, "off", "switch the display off, even while programs draw",
                      switch_off)
    on = add_command(commands, "on", "switch the display on again", switch_on)
    dim.add_argument("level", nargs="?", type=NumberBetween(0, 255),
                     help="from 1 to 255; 0 switches the display off")
    on.add_argument("--for", dest="seconds", type=NumberBetween(0, 86400, float),
                    help="wait so long, and then switch it off")
    for parser in blank, dim, off, on:
        add_panel_option(parser, "every panel")
