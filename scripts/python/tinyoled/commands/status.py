# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled status`: prints what the driver knows about each panel."""

import argparse
import time

from ..system.devices import Device, bound_panels
from ..system.files import read_value
from .arguments import Subparsers, add_command, add_panel_option

SAMPLE_S = 0.5  # how long the load of the bus is measured for


def could_be_faster(panel: Device) -> bool:
    """Whether the panel is on an I2C bus of 100 kHz or less, whose speed the overlay can set."""
    rate = panel.path.resolve().parent / "of_node/clock-frequency"
    return (panel.bus == "i2c" and (panel.path / "of_node").exists() and rate.exists()
            and int.from_bytes(rate.read_bytes(), "big") <= 100000)


def describe_bus_load(panel: Device) -> str:
    """Measure for a moment how much of the time the driver is using the bus."""
    before, began = panel.value("busy_us"), time.monotonic()
    if not before:
        return "not known until the new module is loaded"
    time.sleep(SAMPLE_S)
    busy_us = (int(panel.value("busy_us")) - int(before)) % 2**32
    percent = min(100, round(busy_us / 1e4 / (time.monotonic() - began)))
    if percent >= 75 and could_be_faster(panel):
        return (f"{percent}% of the time; that limits the frame rate. If the other devices on the "
                "bus allow it: sudo tinyoled set speed=400000")
    return f"{percent}% of the time"


def describe_connection(panel: Device) -> str:
    if panel.bus == "i2c":
        number, _, address = panel.name.partition("-")
        return f"I2C bus {number}, address {int(address, 16):#x}"
    if panel.bus == "spi":
        return f"SPI, {panel.name}"
    return (f"parallel, {6800 if panel.find_file('of_node/enable-gpios') else 8080}, "
            + ("with" if panel.find_file("of_node/r[dw]-gpios") else "without") + " a read line")


def status_lines(panel: Device) -> dict[str, str]:
    fb = panel.find_file("graphics/fb*")
    counters = [f"{name} {count}" for name, count in panel.counters().items()]
    return {
        "chip": panel.value("chip"),
        "size": panel.value("drm/card*/card*/modes"),
        "bus": describe_connection(panel),
        "bus busy": describe_bus_load(panel),
        "framebuffer": (f"/dev/{fb.name}, {read_value(fb / 'bits_per_pixel')} bits a pixel" if fb
                        else "none"),
        "DRM node": f"/dev/dri/card{panel.drm_minor()}",
        "brightness": f"{panel.value('backlight/*/brightness')} of 255",
        "health": panel.value("state"),
        "counters": ", ".join(counters) or "in debugfs, which needs sudo",
    }


def print_status(args: argparse.Namespace) -> None:
    for panel in bound_panels(args.panel):
        print(panel.name)
        for name, value in status_lines(panel).items():
            print(f"  {name + ':':13}{value}")


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "status", "show each panel's chip, device files and state",
                         print_status)
    add_panel_option(parser, "every panel", as_word=True)
