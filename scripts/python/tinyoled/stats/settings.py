# SPDX-License-Identifier: GPL-2.0-only
"""What the owner can choose for the status screen. An option and a line of a file are the same."""

from __future__ import annotations

import os
import re
from typing import Any, Callable, NamedTuple

from ..limits import NumberBetween
from ..problem import Problem

OVERVIEW = ("name", "address", "cpu", "temperature", "memory", "disk")
BUILT_IN = (*OVERVIEW, "uptime", "time", "time12", "date", "in", "out")
NUMBERS = ("cpu", "temperature", "memory", "disk", "in", "out")
OTHER_NAMES = {"host": ["name"], "hostname": ["name"], "ip": ["address"], "temp": ["temperature"],
               "ram": ["memory"], "traffic": ["in", "out"]}
MOST_VALUES, LONGEST_LABEL = 64, 64
MINUTES_A_DAY = 24 * 60


class Item(NamedTuple):
    """
    One value on a page. `kind` is one of BUILT_IN, or "title", "path" or "command".

    `text` is then the title, the disk's path or the command.
    """

    kind: str
    label: str = ""
    text: str = ""


class Night(NamedTuple):
    """Its beginning and its end, in minutes after midnight."""

    begin: int
    end: int

    def includes(self, minute: int) -> bool:
        return (minute - self.begin) % MINUTES_A_DAY < (self.end - self.begin) % MINUTES_A_DAY


