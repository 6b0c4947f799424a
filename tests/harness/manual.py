# SPDX-License-Identifier: GPL-2.0-only
"""Reads the manual, so that tests can run its code and check its tables and links."""

import re
from typing import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token

from .host import TOP

DOCS = TOP / "docs"

# Each page is named by its path from docs/.
README, TUTORIAL = "../README.md", "tutorial.md"
PAGES = [README, *sorted(str(path.relative_to(DOCS)) for path in DOCS.rglob("*.md"))]

# Where the tests run each command of the README and the tutorial. The first match decides.
PLACES = {
    "ci": r"make test\b",  # .ci/run does; a test that ran it would run itself
    "host": r"make ",
    "systemd": r"sudo (tee /etc/systemd|systemctl|tinyoled stats)",
    "owner": r"sudo tinyoled (tune|try|set)\b",
    "simulated pi": r"cd |git |sudo (apt|make|reboot)",
    "guest": r"",
}


def tokens(page: str) -> Iterator[tuple[str, Token]]:
    """Yield each block-level token, with the heading above it."""
    found, heading = MarkdownIt().enable("table").parse((DOCS / page).read_text()), ""
    for index, token in enumerate(found):
        if token.type == "heading_open":
            heading = found[index + 1].content
        yield heading, token


def inline_tokens(page: str) -> list[Token]:
    return [child for _, token in tokens(page) for child in token.children or []]


def blocks(page: str, language: str, heading: str | None = None) -> list[str]:
    """Return the code blocks in one language, on the whole page or under one heading."""
    return [token.content for above, token in tokens(page)
            if token.type == "fence" and token.info == language and heading in (None, above)]


def code(page: str, language: str, heading: str | None = None) -> str:
    """Return the only such block."""
    block, = blocks(page, language, heading)
    return block


def commands(page: str, place: str) -> list[str]:
    """Return the shell commands that belong in one of PLACES. A here-document stays whole."""
    found = re.findall(r"^.*<<END\n(?s:.*?)^END$|^.+", "".join(blocks(page, "sh")), re.M)
    return [command for command in found
            if place == next(name for name in PLACES if re.match(PLACES[name], command))]


def rows(page: str, heading: str | None = None) -> list[dict[str, str]]:
    """Return the rows of all tables, each as its cells' Markdown by their column's title."""
    found: list[dict[str, str]] = []
    titles: list[str] = []
    cells: list[str] = []
    for above, token in tokens(page):
        if token.type == "inline":
            cells.append(token.content)
        elif token.type in ("table_open", "tr_open"):
            cells = []
            titles = titles if token.type == "tr_open" else []
        elif token.type == "tr_close" and not titles:
            titles = list(cells)
        elif token.type == "tr_close" and heading in (None, above):
            found.append(dict(zip(titles, cells)))
    return found


def quoted(cell: str) -> list[str]:
    """Return the parts that are in backquotes."""
    return re.findall("`(.*?)`", cell)


def sysfs_files(writable: bool = False) -> set[str]:
    """Only the tables of files that can be written have a column for the default."""
    return {quoted(row["File"])[0] for row in rows("reference/sysfs.md")
            if "File" in row and ("Default" in row or not writable)}
