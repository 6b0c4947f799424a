# SPDX-License-Identifier: GPL-2.0-only
"""
Makes the status screen's settings from its options, and from an INI file.

configparser is no help here: it allows each key only once, and forgets the line numbers.
"""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator, Sequence

from ..problem import Problem
from .settings import ITEM_OPTIONS, OPTIONS, OVERVIEW, Item, Page, Settings, add_graph, choose

LARGEST_FILE = 65536  # bytes
SETTINGS_SECTION = "settings"
PAGE_KEYS = (*ITEM_OPTIONS, "graph")


@contextmanager
def blaming(place: str) -> Iterator[None]:
    try:
        yield
    except (Problem, ArgumentTypeError) as problem:
        raise Problem(f"{place}: {problem}") from None


def read_lines(path: Path) -> list[str]:
    with open(path, "rb") as file:
        data = file.read(LARGEST_FILE + 1)
    if len(data) > LARGEST_FILE:
        raise Problem(f"{path} is larger than {LARGEST_FILE // 1024} kB")
    return re.split(r"\r\n?|\n", data.decode("utf-8-sig", errors="replace"))


def key_and_value(line: str) -> tuple[str, str]:
    """A command or a title is kept whole. Other values may have a comment after them."""
    found = re.fullmatch(r"(?:--)?([\w-]+)\s*(?:[=:]\s*(.*))?", line)
    if not found:
        raise Problem("this is neither a [section] nor a line such as: show = cpu")
    key, value = found[1].lower().replace("_", "-"), found[2] or ""
    if key not in OPTIONS:
        raise Problem(f"there is no key called {found[1]}; the keys are {', '.join(OPTIONS)}")
    if key not in ("value", "title"):
        value = re.sub(r"(^|\s+)[#;].*", "", value)
    # Quotes round the whole value come from the command line's form.
    if len(value) > 1 and value[0] + value[-1] in ('""', "''", "“”", "‘’"):
        value = value[1:-1]
    return key, value


class Reader:
    """Reads a file's lines into the settings. Each page remembers the places of its graphs."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.page: Page | None = None
        self.page_place = ""
        self.graph_places: list[str] = []

    def end_page(self) -> None:
        if not self.page:
            return
        for name, place in zip(self.page.graphs, self.graph_places):
            with blaming(place):
                add_graph(self.page, name)
        if not self.page.items:
            raise Problem(f"{self.page_place}: this page shows nothing; give it a line such as: "
                          "show = cpu")
        self.page = None

    def begin_section(self, name: str, place: str) -> None:
        self.end_page()
        if name.strip().lower() != SETTINGS_SECTION:
            self.page, self.page_place, self.graph_places = Page(), place, []
            self.settings.pages.append(self.page)

    def take(self, line: str, place: str) -> None:
        key, value = key_and_value(line)
        if self.page and key == "value-interval":
            self.page.value_interval = OPTIONS[key].parse(value)
        elif self.page and key not in PAGE_KEYS:
            raise Problem(f"{key} is for all pages, so put it under [{SETTINGS_SECTION}]")
        elif not self.page and key in PAGE_KEYS:
            raise Problem(f"{key} belongs to a page, so put it under a section such as [page 1]")
        else:
            choose(self.settings, self.page or Page(), key, value)
            if key == "graph":
                self.graph_places.append(place)

    def read(self, path: Path) -> None:
        for number, line in enumerate(map(str.strip, read_lines(path)), 1):
            place = f"{path}, line {number}"
            if line.startswith(("#", ";")) or not line:
                continue
            if "\0" in line or "\N{REPLACEMENT CHARACTER}" in line:
                raise Problem(f"{place}: this is not UTF-8 text; save the file as UTF-8")
            if section := re.fullmatch(r"\[([^]]*)\]\s*([#;].*)?", line):
                self.begin_section(section[1], place)
            else:
                with blaming(place):
                    self.take(line, place)
        self.end_page()


def settings_from(path: Path | None, options: Sequence[tuple[str, str]]) -> Settings:
    """
    The options win over the file, and their values come after its pages.

    The usual screen is the first page, unless the file has pages or the option --show is given.
    """
    settings, page = Settings(), Page()
    if path:
        Reader(settings).read(path)
    if not settings.pages and "show" not in dict(options):
        overview = Page()
        overview.items = list(map(Item, OVERVIEW))
        settings.pages.append(overview)

    settings.pages.append(page)
    for name, text in options:
        with blaming(f"--{name}"):
            choose(settings, page, name, text)
    for name in page.graphs:
        with blaming("--graph"):
            add_graph(page, name)
    if not page.items:
        settings.pages.pop()
    return settings
