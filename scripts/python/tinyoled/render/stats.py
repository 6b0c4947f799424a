# SPDX-License-Identifier: GPL-2.0-only
"""
Lays out the status screen of `tinyoled stats`.

The screen is a stack of bands. Nothing crosses a multiple of 16 rows, so the yellow part of a
two-colour panel, at the top or the bottom, cuts through no text. If the bands do not all fit, the
screen alternates between pages.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, Sequence, TypeVar

from PIL import Image

from . import fonts
from .fonts import Font

Size = tuple[int, int]
Item = TypeVar("Item")

LINE, BAND = 8, 16  # the rows of a line of small text, and of a large band
BASELINE = 7        # of small text
BAR_TOP, BAR_BOTTOM = 9, 14
GAP = 6             # between two gauges
WIDTH_FOR_TWO_GAUGES = 90

PAGE_S = 4
# Against burn-in, the layout moves to the next of these offsets every minute. A large band
# has two spare rows for that. Small text has none, so it moves only sideways.
MOVE_S = 60
OFFSETS = [(0, 0), (2, 1), (1, 2), (3, 0), (0, 1), (2, 2), (1, 0), (3, 1), (0, 2), (2, 0), (1, 1),
           (3, 2)]
SPARE_COLUMNS = 3


class Gauge(NamedTuple):
    """A reading from 0 to 100, or None if it is not known."""

    label: str
    value: float | None
    unit: str


def gauges_for(cpu: float | None, temperature: float | None, memory: float | None,
               disk: float | None) -> list[Gauge]:
    return [Gauge("CPU", cpu, "%"), Gauge("Temp", temperature, "°C"), Gauge("RAM", memory, "%"),
            Gauge("Disk", disk, "%")]


draw_text = lru_cache(maxsize=256)(Font.draw)


def in_groups(items: list[Item], count: int) -> list[list[Item]]:
    return [items[first:first + count] for first in range(0, len(items), count)]


def write(band: Image.Image, font: Font, text: str, x: int, baseline: int) -> None:
    glyph = draw_text(font, text)
    band.paste(255, (x + glyph.left, baseline + glyph.top), glyph.image)


def shortened(text: str, font: Font, width: int) -> str:
    columns = width // font.column
    return text if len(text) <= columns else text[:max(0, columns - 2)] + ".."


def split_address(address: str, columns: int) -> list[str]:
    """Break an address that is too long for a line after a dot or a colon."""
    if len(address) <= columns:
        return [address]
    end = max(address.rfind(separator, 0, columns) for separator in ".: ") + 1 or columns
    return [address[:end], *split_address(address[end:], columns)]


def small_line(text: str, width: int) -> Image.Image:
    band = Image.new("1", (width, LINE))
    write(band, fonts.font(LINE), text, 0, BASELINE)
    return band


@lru_cache(maxsize=8)
def title_bands(host: str, address: str, width: int, is_roomy: bool) -> list[Image.Image]:
    """Return the bands of the host name and the address, in the larger font if there is room."""
    large, small = fonts.font(12), fonts.font(LINE)
    bands = []
    for text, small_lines in [(host, [shortened(host, small, width)]),
                              (address, split_address(address, max(1, width // small.column)))]:
        lines = [small_line(line, width) for line in small_lines]
        if is_roomy and len(lines) == 1:
            lines = [Image.new("1", (width, BAND))]
            font = large if large.width(text) <= width else small
            write(lines[0], font, small_lines[0], 0, 10)
        bands += lines
        if is_roomy and len(small_lines) in (3, 5):
            bands.append(small_line("", width))
    return bands


def gauge_band(gauges: Sequence[Gauge], width: int, with_bars: bool) -> Image.Image:
    """Draw gauges side by side: each has its label on the left, and its value on the right."""
    band, font = Image.new("1", (width, BAND if with_bars else LINE)), fonts.font(LINE)
    each = (width - GAP * (len(gauges) - 1)) // len(gauges)
    for index, (label, value, unit) in enumerate(gauges):
        left = index * (each + GAP)
        text = "--" if value is None else f"{round(value)}{unit}"
        if len(gauges) > 1 and not with_bars:
            # Without a bar, a value on the right would seem to belong to the next label.
            write(band, font, f"{label} {text}", left, BASELINE)
            continue
        room = (each - font.width(text)) // font.column
        write(band, font, label[:max(1, room)], left, BASELINE)
        write(band, font, text, left + each - font.width(text) + 1, BASELINE)
        if with_bars and each > 2:
            filled = round((each - 2) * min(100, max(0, value or 0)) / 100)
            band.paste(255, (left, BAR_TOP, left + each, BAR_BOTTOM))
            band.paste(0, (left + 1 + filled, BAR_TOP + 1, left + each - 1, BAR_BOTTOM - 1))
    return band


def pages_for(host: str, address: str, gauges: list[Gauge], size: Size) -> list[list[Image.Image]]:
    """Return one page with the most generous bands that fit, or else several with the smallest."""
    width, height = max(1, size[0] - SPARE_COLUMNS), size[1]
    most_in_a_row = 2 if width >= WIDTH_FOR_TWO_GAUGES else 1
    for large_titles, with_bars, in_a_row in [
            (True, True, 1), (True, True, most_in_a_row), (False, True, most_in_a_row),
            (True, False, most_in_a_row), (False, False, most_in_a_row)]:
        titles = title_bands(host, address, width, large_titles)
        title_rows = sum(band.height for band in titles)
        gauge_rows = len(gauges) // in_a_row * (BAND if with_bars else LINE)
        fits = title_rows + gauge_rows <= height and not (with_bars and title_rows % BAND)
        if fits:
            break

    readings = [gauge_band(row, width, with_bars) for row in in_groups(gauges, in_a_row)]
    if fits:
        return [titles + readings]
    lines = max(1, height // LINE)
    return in_groups(titles, lines) + in_groups(readings, lines)


def status_screen(host: str, address: str | None, gauges: list[Gauge], size: Size,
                  update: int = 0, interval: float = 1) -> Image.Image:
    """Return the screen for one of the updates, which come `interval` seconds apart."""
    pages = pages_for(host, address or "no network", gauges, size)
    # However long the interval is, no page or offset is skipped.
    page = pages[int(update * min(1, interval / PAGE_S)) % len(pages)]
    right, down = OFFSETS[int(update * min(1, interval / MOVE_S)) % len(OFFSETS)]
    if any(band.height == LINE for band in page):
        down = 0

    picture = Image.new("1", size)
    top = (size[1] - sum(band.height for band in page)) // 2 // BAND * BAND
    for band in page:
        picture.paste(255, (right, max(0, top) + down), band)
        top += band.height
    return picture
