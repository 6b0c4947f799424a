# SPDX-License-Identifier: GPL-2.0-only
"""Runs the status screen: waits for its times, jobs, buttons and requests, and draws."""

from __future__ import annotations

import select
import socket
import time
from contextlib import suppress
from functools import partial
from typing import Callable

from PIL import Image

from ..backends.real import RealPanel
from ..hardware.buttons import Button, lines_of
from ..problem import warn
from ..system import peers
from ..system.devices import Device
from .jobs import Job
from .schedule import Schedule
from .screen import Screen

FIRST_SAMPLE_S = 0.2  # The first CPU load and traffic are measured over this time.
EARLY_S = 0.05  # An update and a turn of the page that are so close together are drawn at once.

Handlers = dict[int, Callable[[], None]]


def wait(until: float, jobs: list[Job], handlers: Handlers) -> None:
    """Look after the jobs, and return at that time or when something else has happened."""
    for job in jobs:
        if time.monotonic() >= job.due:
            job.on_time()
    handlers = {**handlers, **{job.pipe: job.read for job in jobs if job.child}}
    timeout = min([until, *(job.due for job in jobs)]) - time.monotonic()
    for file in select.select(list(handlers), [], [], max(0, timeout))[0]:
        handlers[file]()


def take_first_readings(screen: Screen, wait_for_jobs: bool) -> None:
    end = time.monotonic() + FIRST_SAMPLE_S
    while time.monotonic() < end:
        wait(end, screen.jobs(), {})
    while wait_for_jobs and (slow := [job for job in screen.jobs() if not job.has_delivered]):
        wait(time.monotonic() + FIRST_SAMPLE_S, slow, {})


class Loop:
    """Without a panel, as for a preview, a black picture stands for sleep."""

    def __init__(self, screen: Screen, show: Callable[[Image.Image], None],
                 panel: RealPanel | None = None) -> None:
        self.screen, self.show, self.panel = screen, show, panel
        self.device = panel.device if panel else None
        self.schedule = Schedule(screen.settings)
        self.is_asleep = False
        self.next_update = 0.0
        self.drawn: object = None  # what the last picture was made from
        self.handlers: Handlers = {}
        for button in map(Button, lines_of(screen.settings.button)):
            self.handlers[button.fileno()] = partial(self.on_edge, button)
        self.is_listening = False
        if not self.listen():
            warn("another status screen is drawing on this display; if that is the service: "
                 "sudo systemctl stop tinyoled-stats")

    def listen(self) -> bool:
        """Take requests from `tinyoled on` and `stats --next`, unless another screen does."""
        if self.device and not self.is_listening:
            listener = peers.listen(self.device, peers.STATS)
            if not listener:
                return False
            self.handlers[listener.fileno()] = partial(self.on_request, listener, self.device)
            self.is_listening = True
        return True

    def press(self, pages: int) -> None:
        """A press that wakes the display does not turn the page too, which would hide that page."""
        is_dark = self.is_asleep or self.device and self.device.ways_off()
        self.screen.turn(0 if is_dark else pages)
        self.schedule.wake()
        if self.device:
            with suppress(OSError):  # /sys is read-only, as in a container.
                self.device.restart_idle_timers()

    def on_edge(self, button: Button) -> None:
        if button.was_pressed():
            self.press(button.pages)

    def on_request(self, listener: socket.socket, device: Device) -> None:
        request, _, seconds = peers.receive(listener, device).partition(" ")
        if request == peers.NEXT_PAGE:
            self.press(1)
        elif request == peers.WAKE and seconds:
            self.schedule.keep_awake(float(seconds))
        elif request == peers.WAKE:
            self.schedule.wake()

    def fall_asleep(self) -> None:
        """It is cleared first, so that nothing can light old figures."""
        self.show(Image.new("1", self.screen.size))
        if self.panel:
            self.panel.sleep()
        self.is_asleep = True

    def draw(self) -> None:
        """Draw if anything may have changed, and wake the display."""
        screen = self.screen
        if self.is_asleep or not self.drawn:
            screen.page = 0
            screen.turn(0)
        elif time.monotonic() + EARLY_S >= screen.next_turn():
            screen.turn(1)
        news = (self.next_update, screen.turned_at, [source.text for source in screen.sources],
                screen.has_clock and time.time() // 60)
        if news != self.drawn:
            self.show(screen.picture())
            self.drawn = news
        if self.is_asleep and self.panel:
            self.panel.wake()
        self.is_asleep = False

    def step(self) -> None:
        screen, now = self.screen, time.monotonic()
        if now + EARLY_S >= self.next_update:
            self.next_update = now + screen.settings.interval
            screen.update()
            self.listen()

        sleeps_at = self.schedule.sleeps_at()
        if now < sleeps_at:
            self.draw()
        elif not self.is_asleep:
            self.fall_asleep()

        times = [self.next_update]
        if not self.is_asleep:
            times += [sleeps_at, screen.next_turn()]
        if screen.has_clock or screen.settings.night:
            times.append(time.monotonic() + 60 - time.time() % 60)
        wait(min(times), screen.jobs(self.is_asleep), self.handlers)
