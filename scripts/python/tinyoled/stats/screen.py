# SPDX-License-Identifier: GPL-2.0-only
"""The status screen's pages, and which of them shows."""

from __future__ import annotations

import math
import time

from PIL.Image import Image

from ..render import stats as layout
from .jobs import Job
from .settings import OVERVIEW, Settings
from .sources import Clock, SlowSource, source_for

MOVE_S = 60  # The layout moves so often, against burn-in.


class Screen:
    """`page` counts from 0, among the pages that the values take on a panel of this size."""

    def __init__(self, settings: Settings, size: tuple[int, int]) -> None:
        self.settings, self.size = settings, size
        self.groups = [[source_for(item, page, settings) for item in page.items]
                       for page in settings.pages]
        self.is_overview = [tuple(item.kind for item in page.items) == OVERVIEW and not page.graphs
                            for page in settings.pages]
        self.sources = [source for group in self.groups for source in group]
        self.has_clock = any(isinstance(source, Clock) for source in self.sources)
        self.page, self.page_count = 0, 1
        self.moves = 0
        self.turned_at = self.moved_at = time.monotonic()

    def jobs(self, is_asleep: bool = False) -> list[Job]:
        """During sleep, only the jobs for graphs start again."""
        return [source.job for source in self.sources if isinstance(source, SlowSource)
                and (not is_asleep or source.graph is not None or source.job.child)]

    def update(self) -> None:
        for source in self.sources:
            source.update()

    def pages(self) -> list[layout.Page]:
        pages = []
        for group, is_overview in zip(self.groups, self.is_overview):
            lay_out = layout.overview_pages if is_overview else layout.pages_for
            pages += lay_out([source.value() for source in group], self.size)
        return pages

    def picture(self) -> Image:
        """However seldom this is called, it skips no offset."""
        now, pages = time.monotonic(), self.pages()
        if now >= self.moved_at + MOVE_S:
            self.moves, self.moved_at = self.moves + 1, now
        self.page_count = len(pages)
        self.page %= len(pages)
        return layout.draw_page(pages[self.page], self.size, self.moves)

    def turn(self, pages: int) -> None:
        self.page += pages
        self.turned_at = time.monotonic()

    def next_turn(self) -> float:
        if self.page_count == 1 or not self.settings.page_time:
            return math.inf
        return self.turned_at + self.settings.page_time
