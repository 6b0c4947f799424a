# SPDX-License-Identifier: GPL-2.0-only
"""
Configures I2C panels on a machine that is not a Raspberry Pi, and so has no config.txt.

At each boot a systemd unit runs `tinyoled setup --now` for each panel, which adds it through sysfs.
For a panel that is in the board's device tree, its line has only what differs from that.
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
from ..config_txt.location import Location
from ..live import binding, restart, running, trials
from ..parameters import parameters, tables
from ..parameters.normalize import Params, to_words
from ..problem import Problem
from ..services import services
from ..system import health, overrides
from ..system.devices import I2C_DEVICES, Device, all_panels, by_number
from ..system.files import read_value

UNIT = services.PANEL.path
BUS_WAIT_S = 30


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


def i2c_buses(params: Params) -> list[str]:
    return [name for name in params if re.fullmatch(r"i2c\d+", name)]


def device_at(panel: Overlay) -> Device:
    """Return the device in a panel's place, which need not exist."""
    return Device(I2C_DEVICES / panel.location.fixed_name())


def require_no_other_device(panel: Overlay) -> None:
    device = device_at(panel)
    if device.path.exists() and not device.has_our_chip():
        raise Problem(f"{panel.location.bus} has a device at {panel.location.address:#x} already: "
                      f"{device.value('name')}")


def params_at_boot(panel: Overlay) -> Params:
    """Return a line's parameters, over those that the device tree may have for its panel."""
    device = device_at(panel)
    node = running.declared(device) if device.is_in_device_tree() else {}
    return {name: text for name, text in {**node, **panel.params}.items() if text}


def checked_panel(params: Params) -> Overlay:
    """Check a line's parameters. An empty value removes one that the device tree has."""
    buses = i2c_buses(params)
    if len(buses) != 1:
        raise Problem(f"this is not a Raspberry Pi, so {bus_choice_help()}")
    rest = {name: text for name, text in params.items() if name not in (*buses, "i2c")}
    panel = Overlay("tinyoled", params={buses[0]: "on", **rest})
    device = device_at(panel)
    if device.is_in_device_tree() and device.has_our_chip():
        at_boot = params_at_boot(panel)
        del at_boot[buses[0]]
        running.check(device, at_boot, rest)
    else:
        parameters.parse(to_words(rest))
    for name in rest:
        if name not in (*tables.PROPERTIES, "address"):
            raise Problem(f"{name} needs a device tree node, because this is not a Raspberry Pi")
    return panel


def panels_in_device_tree() -> list[Overlay]:
    """Return a line that changes nothing for each I2C panel in the board's device tree."""
    places = [device.i2c_address() for device in all_panels()
              if device.bus == "i2c" and device.is_in_device_tree()]
    return [Overlay("tinyoled", params={f"i2c{bus}": "on", "address": hex(address)})
            for bus, address in places]


def add_panel_now(params: Params) -> None:
    """Add an I2C panel until the next reboot, or give these parameters to the one that is there."""
    panel = checked_panel(params)
    bus = panel.location.bus
    deadline = time.monotonic() + BUS_WAIT_S
    while not (I2C_DEVICES / f"i2c-{bus[3:]}").exists():
        if time.monotonic() > deadline:
            raise Problem(f"there is no {bus}; {bus_choice_help()}")
        time.sleep(0.2)

    require_no_other_device(panel)
    if not overrides.PARAMETERS.exists() and (
            not shutil.which("modprobe") or subprocess.call(["modprobe", "tinyoled"])):
        raise Problem("the driver cannot be loaded; 'tinyoled doctor' finds out why")
    device = device_at(panel)
    params = running.tidy(device, params_at_boot(panel))
    with restart.uninterrupted():
        if not device.path.exists():
            binding.require_changeable(device)
            binding.add(device, params)
        elif params != running.params_of(device) or not device.driver:
            trials.keep(restart.apply(device, params), params)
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

    def changeable_panels(self) -> list[Overlay]:
        """Return the unit's panels, and those in the device tree for which it has no line."""
        lines = self.editable_panels()
        taken = [line.location for line in lines]
        return lines + [panel for panel in panels_in_device_tree() if panel.location not in taken]

    def chosen_panel(self, name: str | None) -> Overlay:
        panels = self.changeable_panels()
        if found := names.choose_or_first(name, panels, panels):
            return found
        if devices := all_panels():
            raise Problem(f"this is not a Raspberry Pi, so the parameters of {devices[0].name} can "
                          "be saved only in the device tree; 'sudo tinyoled try' tries them")
        raise Problem(f"no panel is set up, and this is not a Raspberry Pi, so {bus_choice_help()}")

    def params_at_boot(self, panel: Overlay) -> Params:
        return params_at_boot(panel)

    def unit_text(self, panels: list[Overlay]) -> str:
        program = [str(self.command)] if self.command else services.own_command()
        commands = [["setup", "--now", *to_words(panel.params)] for panel in panels]
        return services.PANEL.text_with(program, commands) if panels else ""

    def with_panel(self, panel: Overlay, old: Overlay | None) -> str:
        """Return the unit's text with a panel in place of `old`, or after the others."""
        panels, bus = self.editable_panels(), panel.location.bus
        names.require_free(panel, [other for other in panels if other != old], panels)
        require_no_other_device(panel)
        if not UNIT.parent.is_dir():
            raise Problem("this machine has no systemd; make it run this at boot: "
                          "tinyoled setup --now " + " ".join(to_words(panel.params)))
        if not (I2C_DEVICES / f"i2c-{bus[3:]}").exists():
            self.notes.append(f"There is no {bus} now. Enable it before you reboot.")
        panels = [panel if other == old else other for other in panels]
        if panel not in panels:
            panels.append(panel)
        self.notes += names.notes_on_choice(panel, panels)
        return self.unit_text(panels)

    def plan(self, words: Sequence[str], name: str | None = None) -> str:
        panels = self.editable_panels()
        if (panels or all_panels()) and not words and not name:
            return self.unit_text(panels)

        params = parameters.read_words(words)
        for declared in panels_in_device_tree():
            if i2c_buses(params) in ([], [declared.location.bus]):
                params = {**declared.params, **params}
                break
        panel = checked_panel(params)
        in_its_place = [other for other in panels if other.location == panel.location]
        old = names.choose_or_first(name, panels, in_its_place + panels)
        if old:
            command = names.set_command(panel, [panel if it == old else it for it in panels])
            self.notes += parameters.notes_on_dropped(old.params, panel.params, command)
        return self.with_panel(panel, old)

    def plan_add(self, words: Sequence[str]) -> str:
        return self.with_panel(checked_panel(parameters.read_words(words)), None)

    def plan_change(self, changes: Params, name: str | None = None) -> str:
        if not name and not self.changeable_panels() and i2c_buses(changes):
            return self.with_panel(checked_panel(parameters.with_changes({}, changes)), None)

        old = self.chosen_panel(name)
        params = parameters.with_changes(params_at_boot(old), changes)
        if device_at(old).is_in_device_tree():
            if Location.on_i2c(params) != old.location:
                raise Problem(f"the board's device tree has a panel at {old.location.address:#x} "
                              f"on {old.location.bus}; change its bus or address there")
            params = parameters.difference(running.declared(device_at(old)), params)
        return self.with_panel(checked_panel(params), old)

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
