# SPDX-License-Identifier: GPL-2.0-only
"""The frames a second that each bus can carry, for what owners show most."""

from ... import measure
from ...guest import Guest
from .common import CHIPS, luma_clocks, luma_spi_us, plug, table

CONTENT = {"A clock": "clock, 22 px digits", "A scrolling console": "console, one new line",
           "A game": "running game", "A video": "dithered video"}
BUSES = {"I2C, 100 kHz": 100000, "I2C, 400 kHz": 400000, "SPI": 0}

Rates = dict[tuple[str, str, str], float]  # by chip, bus and content


def rates(guest: Guest, ours: bool) -> Rates:
    found = {}
    for chip in CHIPS:
        for bus, hz in BUSES.items():
            panel = plug(guest, ours, not hz, hz=hz or 100000, chip=chip)
            for content, scene in CONTENT.items():
                found[chip, bus, content] = 1e6 / measure.run_scene(panel, scene).wire_us
    return found


def luma_rate(chip: str, hz: int) -> float:
    return hz / luma_clocks(chip) if hz else 1e6 / luma_spi_us(chip)


def report(ours: Rates, theirs: Rates) -> None:
    def cell(chip: str, bus: str, content: str) -> str:
        return (f"**{ours[chip, bus, content]:,.0f}** / {theirs[chip, bus, content]:,.0f} / "
                f"{luma_rate(chip, BUSES[bus]):,.0f}")

    for chip in CHIPS:
        table([f"{chip.upper()}: **tinyoled** / ssd130x / luma.oled", *BUSES],
              *([content, *(cell(chip, bus, content) for bus in BUSES)] for content in CONTENT))
