# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled status`: prints what the driver knows about each panel."""

from __future__ import annotations

import argparse
import json
import time
from contextlib import suppress
from typing import Any

from ..live import running, trials
from ..parameters.normalize import to_words
from ..problem import Problem
from ..system import activity, health
from ..system.devices import Device, all_panels, bound_panels
from .arguments import Subparsers, add_command, add_panel_option
from .missing import missing_panels

SAMPLE_S = 0.5  # how long the load of the bus is measured for


def could_be_faster(panel: Device) -> bool:
    """Whether the panel is on an I2C bus of 100 kHz or less, by the device tree."""
    behind = panel.multiplexer()
    bus = Device.i2c_bus(behind.bus).path if behind else panel.path.resolve().parent
    rate = bus / "of_node/clock-frequency"
    return (panel.bus == "i2c" and rate.exists()
            and int.from_bytes(rate.read_bytes(), "big") <= 100000)


def measure_bus_load(panel: Device) -> int | None:
    """Measure for a moment how many per cent of the time the driver is using the bus."""
    before, began = panel.value("busy_us"), time.monotonic()
    if not before:
        return None
    time.sleep(SAMPLE_S)
    busy_us = (int(panel.value("busy_us")) - int(before)) % 2**32
    return min(100, round(busy_us / 1e4 / (time.monotonic() - began)))


def describe_bus_load(panel: Device, percent: int | None) -> str:
    if percent is None:
        return "not known until the new module is loaded"
    if percent >= 75 and panel.is_in_device_tree() and could_be_faster(panel):
        return (f"{percent}% of the time; that limits the frame rate. If the other devices on the "
                "bus allow it: sudo tinyoled set speed=400000")
    return f"{percent}% of the time"


def describe_connection(panel: Device) -> str:
    if panel.bus == "i2c":
        (number, address), behind = panel.i2c_address(), panel.multiplexer()
        return f"I2C bus {number}, address {address:#x}" + (
            f"; that is channel {behind.channel} of the multiplexer at {behind.address:#x} on bus "
            f"{behind.bus}" if behind else "")
    if panel.bus == "spi":
        return f"SPI, {panel.name}"
    return (f"parallel, {6800 if panel.find_file('of_node/enable-gpios') else 8080}, "
            + ("with" if panel.find_file("of_node/r[dw]-gpios") else "without") + " a read line")


def facts_about(panel: Device) -> dict[str, Any]:
    """Return what --json prints. Scripts rely on these names, so only add to them."""
    has_fb, behind = panel.has_framebuffer(), panel.multiplexer()
    width, _, height = panel.value("drm/card*/card*/modes").partition("x")
    return {
        "name": panel.name,
        "label": panel.label or None,
        "chip": panel.value("chip"),
        "width": int(width) if width else None,
        "height": int(height) if height else None,
        "bus": running.kind_of(panel),
        "multiplexer": behind._asdict() if behind else None,
        "bus_busy_percent": measure_bus_load(panel),
        "framebuffer": str(panel.framebuffer()) if has_fb else None,
        "depth": panel.depth() if has_fb else None,
        "drm_node": f"/dev/dri/card{panel.drm_minor()}",
        "brightness": int(panel.value("backlight/*/brightness")),
        "switched_off": panel.is_switched_off(),
        "dark_because": activity.why_dark(panel),
        "programs": activity.programs(panel),
        "state": panel.value("state"),
        "counters": panel.counters() or None,
    }


def status_lines(panel: Device) -> dict[str, str]:
    facts = facts_about(panel)
    tried = " ".join(to_words(trials.tried(panel)))
    counters = [f"{name} {count}" for name, count in (facts["counters"] or {}).items()]
    lines = {
        "chip": facts["chip"],
        "size": panel.value("drm/card*/card*/modes"),
        "bus": describe_connection(panel),
        "bus busy": describe_bus_load(panel, facts["bus_busy_percent"]),
        "framebuffer": ("{framebuffer}, {depth} bits a pixel".format(**facts)
                        if facts["framebuffer"] else "none"),
        "DRM node": facts["drm_node"],
        "brightness": f"{facts['brightness']} of 255",
        "drawing": activity.describe_programs(facts["programs"]),
        "health": facts["state"] + (health.ADVICE if facts["state"] in health.FAULTS else ""),
        "counters": ", ".join(counters) or "in debugfs, which needs sudo",
    }
    if facts["dark_because"]:
        lines["dark"] = activity.describe_causes(facts["dark_because"])
    if tried:
        lines["trying"] = f"{tried}; until 'sudo tinyoled try --undo'"
    return lines


def names_not_running() -> list[str]:
    devices = all_panels()
    names = [device.title for device in devices if device.driver != "tinyoled"]
    # The boot files may be unreadable, or missing as in a container. That is for doctor to report.
    with suppress(Problem, OSError):
        names += missing_panels(devices)
    return names


def print_status(args: argparse.Namespace) -> None:
    panels = bound_panels(args.panel)
    if args.json:
        print(json.dumps(list(map(facts_about, panels)), indent=2))
        return
    for panel in panels:
        print(panel.title)
        for name, value in status_lines(panel).items():
            print(f"  {name + ':':13}{value}")
    if not args.panel:
        for name in names_not_running():
            print(f"{name}\n  {'health:':13}not running; 'tinyoled doctor' finds out why")


def add_parsers(commands: Subparsers) -> None:
    parser = add_command(commands, "status", "show each panel's chip, device files and state",
                         print_status)
    parser.add_argument("--json", action="store_true", help="print a JSON list, for scripts")
    add_panel_option(parser, "every panel", as_word=True)
