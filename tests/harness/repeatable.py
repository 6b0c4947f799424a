# SPDX-License-Identifier: GPL-2.0-only
"""
`python3 repeatable.py SCRIPT FRAMES` runs an example so that it draws the same in every run.

The time, the random numbers, the CPU load and the buttons are made up. The example is ended after
so many frames, with the last one left where it is.
"""

import datetime
import itertools
import os
import random
import runpy
import sys
import time
from pathlib import Path
from typing import Any
from unittest.mock import Mock, patch

import tinyoled


def main(script: str, frames: int) -> None:
    seconds, count, show = [0.0], itertools.count(1), tinyoled.Panel.show
    read_text = Path.read_text

    def show_and_count(panel: tinyoled.Panel, *arguments: Any) -> None:
        show(panel, *arguments)
        if next(count) == frames:
            panel.wait()
            os._exit(0)

    def read_made_up_load(path: Path, **options: Any) -> str:
        is_uptime = path == Path("/proc/uptime")
        return f"0 {sum(seconds) * 0.6}" if is_uptime else read_text(path, **options)

    random.seed(0)
    now = Mock(return_value=datetime.datetime(2026, 5, 20, 20, 0))
    buttons = Mock(wait=Mock(return_value="down"))
    with (patch.multiple(time, sleep=seconds.append, monotonic=lambda: sum(seconds)),
          patch.object(datetime, "datetime", Mock(now=now)),
          patch.object(Path, "read_text", read_made_up_load),
          patch.object(tinyoled.Panel, "show", show_and_count),
          patch.object(tinyoled, "Buttons", lambda **pins: buttons)):
        runpy.run_path(script)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
