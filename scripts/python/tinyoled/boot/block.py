# SPDX-License-Identifier: GPL-2.0-only
"""
Edits tinyoled's own lines in the text of config.txt.

They are in a block between the comments BEGIN and END. A line that the block replaces is commented
out with REPLACED. One with REMOVED comes back only when everything is undone. No other byte
changes, so every edit can be undone.
"""

from __future__ import annotations

import re

from ..problem import Problem
from .config_txt import BOM, LINE_LIMIT, Overlay, split_lines

BEGIN = "# tinyoled: begin"
END = "# tinyoled: end"
ADDED_NEWLINE = " (and the line break before 'begin')"
REPLACED = "#tinyoled-replaced# "
REMOVED = "#tinyoled-removed# "

# An empty dtoverlay line ends an overlay's parameters, so later dtparam lines go to the board.
END_OF_OVERLAY = "dtoverlay="

# Releases up to 1.1.0 put this in the block. It takes the console from any screen but vc4's.
OLD_RESERVATION = "dtparam=drm_fb0_vc4"


def find_block(lines: list[str]) -> slice | None:
    """Return which of the lines are tinyoled's block, or None if there is no block."""
    marks = [index for index, line in enumerate(lines) if line.strip().startswith((BEGIN, END))]
    if not marks:
        return None
    if len(marks) != 2 or BEGIN not in lines[marks[0]] or END not in lines[marks[1]]:
        raise Problem(f"config.txt line {marks[0] + 1}: '{BEGIN}' and '{END}' must come once each, "
                      "in that order")
    return slice(marks[0], marks[1] + 1)


def newline(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\n"


def overlays_in_block(text: str, overlays: list[Overlay]) -> list[Overlay]:
    """Return those of a text's overlays that go when the block goes."""
    lines = [line.strip() for line in split_lines(text)]
    block = find_block(lines) or slice(0, 0)
    end = block.start + [*lines[block], END_OF_OVERLAY].index(END_OF_OVERLAY)
    return [overlay for overlay in overlays if block.start < overlay.lines[0] < end]


def commented_out(text: str, overlays: list[Overlay], mark: str) -> str:
    lines = split_lines(text)
    for index in (index for overlay in overlays for index in overlay.lines):
        lines[index] = mark + lines[index]
    return "".join(lines)


def uncommented(text: str, mark: str) -> str:
    return "".join(line.removeprefix(mark) for line in split_lines(text))


def without_our_changes(text: str) -> str:
    """Return the text as it was before tinyoled changed it."""
    return without_block(uncommented(uncommented(text, REPLACED), REMOVED))


def with_block_upgraded(text: str) -> str:
    """Return the text with a block from an earlier release brought up to date."""
    lines = split_lines(text)
    if block := find_block(lines):
        lines[block] = [line for line in lines[block] if line.strip() != OLD_RESERVATION]
    return "".join(lines)


def lines_added_by_owner(block: list[str]) -> list[str]:
    """Return any lines that the owner has added at the end of the block."""
    stripped = [line.strip() for line in block]
    return block[stripped.index(END_OF_OVERLAY) + 1:-1] if END_OF_OVERLAY in stripped else []


def without_block(text: str) -> str:
    """Return the text without tinyoled's block. Lines that the owner added to the block stay."""
    lines = split_lines(with_block_upgraded(text))
    block = find_block(lines)
    if not block:
        return "".join(lines)

    before = "".join(lines[:block.start])
    after = "".join(lines_added_by_owner(lines[block]) + lines[block.stop:])
    if not after and ADDED_NEWLINE in lines[block.stop - 1]:
        return before.removesuffix(newline(text))
    # Settings below the block were in its [all] section, so they need one of their own now.
    headings = re.findall(r"^\s*(\[.*?\])", before.removeprefix(BOM), re.M)
    if headings[-1:] not in ([], ["[all]"]) and re.match(r"(\s*#.*\n)*\s*\w", after):
        return before + "[all]" + newline(text) + after
    return before + after


def wrap(overlay: list[str]) -> list[str]:
    """
    Return the lines for an overlay. The firmware cuts long lines off, so dtparam continues them.
    """
    lines = [f"dtoverlay={overlay[0]}"]
    for parameter in overlay[1:]:
        if len(lines[-1]) + 1 + len(parameter) < LINE_LIMIT:
            lines[-1] += f",{parameter}"
        else:
            lines.append(f"dtparam={parameter}")
    return lines


def with_block(text: str, overlays: list[Overlay]) -> str:
    """Append a block with these overlays, if there are any, to a text that has none."""
    if not overlays:
        return text
    block = [BEGIN, "[all]", *(line for overlay in overlays for line in wrap(overlay.words())),
             END_OF_OVERLAY, END]
    if text.removeprefix(BOM)[-1:] not in ("", "\n"):
        # The last line has no line break. Note that one is added, so that an undo removes it.
        block = ["", *block[:-1], END + ADDED_NEWLINE]
    return text + "".join(line + newline(text) for line in block)
