# SPDX-License-Identifier: GPL-2.0-only
"""
Configures an I2C panel on a machine that is not a Raspberry Pi, and so has no config.txt.

A systemd unit runs `tinyoled setup --now` at each boot, which adds the panel through sysfs.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Sequence

from ..problem import Problem
from ..system.devices import by_number
from ..system.files import read_value
from . import parameters, services
from .normalize import Params, normalize_params, to_words

UNIT = services.UNITS / "tinyoled-panel.service"
DEVICES = Path("/sys/bus/i2c/devices")
BUS_WAIT_S = 30

# A panel without a device tree node gets only these settings, from the module's parameters.
FROM_MODULE = {"width": "128", "height": "64", "rotate": "0"}
ALLOWED = ["chip", "address", *FROM_MODULE]

TEXT = """\
# Written by 'tinyoled setup'.
[Unit]
Description=Declare the OLED panel to tinyoled

[Service]
Type=oneshot
RemainAfterExit=yes
ExecStart={command} setup --now {words}

[Install]
WantedBy=multi-user.target
"""


def bus_choice_help() -> str:
    """
    Return the end of a sentence that asks for an I2C bus, with a list of this machine's buses.
    """
    buses = [f"\n    {path.name.replace('-', ''):7}{read_value(path / 'name')}"
             for path in sorted(DEVICES.glob("i2c-[0-9]*"), key=by_number)]
    return ("name the panel's I2C bus, as in: sudo tinyoled setup i2c1 height=32" +
            ("".join(buses) or "\nNo I2C bus is enabled yet. Enable one in the board's settings.") +
            "\nFor another bus, add a node to the device tree as the binding describes.")


def names_a_bus(words: Sequence[str]) -> bool:
    return any(map(parameters.is_bus, normalize_params(parameters.split_words(words))))


def check_and_split_bus(params: Params) -> tuple[str, Params]:
    """Check the parameters. Return the name of the bus, and the other parameters."""
    buses = [name for name in params if re.fullmatch(r"i2c\d+", name)]
    if len(buses) != 1:
        raise Problem(f"this is not a Raspberry Pi, so {bus_choice_help()}")
    rest = {name: text for name, text in params.items() if name not in buses}
    parameters.parse(to_words(rest))
    for name in rest.keys() - ALLOWED:
        raise Problem(f"{name} needs a device tree node, because this is not a Raspberry Pi; "
                      f"allowed: {', '.join(ALLOWED)}")
    return buses[0], rest


def add_panel_now(words: Sequence[str]) -> None:
    """Tell the kernel about an I2C panel, which lasts until the next reboot."""
    bus, params = check_and_split_bus(normalize_params(parameters.split_words(words)))
    adapter = DEVICES / f"i2c-{bus[3:]}"
    deadline = time.monotonic() + BUS_WAIT_S
    while not adapter.exists():
        if time.monotonic() > deadline:
            raise Problem(f"there is no {bus}; {bus_choice_help()}")
        time.sleep(0.2)

    address = parameters.parse_number(params.get("address", "0x3c"))
    if (DEVICES / f"{bus[3:]}-{address:04x}").exists():
        raise Problem(f"{bus} has a device at {address:#x} already")
    if not Path("/sys/module/tinyoled").exists() and subprocess.call(["modprobe", "tinyoled"]):
        raise Problem("the driver cannot be loaded; 'tinyoled doctor' finds out why")
    for name, default in FROM_MODULE.items():
        Path("/sys/module/tinyoled/parameters", name).write_text(params.get(name, default))
    (adapter / "new_device").write_text(f"{params.get('chip', 'ssd1306')}-tinyoled {address:#x}")


class SystemdBootConfig:
    """
    The systemd unit that adds the panel at each boot. It has the same methods as PiBootConfig.
    """

    def __init__(self, command: Path | None = None) -> None:
        """`command` is the tinyoled that the unit runs. The default is the one that is running."""
        running = Path(sys.argv[0])
        self.command = command or (running.resolve() if running.name == "tinyoled" else
                                   Path(shutil.which("tinyoled") or "/usr/local/bin/tinyoled"))
        self.notes: list[str] = []

    def configured_panel(self) -> Params:
        return parameters.split_words(" ".join(re.findall("--now (.*)", read_value(UNIT))).split())

    def unit_text(self, params: Params) -> str:
        bus, rest = check_and_split_bus(params)
        if not UNIT.parent.is_dir():
            raise Problem("this machine has no systemd; make it run this at boot: "
                          "tinyoled setup --now " + " ".join(to_words(params)))
        if not (DEVICES / f"i2c-{bus[3:]}").exists():
            self.notes.append(f"There is no {bus} now. Enable it before you reboot.")
        return TEXT.format(command=services.quote(str(self.command)),
                           words=" ".join([bus, *to_words(rest)]))

    def plan(self, words: Sequence[str]) -> str:
        params = normalize_params(parameters.split_words(words)) or self.configured_panel()
        self.notes += parameters.notes_on_dropped(self.configured_panel(), params)
        return self.unit_text(params)

    def plan_change(self, changes: Params) -> str:
        return self.unit_text(parameters.with_changes(self.configured_panel(), changes))

    def apply(self, text: str, overlays: Path) -> None:
        services.enable_unit(UNIT, text)

    def update(self, overlays: Path) -> None:
        """Do nothing, because a unit uses no overlays."""

    def undo(self) -> None:
        if UNIT.exists():
            services.remove_unit(UNIT)
