# SPDX-License-Identifier: GPL-2.0-only
"""Where each value of the status screen comes from, and how it is written."""

from __future__ import annotations

import os
import re
import time
from collections import deque
from functools import partial
from typing import Callable

from ..problem import warn
from ..render.cells import Value
from ..render.lines import plain_lines
from ..render.stats import heading
from ..system import readings
from . import jobs
from .settings import Item, Page, Settings

MISSING = "--"
LONGEST_TEXT = 100
LONGEST_GRAPH = 512  # readings
# A value keeps the room that the longest of its last texts took, so that the layout is calm.
REMEMBERED_TEXTS = 100
CLOCK_FORMATS = {"time": "%H:%M", "time12": "%-I:%M", "date": "%a %-d %b"}


def plain(text: str) -> str:
    return " ".join(" ".join(plain_lines(text)).split())[:LONGEST_TEXT]


def number_in(text: str) -> float | None:
    """Return the first number. A comma is a decimal point, unless three digits follow it."""
    found = re.search(r"-?[0-9]+(\.[0-9]+)?", re.sub(r",(?=\d{3}\b)", "", text).replace(",", "."))
    return float(found[0]) if found else None


def as_duration(seconds: float) -> str:
    hours, minutes = divmod(int(seconds) // 60, 60)
    days, hours = divmod(hours, 24)
    return f"{days}d {hours}h" if days else f"{hours}h {minutes}m"


def as_rate(bytes_a_second: float) -> str:
    """This is at most three characters and a unit."""
    number, unit = bytes_a_second / 1000, "kB/s"
    for larger in "MB/s", "GB/s":
        if number >= 999.5:
            number, unit = number / 1000, larger
    return f"{number:.{1 if number < 9.95 else 0}f}{unit}"


class Source:
    """Holds a value's latest text, and the numbers for its graph."""

    def __init__(self, label: str, is_graph: bool = False) -> None:
        self.label = plain(label)
        self.text = MISSING
        self.columns = 0
        self.bar: float | None = None
        self.graph: deque[float | None] | None = deque(maxlen=LONGEST_GRAPH) if is_graph else None

    def update(self) -> None:
        """Take a new reading, if that is quick."""

    def record(self, number: float | None) -> None:
        if self.graph is not None:
            self.graph.append(number)

    def value(self) -> Value:
        return Value(self.label, self.text, self.columns, self.bar, self.graph)


class Heading(Source):
    def __init__(self, read: Callable[[], str]) -> None:
        super().__init__("")
        self.read = read

    def update(self) -> None:
        self.text = self.read()

    def value(self) -> Value:
        return heading(self.text)


class Clock(Source):
    """It is read whenever it is drawn, so that it is never late."""

    def __init__(self, kind: str) -> None:
        super().__init__("")
        self.kind = kind

    def value(self) -> Value:
        text = time.strftime(CLOCK_FORMATS[self.kind], time.localtime(time.time()))
        return Value("", text, len("12:00"), is_heading=self.kind == "date", is_centred=True)


class Gauge(Source):
    """A built-in number. If it has a bar, 100 fills that."""

    def __init__(self, label: str, read: Callable[[], float | None], write: Callable[[float], str],
                 columns: int, has_bar: bool, is_graph: bool) -> None:
        super().__init__(label, is_graph)
        self.read, self.write, self.columns, self.has_bar = read, write, columns, has_bar

    def update(self) -> None:
        number = self.read()
        self.text = MISSING if number is None else self.write(number)
        self.bar = (number or 0) if self.has_bar else None
        self.record(number)


class SlowSource(Source):
    """A command or a disk, which a job reads. A text such as 63% gets a bar."""

    def __init__(self, item: Item, page: Page, settings: Settings) -> None:
        super().__init__(item.label, page.is_graph(item))
        self.item = item
        self.lengths: deque[int] = deque(maxlen=REMEMBERED_TEXTS)
        self.has_warned = False
        work = jobs.run_command if item.kind == "command" else jobs.measure_disk
        self.job = jobs.Job(partial(work, item.text), settings.directory or ".",
                            page.value_interval or settings.value_interval, self.take)
        if item.kind == "path":
            self.bar, self.columns = 0, len("100%")

    def take(self, reading: str | None, cause: str) -> None:
        if cause and not self.has_warned:
            warn(f"{self.label or plain(self.item.text)} shows {MISSING}, because {plain(cause)}")
            self.has_warned = True
        self.text = plain(reading or "") or MISSING
        number = number_in(self.text)
        self.record(number)
        if reading is None:
            self.bar = None if self.bar is None else 0
            return
        self.bar = number if re.fullmatch(r"[-\d.,]+ ?%", self.text) else None
        self.lengths.append(len(self.text) if self.bar is None else max(4, len(self.text)))
        self.columns = max(self.lengths)


def as_percent(number: float) -> str:
    return f"{round(number)}%"


def as_temperature(celsius: float, in_fahrenheit: bool) -> str:
    return f"{round(1.8 * celsius + 32)}°F" if in_fahrenheit else f"{round(celsius)}°C"


def built_in_number(kind: str, settings: Settings, is_graph: bool) -> Source:
    if kind in ("in", "out"):
        traffic = readings.Traffic(settings.interface, "rx" if kind == "in" else "tx")
        return Gauge(kind.title(), traffic, as_rate, len("999kB/s"), False, is_graph)
    if kind == "uptime":
        return Gauge("Uptime", readings.uptime, as_duration, len("23h 59m"), False, False)
    if kind == "temperature":
        # Its bar is full at 100 °C. A graph on that scale would be nearly flat.
        return Gauge("Temp", readings.Temperature(),
                     partial(as_temperature, in_fahrenheit=settings.fahrenheit),
                     len("100°F" if settings.fahrenheit else "50°C"), not is_graph, is_graph)
    percentages: dict[str, tuple[str, Callable[[], float | None]]] = {
        "cpu": ("CPU", readings.CpuLoad()), "memory": ("RAM", readings.memory_in_use),
        "disk": ("Disk", readings.disk_in_use)}
    return Gauge(*percentages[kind], as_percent, len("100%"), True, is_graph)


def source_for(item: Item, page: Page, settings: Settings) -> Source:
    title = plain(item.text)
    headings = {"title": lambda: title, "name": lambda: os.uname().nodename,
                "address": lambda: readings.network(settings.interface)[1] or "no network"}
    if item.kind in headings:
        return Heading(headings[item.kind])
    if item.kind in CLOCK_FORMATS:
        return Clock(item.kind)
    if item.kind in ("command", "path"):
        return SlowSource(item, page, settings)
    return built_in_number(item.kind, settings, page.is_graph(item))
