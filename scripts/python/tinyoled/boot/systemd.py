# SPDX-License-Identifier: GPL-2.0-only
"""
Configures I2C panels on a machine that is not a Raspberry Pi, and so has no config.txt.

At each boot a systemd unit runs `tinyoled setup --now` for each panel, which adds it through sysfs.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import time
from pathlib import Path
from typing import Sequence

from ..config_txt import names
from ..config_txt.config_txt import Overlay
from ..parameters import parameters, tables
from ..parameters.normalize import Params, to_words
from ..problem import Problem, naming
from ..services import services
from ..system import health
from ..system.devices import I2C_DEVICES, Device, by_number
from ..system.files import read_value

UNIT = services.PANEL.path
BUS_WAIT_S = 30

# A panel without a device tree node gets only these settings, from the module's parameters.
FROM_MODULE = ["width", "height", "rotate"]
ALLOWED = ["chip", "address", *FROM_MODULE]


def bus_choice_help() -> str:
    """
    Return the end of a sentence that asks for an I2C bus, with a list of this machine's buses.
    """
    buses = [f"\n    {path.name.replace('-', ''):7}{read_value(path / 'name')}"
             for path in sorted(I2C_DEVICES.glob("i2c-[0-9]*"), key=by_number)]
    return ("name the panel's I2C bus, as in: sudo tinyoled setup i2c1 height=32" +
            ("".join(buses) or "\nNo I2C bus is enabled yet. Enable one in the board's settings.") +
            "\nFor another bus, add a node to the device tree as the binding describes.")


def names_a_bus(words: Sequence[str]) -> bool:
    return any(map(parameters.is_bus, parameters.read_words(words)))


def check_and_split_bus(params: Params) -> tuple[str, Params]:
    """Check the parameters. Return the name of the bus, and the other parameters."""
    buses = [name for name in params if re.fullmatch(r"i2c\d+", name)]
    if len(buses) != 1:
        raise Problem(f"this is not a Raspberry Pi, so {bus_choice_help()}")
    rest = {name: text for name, text in params.items() if name not in (*buses, "i2c")}
    parameters.parse(to_words(rest))
    for name in rest:
        if name not in ALLOWED:
            raise Problem(f"{name} needs a device tree node, because this is not a Raspberry Pi; "
                          f"allowed: {', '.join(ALLOWED)}")
    return buses[0], rest


def add_panel_now(words: Sequence[str]) -> None:
    """Tell the kernel about an I2C panel, which lasts until the next reboot."""
    bus, params = check_and_split_bus(parameters.read_words(words))
    adapter = I2C_DEVICES / f"i2c-{bus[3:]}"
    deadline = time.monotonic() + BUS_WAIT_S
    while not adapter.exists():
        if time.monotonic() > deadline:
            raise Problem(f"there is no {bus}; {bus_choice_help()}")
        time.sleep(0.2)

    params = {**tables.DEFAULTS["i2c"], **params}
    address = parameters.parse_number(params["address"])
    device = Device(I2C_DEVICES / f"{bus[3:]}-{address:04x}")
    if device.path.exists():
        raise Problem(f"{bus} has a device at {address:#x} already")
    if not Path("/sys/module/tinyoled").exists() and (
            not shutil.which("modprobe") or subprocess.call(["modprobe", "tinyoled"])):
        raise Problem("the driver cannot be loaded; 'tinyoled doctor' finds out why")
    values = {Path("/sys/module/tinyoled/parameters", name): params[name] for name in FROM_MODULE}
    values[adapter / "new_device"] = f"{params['chip']}-tinyoled {address:#x}"
    for path, value in values.items():
        with naming(path):
            path.write_text(value)
    # The kernel accepts a new device even if its driver does not.
    if not device.driver:
        raise Problem(f"the driver has refused {device.name}; 'sudo tinyoled doctor' says why")
    health.warn_unless_working([device])  # It may come later, and the unit has other panels to add.


class SystemdBootConfig:
    """
    The systemd unit that adds the panels at each boot. It has the same methods as PiBootConfig.
    """

    def __init__(self, command: Path | None = None) -> None:
        """`command` is the tinyoled that the unit runs. The default is the one that is running."""
        self.command = command
        self.config = UNIT
        self.notes: list[str] = []

    def text(self) -> str:
        return services.read_unit(UNIT)

    def editable_panels(self) -> list[Overlay]:
        return [Overlay.of(["tinyoled", *words.split()])
                for words in re.findall("^ExecStart=.* --now (.*)", self.text(), re.M)]

    def unit_text(self, panels: list[Overlay]) -> str:
        program = [str(self.command)] if self.command else services.own_command()
        commands = [["setup", "--now", *to_words(panel.params)] for panel in panels]
        return services.PANEL.text_with(program, commands) if panels else ""

    def checked_panel(self, params: Params) -> Overlay:
        bus, rest = check_and_split_bus(params)
        return Overlay("tinyoled", params={bus: "on", **rest})

    def with_panel(self, panel: Overlay, old: Overlay | None) -> str:
        """Return the unit's text with a panel in place of `old`, or after the others."""
        panels, bus = self.editable_panels(), panel.location.bus
        names.require_free(panel, [other for other in panels if other != old], panels)
        if not UNIT.parent.is_dir():
            raise Problem("this machine has no systemd; make it run this at boot: "
                          "tinyoled setup --now " + " ".join(to_words(panel.params)))
        if not (I2C_DEVICES / f"i2c-{bus[3:]}").exists():
            self.notes.append(f"There is no {bus} now. Enable it before you reboot.")
        panels = [panel if other == old else other for other in panels]
        if old is None:
            panels.append(panel)
        self.notes += names.notes_on_choice(panel, panels)
        return self.unit_text(panels)

    def plan(self, words: Sequence[str], name: str | None = None) -> str:
        panels = self.editable_panels()
        if panels and not words and not name:
            return self.unit_text(panels)

        panel = self.checked_panel(parameters.read_words(words))
        in_its_place = [other for other in panels if other.location == panel.location]
        old = names.choose_or_first(name, panels, in_its_place + panels)
        if old:
            command = names.set_command(panel, [panel if it == old else it for it in panels])
            self.notes += parameters.notes_on_dropped(old.params, panel.params, command)
        return self.with_panel(panel, old)

    def plan_add(self, words: Sequence[str]) -> str:
        return self.with_panel(self.checked_panel(parameters.read_words(words)), None)

    def plan_change(self, changes: Params, name: str | None = None) -> str:
        panels = self.editable_panels()
        old = names.choose_or_first(name, panels, panels)
        params = parameters.with_changes(old.params if old else {}, changes)
        return self.with_panel(self.checked_panel(params), old)

    def plan_remove(self, name: str) -> str:
        panels = self.editable_panels()
        panels.remove(names.choose(name, panels))
        return self.unit_text(panels)

    def plan_update(self) -> str:
        return self.text()

    def plan_undo(self) -> str:
        return ""

    def require_writable(self) -> None:
        services.PANEL.check_can_write()

    def apply(self, old: str, new: str, overlays: Path) -> None:
        if not new:
            services.PANEL.remove()
            return
        if not self.command:
            services.require_safe_to_run_at_boot()
        services.PANEL.write_and_enable(new)

    def update(self, overlays: Path) -> None:
        """Do nothing. The unit uses no overlays, and is renewed with all other units."""

    def undo(self) -> None:
        """Do nothing. The unit is removed with all other units."""
