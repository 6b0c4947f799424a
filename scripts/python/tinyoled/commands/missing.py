# SPDX-License-Identifier: GPL-2.0-only
"""Finds the panels that are set up but that the kernel does not know of, and explains why."""

from __future__ import annotations

import re
from pathlib import Path

from ..boot import systemd
from ..boot.pi import PiBootConfig
from ..config_txt import config_txt, names
from ..config_txt.config_txt import Overlay
from ..parameters.parameters import limits
from ..problem import Finding
from ..system.devices import CHIP_NAMES, Device, answering_addresses, i2c_devices
from ..system.files import DEVICE_TREE, read_value

MULTIPLEXER_ADDRESSES = [int(address) for address in limits("i2c", {})["mux"]]
MULTIPLEXER_DRIVER = Path("/sys/bus/i2c/drivers/pca954x")


def missing_panels(devices: list[Device]) -> dict[str, Overlay]:
    """Return the panels that are set up but are none of these devices, by their names."""
    boot = PiBootConfig.find()
    editable = (boot or systemd.SystemdBootConfig()).editable_panels()
    panels = boot.panels() if boot else editable
    return {next(iter(names.names_of(panel, editable)), panel.title): panel for panel in panels
            if panel.applies and not panel.is_conditional and not panel.location.find(devices)}


def diagnose_multiplexer(name: str, panel: Overlay) -> Finding | None:
    """Without a driver for the multiplexer, the kernel does not look at what is behind it."""
    mux = panel.location.of_multiplexer().find(i2c_devices()) if panel.location.mux else None
    if not mux or mux.driver:
        return None
    if not MULTIPLEXER_DRIVER.exists():
        return "The multiplexer's driver is not loaded.", "sudo modprobe i2c-mux-pca954x"

    bus, address = mux.i2c_address()
    cause = (f"The multiplexer did not answer at address {address:#x} during the boot, and the "
             "kernel does not try it again.")
    retry = f"reboot, or run: echo {mux.name} | sudo tee {MULTIPLEXER_DRIVER}/bind"
    found = answering_addresses(bus, MULTIPLEXER_ADDRESSES)
    if address in found:
        return f"{cause} It answers now.", f"Either {retry}"
    if found:
        return (f"{cause} Something answers at {found[0]:#x}.",
                f"sudo tinyoled set --panel {name} mux={found[0]:#x}, and reboot.")
    return cause, ("Check its VIN, GND, SDA and SCL, and that its RST is not low. Its pins "
                   f"A0 to A2 choose the address. Then {retry}")


def diagnose_missing_panel(name: str, panel: Overlay) -> Finding:
    """Explain why the kernel does not know of one of the panels that are set up."""
    return diagnose_multiplexer(name, panel) or diagnose_missing_device()


def diagnose_missing_device() -> Finding:
    """Explain why the kernel knows of no panel, or not of all."""
    for path in DEVICE_TREE.glob("**/compatible"):
        bus = path.parents[1]
        if re.search(CHIP_NAMES, read_value(path)) and read_value(bus / "status") == "disabled":
            dtparam = "spi" if "spi" in bus.name else "i2c_arm"
            return (f"The panel's bus, {bus.name}, is off.",
                    f"Remove dtparam={dtparam}=off from config.txt, and reboot.")

    boot = PiBootConfig.find()
    if not boot and systemd.UNIT.exists():
        return (f"{systemd.UNIT.name} has not added the panel.",
                f"Reboot. If that does not help: systemctl status {systemd.UNIT.name}")
    if not boot:
        return ("No panel is set up, and this is not a Raspberry Pi.",
                f"To set one up, {systemd.bus_choice_help()}")

    overlays = boot.panels()
    active = [overlay for overlay in overlays if overlay.applies]
    if not overlays:
        return f"{boot.config} has no overlay for a panel.", "sudo tinyoled setup, and reboot."
    if not active:
        return (f"dtoverlay={overlays[0].name} is in a section that does not apply to this Pi.",
                f"Put a line [all] above it in {boot.config}, and reboot.")
    for overlay in active:
        path = boot.overlay_path(f"{overlay.name}.dtbo")
        if not path.exists():
            return f"{path.parent} has no {path.name}.", "sudo tinyoled setup, and reboot."
    return (f"{boot.config} has the overlay, but this boot did not apply it.",
            "Reboot. If that does not help, 'sudo vclog --msg' shows the firmware's reason; "
            f"lines end at {config_txt.LINE_LIMIT} characters.")
