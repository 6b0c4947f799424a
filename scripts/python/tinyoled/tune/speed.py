# SPDX-License-Identifier: GPL-2.0-only
"""Tries the commands that only some chips have. Only the owner's eyes can tell if they work."""

from __future__ import annotations

from pathlib import Path

from ..parameters.normalize import Params
from ..render.pattern import moving_bars
from ..system import processes, units
from ..system.devices import Device, i2c_devices
from . import dialog, patterns
from .dialog import Dialog
from .stage import ORIENTATION, Stage, without

FASTER_COMMANDS = "column_scroll", "chain_writes"
WATCH_S = 4
MEASURE_S, MEASURE_FRAMES = 2, 16  # A measurement ends at either.
BARS, DOTS, NEW = "A picture that moves sideways", "Scattered dots", "A whole new picture"
FAST_HZ = 400000
SCAN_RATE = 88  # The most frames a second that a common display shows.


class SpeedTrial:
    """`before` and `after` have the frames a second of each scene, as they were measured."""

    def __init__(self, stage: Stage, owner: Dialog, params: Params) -> None:
        self.stage, self.owner, self.params = stage, owner, dict(params)
        stage.use(without(params, ORIENTATION))
        self.has_column_scroll = bool(stage.device.value("column_scroll"))
        if not self.has_column_scroll:
            self.params.pop("column_scroll", None)
        bars = list(map(stage.encode, moving_bars(stage.size)))
        self.scenes = {BARS: bars, NEW: bars[::4],
                       DOTS: list(map(stage.encode, patterns.drifting_dots(stage.size)))}
        self.before: dict[str, float] = {}
        self.after: dict[str, float] = {}

    def start_afresh(self) -> None:
        """The chip moves pixels only along its own rows, so the picture is not turned."""
        self.stage.restart(without(self.params, ORIENTATION))

    def rate_of(self, scene: str) -> float:
        return self.stage.play(self.scenes[scene], MEASURE_S, MEASURE_FRAMES)

    def measure(self) -> dict[str, float]:
        self.start_afresh()
        for name in FASTER_COMMANDS:
            if name in self.params:
                self.stage.device.write(name, self.params[name].replace("on", "1"))
        return {scene: self.rate_of(scene) for scene in self.scenes}

    def helps(self, setting: str, counter: str, scene: str) -> bool:
        """Switch a setting on, and return whether the driver then uses it for most frames."""
        self.stage.device.write(setting, 1)
        self.rate_of(scene)  # The driver first has to learn how slow the bus is.
        before = self.stage.device.counters()
        self.rate_of(scene)
        after = self.stage.device.counters()
        return after[counter] - before[counter] > (after["frames"] - before["frames"]) // 2

    def show_off(self, scene: str, what: str) -> None:
        self.stage.send(self.scenes[scene][-1])  # The jump to the loop's start is no fault.
        dialog.say(f"Watch {what} for {WATCH_S} seconds.")
        self.stage.play(self.scenes[scene], WATCH_S)

    def try_column_scroll(self) -> None:
        self.start_afresh()
        if self.has_column_scroll and self.helps("column_scroll", "slides", BARS):
            self.show_off(BARS, "the dark bars")
            self.params["column_scroll"] = "on"
            if not self.owner.confirm("column_scroll", "Did the bars move smoothly all that time? "
                                      "Say no if they stood still, jumped or broke up."):
                del self.params["column_scroll"]

    def try_chains(self) -> None:
        self.start_afresh()
        are_proved = self.stage.device.value("chain_writes") == "1"
        if are_proved or not self.helps("chain_writes", "chains", DOTS):
            return
        self.show_off(DOTS, "the dots")
        self.stage.send(self.stage.device.dark_frame())
        self.params["chain_writes"] = "1"
        if not self.owner.confirm("chain_writes", "Did the dots move without leaving any behind, "
                                  "and is the display completely dark now?"):
            del self.params["chain_writes"]

    def run(self) -> Params:
        """Return the parameters, with those for speed that the owner has seen to work."""
        dialog.say("The picture is right. Now tinyoled measures its speed, so the display will "
                   "show moving dots for a while.")
        original, self.before = dict(self.params), self.measure()
        if self.stage.device.counters():
            self.try_column_scroll()
            self.try_chains()
        else:
            dialog.say("Faster commands are not tried, because /sys/kernel/debug is not mounted.")
        self.after = self.before if self.params == original else self.measure()
        return self.params

    def table(self) -> list[str]:
        return [f"{'Frames a second':32}{'before':>7}{'after':>7}",
                *(f"{scene:32}{self.before[scene]:7.0f}{self.after[scene]:7.0f}"
                  for scene in self.after)]


def neighbours(device: Device) -> list[str]:
    """Return what is known to share a panel's I2C bus. Searching the bus could disturb a device."""
    behind = device.multiplexer()
    bus = Device.i2c_bus(behind.bus if behind else device.i2c_address()[0])
    found = [f"{other.value('name')} at {other.i2c_address()[1]:#x}"
             for other in sorted(i2c_devices(), key=lambda other: other.name)
             if other.path.resolve().is_relative_to(bus.path.resolve())
             and other.name != device.name and (other.driver or not other.has_our_chip())]
    users = processes.processes_with_open(str(Path("/dev", bus.name)))
    return found + [f"whatever this program uses: {units.describe(user)}" for user in users]


def offer_fast_bus(owner: Dialog, device: Device, rate: float) -> bool:
    """`rate` is that of whole new pictures at the usual 100 kHz."""
    if rate > SCAN_RATE * 0.9:
        return False
    dialog.say(f"The I2C bus can run at 400 kHz instead of 100. From the next reboot, that should "
               f"give up to {min(4 * rate, SCAN_RATE):.0f} whole new pictures a second instead of "
               f"{rate:.0f}. It applies to every device on the bus, and a few work only at "
               "100 kHz.")
    if known := neighbours(device):
        print("\nThese share the bus:", *known, sep="\n    ")
    return owner.confirm("400 kHz", "Devices that have no driver are not known to tinyoled. Do all "
                         "devices on the bus allow 400 kHz?")