class Page:
    """Values that belong together. They take further pages if they do not fit on one."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.graphs: list[str] = []
        self.value_interval: float | None = None

    def is_graph(self, item: Item) -> bool:
        return any(is_called(item, name) for name in self.graphs)


class Settings:
    def __init__(self) -> None:
        self.pages: list[Page] = []
        self.interval = 2.0
        self.value_interval = 10.0
        self.page_time = 4.0
        self.directory: str | None = None
        self.interface: str | None = None
        self.fahrenheit = False
        self.night: Night | None = None
        self.sleep = 0.0
        self.button: list[str] = []

    def items(self) -> list[Item]:
        return [item for page in self.pages for item in page.items]


def built_ins_called(name: str) -> list[str]:
    name = name.lower()
    return OTHER_NAMES.get(name, [name] if name in BUILT_IN else [])


def is_called(item: Item, name: str) -> bool:
    if item.kind in ("path", "command"):
        return name.casefold() == item.label.casefold()
    return item.kind in NUMBERS and item.kind in built_ins_called(name)


def parse_show(text: str) -> list[Item]:
    names = re.findall(r"[^\s,]+", text)
    for name in names or [text]:
        if not built_ins_called(name):
            raise Problem(f"{name!r} is not a built-in value; those are {', '.join(BUILT_IN)} and "
                          "traffic")
    return [Item(kind) for name in names for kind in built_ins_called(name)]


def checked_label(label: str) -> str:
    if len(label) > LONGEST_LABEL:
        raise Problem(f"the label is longer than {LONGEST_LABEL} characters")
    return label.strip()


def parse_title(text: str) -> list[Item]:
    return [Item("title", text=checked_label(text))]


def parse_disk(text: str) -> list[Item]:
    label, has_label, path = text.partition("=")
    if not has_label or label.startswith(("/", "~", "./")):
        label, path = "", text
    if not path.strip():
        raise Problem("the path is missing, as in /mnt/nas or NAS=/mnt/nas")
    path = os.path.expanduser(path.strip())
    name = os.path.basename(os.path.normpath(path))[:LONGEST_LABEL].strip(".") or "Disk"
    return [Item("path", checked_label(label) or name, path)]


def parse_value(text: str) -> list[Item]:
    label, _, command = text.partition("=")
    if not command.strip():
        raise Problem(f"{text!r} is not LABEL=COMMAND, as in Users=who | wc -l")
    return [Item("command", checked_label(label), command.lstrip())]


def parse_night(text: str) -> Night:
    time = r"([01]?[0-9]|2[0-4])(?:[:.]([0-5][0-9]))?"
    found = re.fullmatch(rf"{time} *(?:[-–]|to) *{time}", text.strip())
    if not found:
        raise Problem(f"{text!r} is not a period on the 24-hour clock, such as 23:00-07:00")
    hour, minute, last_hour, last_minute = map(int, found.groups("0"))
    night = Night((60 * hour + minute) % MINUTES_A_DAY,
                  (60 * last_hour + last_minute) % MINUTES_A_DAY)
    if night.begin == night.end:
        raise Problem(f"the night {text} ends when it begins")
    return night


def parse_switch(text: str) -> bool:
    answers = {"": True, "yes": True, "on": True, "true": True, "1": True,
               "no": False, "off": False, "false": False, "0": False}
    if text.lower() not in answers:
        raise Problem(f"{text!r} is neither yes nor no")
    return answers[text.lower()]


def parse_interface(text: str) -> str:
    if not re.fullmatch(r"[^\s/]{1,15}", text):
        raise Problem(f"{text!r} is not the name of a network interface, such as eth0 or wlan0")
    return text


def parse_button(text: str) -> list[str]:
    from ..hardware.buttons import lines_called

    names = re.findall(r"[^\s,]+", re.sub(r"(?i)\bgpio +(?=\d)", "", text)) or [text]
    for name in names:
        lines_called(name)
    return names


class Option(NamedTuple):
    """`placeholder` is '' for an option without a value. Lists that `parse` returns add up."""

    placeholder: str
    parse: Callable[[str], Any]
    help: str


ITEM_OPTIONS = {
    "show": Option("NAMES", parse_show, "the built-in values to show, in order, such as "
                   f"name,cpu; they are {', '.join(BUILT_IN)} and traffic"),
    "disk": Option("[LABEL=]PATH", parse_disk, "also show how full the disk at this path is"),
    "value": Option("LABEL=COMMAND", parse_value,
                    "also show the first line that this shell command prints"),
    "title": Option("TEXT", parse_title, "also show this text"),
}
OPTIONS = {
    **ITEM_OPTIONS,
    "graph": Option("NAME", str.strip, "draw the value with this name or label as a graph"),
    "interface": Option("NAME", parse_interface,
                        "the network interface whose address and traffic are shown"),
    "fahrenheit": Option("", parse_switch, "show the temperature in degrees Fahrenheit"),
    "interval": Option("SECONDS", NumberBetween(0.1, 3600, float),
                       "the time between updates (default: 2)"),
    "value-interval": Option("SECONDS", NumberBetween(0.1, 86400, float),
                             "the pause before a command or a disk is read again (default: 10)"),
    "directory": Option("PATH", os.path.expanduser,
                        "the folder in which commands run (default: the current one)"),
    "page-time": Option("SECONDS", NumberBetween(0, 3600, float),
                        "how long each page stays; with 0 only a button turns it (default: 4)"),
    "night": Option("23:00-07:00", parse_night, "sleep during this period"),
    "sleep": Option("SECONDS", NumberBetween(0, 86400, float),
                    "sleep so long after the start, or after the last press of a button"),
    "button": Option("GPIO", parse_button, "a button that wakes the display and turns the page, "
                     "such as 17 or adafruit-bonnet:a"),
}


def choose(settings: Settings, page: Page, name: str, text: str) -> None:
    """Apply one of OPTIONS. Values and graphs go on this page."""
    choice = OPTIONS[name].parse(text)
    if name in ITEM_OPTIONS:
        page.items += choice
    elif name == "graph":
        page.graphs.append(choice)
    elif name == "button":
        settings.button += choice
    else:
        setattr(settings, name.replace("-", "_"), choice)
    if len(settings.items()) > MOST_VALUES:
        raise Problem(f"there are more than {MOST_VALUES} values")


def add_graph(page: Page, name: str) -> None:
    """Call this when the page has all its values. A built-in number that it lacks is added."""
    kinds = built_ins_called(name)
    if any(is_called(item, name) and item.kind not in kinds for item in page.items):
        return
    if not kinds or kinds[0] not in NUMBERS:
        raise Problem(f"there is no number called {name!r} to draw a graph of; give the label of a "
                      f"value or a disk, or one of {', '.join(NUMBERS)} and traffic")
    page.items += [Item(kind) for kind in kinds if Item(kind) not in page.items]
