# SPDX-License-Identifier: GPL-2.0-only
"""The memory of `tinyoled stats` over a week, which passes on the host with every wait skipped."""

import gc
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from ...host import say
from ...simulated_screen import DAY_S, simulated_screen
from .commands import THREE_PAGES
from .common import table

DAYS = 7


def resident_megabytes() -> str:
    kilobytes, = re.findall(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())
    return f"{int(kilobytes) / 1000:.1f}"


def measure() -> None:
    say("Simulating a week of the status screen")
    sizes, blocks = [], []
    with tempfile.NamedTemporaryFile("w") as file:
        print(THREE_PAGES, file=file, flush=True)
        # Each job is a real process, so they run less often than by default.
        with simulated_screen(("value-interval", "120"), path=Path(file.name)) as simulated:
            for _ in range(DAYS):
                simulated.run_for(DAY_S)
                gc.collect()
                sizes.append(resident_megabytes())
                blocks.append(sys.getallocatedblocks())
    table(["`stats` with three pages, after day", *map(str, range(1, DAYS + 1))],
          ["Megabytes in memory", *sizes], ["Blocks that Python has allocated", *blocks])


def report() -> None:
    """In a process of its own, no memory that was freed earlier can hide a growth."""
    subprocess.run([sys.executable, "-m", __name__], check=True)


if __name__ == "__main__":
    measure()
