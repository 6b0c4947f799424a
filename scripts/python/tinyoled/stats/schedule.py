# SPDX-License-Identifier: GPL-2.0-only
"""Decides when the status screen sleeps."""

from __future__ import annotations

import math
import time

from .settings import Settings

AWAKE_AT_NIGHT_S = 60


class Schedule:
    """Its times are monotonic, so only the night moves when the clock is set."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.woken_at = self.kept_until = time.monotonic()
        self.was_night = False

    def wake(self) -> None:
        self.woken_at = time.monotonic()

    def keep_awake(self, seconds: float) -> None:
        self.kept_until = time.monotonic() + seconds

    def is_night(self) -> bool:
        if not self.settings.night:
            return False
        now = time.localtime(time.time())
        return self.settings.night.includes(60 * now.tm_hour + now.tm_min)

    def sleeps_at(self) -> float:
        """Return when it sleeps, or fell asleep, as things stand. The morning wakes it."""
        is_night = self.is_night()
        if self.was_night and not is_night:
            self.wake()
        self.was_night = is_night
        awake_s = min(self.settings.sleep or math.inf, AWAKE_AT_NIGHT_S if is_night else math.inf)
        return max(self.woken_at + awake_s, self.kept_until)
