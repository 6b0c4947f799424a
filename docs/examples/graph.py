# SPDX-License-Identifier: GPL-2.0-only
"""Draws a graph of the CPU load."""

import os
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from PIL import Image

from tinyoled import Panel, widgets


def idle_seconds() -> float:
    """Return how long the CPUs have been idle since the boot, all added together."""
    return float(Path("/proc/uptime").read_text().split()[1])


def measure() -> float:
    """Return the CPU load of the next half second, in percent. Read your own sensor here."""
    before = idle_seconds()
    time.sleep(0.5)
    return max(0, 100 - 100 * (idle_seconds() - before) / 0.5 / (os.cpu_count() or 1))


with suppress(KeyboardInterrupt), Panel() as panel:
    image = Image.new("1", panel.size)
    values: deque[float] = deque(maxlen=panel.width)  # it forgets the oldest value
    while True:
        values.append(measure())
        widgets.text(image, (0, 0, panel.width, 14), f"CPU load {values[-1]:.0f}%", font_size=12,
                     align="left")
        widgets.graph(image, (0, 15, panel.width, panel.height), values, low=0, high=100)
        panel.show(image)
