# SPDX-License-Identifier: GPL-2.0-only
"""What `tinyoled tune` gains with a scripted owner, and how long `tinyoled try` takes."""

import statistics

from ... import booted, kernels, measure, staging
from ...guest import Guest
from ...host import say
from ...owner import Owner
from .commands import millions
from .common import CHIPS, plug, table

PANEL_TYPE = CHIPS["ssd1306"].panel_type
IDEAL: dict[str, int] = {}
SLOW = {"message_ns": 1000000}
ROWS = {"A clock": ("clock, 22 px digits", IDEAL), "A game": ("running game", IDEAL),
        "A video": ("dithered video", IDEAL), "A panning picture": ("picture panning 1 px", IDEAL),
        "A starfield, at 1 ms a message": ("starfield", SLOW)}
TIMED = """
import sys, time, tinyoled.cli, tinyoled.commands.trial
for angle in 180, 0, 180:
    sys.argv[1:], began = ["try", f"rotate={angle}"], time.monotonic()
    assert tinyoled.cli.main() == 0
    print(time.monotonic() - began, file=sys.stderr)
"""


def tuned_line(guest: Guest, adapter: dict[str, int], allows_fast_bus: bool) -> str:
    pi = booted.Booted(guest, "tinyoled", PANEL_TYPE, **adapter)
    owner = Owner(pi.panel, allows_fast_bus)
    assert owner.tune() == 0, owner.output
    return pi.line()


def cost_of_try(guest: Guest) -> tuple[float, float]:
    """
    Return the milliseconds that it takes once Python has loaded it, and all its instructions.

    The time of the start would be mostly the guest's waits for the host's disk.
    """
    panel = booted.Booted(guest, "tinyoled").panel
    guest.write("/tmp/timed.py", TIMED)
    seconds = map(float, staging.in_debian(guest, "python3 timed.py 2>&1 > /dev/null").split())
    instructions = millions(panel, "tinyoled try rotate=180; tinyoled try rotate=0") / 2
    return 1000 * statistics.median(seconds), instructions


def rate(guest: Guest, line: str, scene: str, adapter: dict[str, int]) -> float:
    hz = 400000 if "speed=400000" in line else 100000
    parameters = line.removeprefix("tinyoled") + ",refresh_ms=0"
    panel = plug(guest, True, False, parameters, hz, "ssd1306", **adapter)
    return 1000 / measure.mean_latency_ms(panel, scene)


def report() -> None:
    say("Measuring tune and try")
    kernel = kernels.by_name("6.12")
    with booted.start(kernel, "tinyoled", booted.AS_PI) as guest:
        elapsed, instructions = cost_of_try(guest)
        lines = {str(adapter): ["tinyoled", *(tuned_line(guest, adapter, allows_fast_bus)
                                              for allows_fast_bus in (False, True))]
                 for adapter in (IDEAL, SLOW)}
    with Guest(kernel) as guest:
        table(["Frames a second", "As installed", "After `tune`", "With 400 kHz too"],
              *([title, *(rate(guest, line, scene, adapter) for line in lines[str(adapter)])]
                for title, (scene, adapter) in ROWS.items()))
    print("tune saved:", *(found[-1] for found in lines.values()))
    print(f"`try rotate=180` takes {instructions:.0f} million instructions, and {elapsed:.0f} ms "
          "once Python has loaded it (goal: 2,000 ms in all)\n")


if __name__ == "__main__":
    report()
