# SPDX-License-Identifier: GPL-2.0-only
"""Runs the status screen's own loop on the host, with a clock that skips every wait."""

import select
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Iterator, Sequence
from unittest import mock

from PIL import Image

from tinyoled.stats import config, jobs, loop, schedule, screen, sources
from tinyoled.system import readings

DAY_S = 86400


class SimulatedScreen:
    """`picture` is the last one that was shown, and `seconds` the time since the start."""

    def __init__(self, start: str) -> None:
        self.start = time.mktime(time.strptime(f"2026-06-21 {start}", "%Y-%m-%d %H:%M:%S"))
        self.seconds = 0.0
        self.end = 0.0
        self.picture = Image.new("1", (0, 0))

    def begin(self, path: Path | None, options: Sequence[tuple[str, str]]) -> None:
        self.screen = screen.Screen(config.settings_from(path, options), (128, 64))
        self.loop = loop.Loop(self.screen, self.show)

    def show(self, picture: Image.Image) -> None:
        self.picture = picture

    def select(self, files: list[int], *others: object) -> tuple[list[int], ...]:
        """The clock stands still while a job runs."""
        if files:
            return select.select(files, [], [], 60)
        timeout = others[-1]
        assert isinstance(timeout, (int, float))
        self.seconds = min(self.end, self.seconds + timeout + 1e-6)
        return [], [], []

    def run_for(self, seconds: float) -> Image.Image:
        self.end = self.seconds + seconds
        while self.seconds < self.end or any(job.child for job in self.screen.jobs()):
            self.loop.step()
        self.loop.step()
        return self.picture


@contextmanager
def simulated_screen(*options: tuple[str, str], path: Path | None = None,
                     start: str = "12:00:00") -> Iterator[SimulatedScreen]:
    simulated = SimulatedScreen(start)
    clock = SimpleNamespace(monotonic=lambda: simulated.seconds, strftime=time.strftime,
                            time=lambda: simulated.start + simulated.seconds,
                            localtime=time.localtime)
    with ExitStack() as stack:
        for module in jobs, loop, schedule, screen, sources, readings:
            stack.enter_context(mock.patch.object(module, "time", clock))
        stack.enter_context(mock.patch.object(loop, "select", simulated))
        simulated.begin(path, options)
        stack.callback(jobs.stop_all, simulated.screen.jobs())
        yield simulated
