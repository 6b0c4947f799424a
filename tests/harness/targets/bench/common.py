# SPDX-License-Identifier: GPL-2.0-only
"""What the parts of the benchmark share."""

import functools
import statistics
from typing import NamedTuple, Sequence

from ... import other_drivers, pictures
from ...guest import Guest
from ...panel import CLEAR, Panel, load_tree

FRAMES = 20


class Chip(NamedTuple):
    panel_type: str
    spi_hz: int  # the most that its datasheet allows
    compatible: str  # for ssd130x, like the properties
    properties: str


CHIPS = {
    "ssd1306": Chip("ssd1306b 128x64", 10000000, "solomon,ssd1306", other_drivers.UPRIGHT),
    "sh1106": Chip("sh1106 128x64", 4000000, "sinowealth,sh1106",
                   other_drivers.UPRIGHT + " solomon,width = <128>; solomon,col-offset = <2>;"),
}


def plug(guest: Guest, ours: bool, spi: bool = False, parameters: str = ",refresh_ms=0",
         hz: int = 100000, chip: str = "ssd1306", **fields: int) -> Panel:
    """Replace the guest's panel with a new one, for tinyoled or for ssd130x."""
    panel_type, spi_hz, compatible, properties = CHIPS[chip]
    load_tree(guest)
    guest.write("/dev/tty1", CLEAR)  # the other screen's cursor would count as work
    panel = Panel(guest, panel_type, 0, spi, **fields)
    load_tree(guest, f"{'tinyoled-spi' if spi else 'tinyoled'},chip={chip}{parameters}" if ours
              else other_drivers.node(properties, compatible, spi, spi_hz),
              f"&i2c1 {{ clock-frequency = <{hz}>; }};")
    guest.run(f"guest fb {panel.fb} put")  # the in-tree driver is dark until a mode is set
    panel.settle()
    return panel


@functools.cache
def luma_transfers(chip: str) -> list[int]:
    """The lengths of what luma.oled sends for a frame. They are the same for every picture."""
    luma = other_drivers.Luma(chip)
    luma.display(pictures.dark())
    lengths, again = ([len(data) for _, data in luma.display(pictures.noise())] for _ in range(2))
    assert lengths == again
    return lengths


def luma_clocks(chip: str) -> int:
    """On I2C."""
    return sum(9 * length + 20 for length in luma_transfers(chip))


def luma_spi_us(chip: str) -> float:
    return sum(8e6 * length / CHIPS[chip].spi_hz + 20 for length in luma_transfers(chip))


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
