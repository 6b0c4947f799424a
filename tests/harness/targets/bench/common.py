# SPDX-License-Identifier: GPL-2.0-only
"""What the parts of the benchmark share."""

import statistics
from typing import Sequence

from ... import other_drivers
from ...guest import Guest
from ...panel import CLEAR, Panel, load_tree

FRAMES = 20


def plug(guest: Guest, ours: bool, spi: bool = False, parameters: str = ",refresh_ms=0",
         hz: int = 100000, **fields: int) -> Panel:
    load_tree(guest)
    guest.write("/dev/tty1", CLEAR)  # the other screen's cursor would count as work
    panel = Panel(guest, "ssd1306b 128x64", 0, spi, **fields)
    load_tree(guest, ("tinyoled-spi" if spi else "tinyoled") + parameters if ours
              else other_drivers.node(spi=spi), f"&i2c1 {{ clock-frequency = <{hz}>; }};")
    guest.run(f"guest fb {panel.fb} put")  # the in-tree driver is dark until a mode is set
    panel.settle()
    return panel


def table(*rows: Sequence[object]) -> None:
    for index, row in enumerate(rows):
        print("|", " | ".join(f"{cell:,.0f}" if isinstance(cell, (int, float)) else str(cell)
                              for cell in row), "|")
        if not index:
            print("|---" + "|--:" * (len(row) - 1) + "|")
    print()


def advantage(ours: dict[str, float], theirs: dict[str, float]) -> str:
    """A scene in which we send nothing would make the mean infinite, so it is left out."""
    ratios = {name: theirs[name] / figure for name, figure in ours.items() if figure}
    worst = min(ratios, key=ratios.__getitem__)
    return (f"ssd130x takes {statistics.geometric_mean(ratios.values()):.2f} times as much over "
            f"{len(ratios)} scenes, and {ratios[worst]:.2f} times at worst ({worst})")
