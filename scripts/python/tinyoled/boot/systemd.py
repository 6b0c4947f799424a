# SPDX-License-Identifier: GPL-2.0-only
"""Declares an I2C panel at each boot on a machine that is no Raspberry Pi, with a systemd unit."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import Sequence

from ..problem import Problem
from ..system.files import read, replace_file
from . import normalize, parameters
from .normalize import Given

UNIT = Path("/etc/systemd/system/tinyoled-panel.service")
LINK = UNIT.parent / "multi-user.target.wants" / UNIT.name
DEVICES = Path("/sys/bus/i2c/devices")
BUS_WAIT_S = 30

# Without a device tree node, the driver learns only these, from its module parameters.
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


def how_to_declare() -> str:
    buses = [f"\n    {path.name.replace('-', ''):7}{read(path / 'name')}"
             for path in sorted(DEVICES.glob("i2c-[0-9]*"))]
    return ("name the panel's I2C bus, as in: sudo tinyoled setup i2c1 height=32" +
            ("".join(buses) or "\nNo I2C bus is on yet; the board's own settings turn one on.") +
            "\nFor another bus, add a node to the device tree as the binding describes.")


def names_a_bus(words: Sequence[str]) -> bool:
    return any(map(parameters.is_bus, normalize.tidy(parameters.split(words))))


def checked(given: Given) -> tuple[str, Given]:
    """The bus, and the other parameters."""
    buses = [name for name in given if re.fullmatch(r"i2c\d+", name)]
    if len(buses) != 1:
        raise Problem(f"this is no Raspberry Pi, so {how_to_declare()}")
    rest = {name: text for name, text in given.items() if name not in buses}
    parameters.parse(normalize.words(rest))
    for name in rest.keys() - ALLOWED:
        raise Problem(f"{name} needs a device tree node, for this is no Raspberry Pi; "
                      f"allowed: {', '.join(ALLOWED)}")
    return buses[0], rest


def declare(words: Sequence[str]) -> None:
    """Until the next reboot."""
    bus, given = checked(normalize.tidy(parameters.split(words)))
    adapter = DEVICES / f"i2c-{bus[3:]}"
    deadline = time.monotonic() + BUS_WAIT_S
    while not adapter.exists():
        if time.monotonic() > deadline:
            raise Problem(f"there is no {bus}; {how_to_declare()}")
        time.sleep(0.2)

    address = parameters.number(given.get("address", "0x3c"))
    if (DEVICES / f"{bus[3:]}-{address:04x}").exists():
        raise Problem(f"{bus} has a device at {address:#x} already")
    if not Path("/sys/module/tinyoled").exists() and subprocess.call(["modprobe", "tinyoled"]):
        raise Problem("the module cannot be loaded; 'tinyoled doctor' finds out why")
    for name, default in FROM_MODULE.items():
        Path("/sys/module/tinyoled/parameters", name).write_text(given.get(name, default))
    (adapter / "new_device").write_text(f"{given.get('chip', 'ssd1306')}-tinyoled {address:#x}")


class Unit:
    """What Boot is on a Raspberry Pi."""

    def __init__(self) -> None:
        self.notes: list[str] = []

    def declared(self) -> Given:
        return parameters.split(" ".join(re.findall("--now (.*)", read(UNIT))).split())

    def text_for(self, given: Given) -> str:
        bus, rest = checked(given)
        if not UNIT.parent.is_dir():
            raise Problem("this machine has no systemd; have it run at boot: tinyoled setup --now "
                          + " ".join(normalize.words(given)))
        if not (DEVICES / f"i2c-{bus[3:]}").exists():
            self.notes.append(f"There is no {bus} now. It has to be on after the reboot.")
        command = sys.argv[0] if Path(sys.argv[0]).name == "tinyoled" else ""
        return TEXT.format(command=Path(shutil.which(command) or "/usr/local/bin/tinyoled")
                           .resolve(), words=" ".join([bus, *normalize.words(rest)]))

    def plan(self, words: Sequence[str]) -> str:
        given = normalize.tidy(parameters.split(words)) or self.declared()
        self.notes += parameters.dropped(self.declared(), given)
        return self.text_for(given)

    def plan_change(self, changes: Given) -> str:
        return self.text_for(parameters.changed(self.declared(), changes))

    def set_up(self, text: str, overlays: Path) -> None:
        replace_file(UNIT, text.encode())
        LINK.parent.mkdir(exist_ok=True)
        LINK.unlink(missing_ok=True)
        LINK.symlink_to(UNIT)
        print(f"Installed and enabled {UNIT}")

    def update(self, overlays: Path) -> None:
        """A unit needs no overlays."""

    def undo(self) -> None:
        if UNIT.exists():
            LINK.unlink(missing_ok=True)
            UNIT.unlink()
            print(f"Removed {UNIT}")
