# SPDX-License-Identifier: GPL-2.0-only
"""
Lays the values of `tinyoled stats` out on pages.

A page is a stack of rows, and a row has one cell or several side by side. On 128x64 no text crosses
row 16, where the yellow part of a two-colour panel ends.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Iterator, NamedTuple, Sequence, TypeVar

from PIL import Image

from .cell_text import BAND, LARGE, LINE, heading_lines, line_rows, needs_band, small_width
from .cells import NARROWEST_BAR, SPACE, Look, Value, draw_cell, fills_its_cell, fits_one_line
from .size import Size

Item = TypeVar("Item")

GAP = 6  # between two cells in a row
WIDTH_FOR_TWO_GAUGES = 90
GRAPH_ROWS = 24  # at least
HIGHEST_CELL = 64  # for anything but a graph
TWO_COLOUR_SIZE = 128, 64

# Against burn-in, the layout moves through these offsets. A line of small text has no spare rows,
# so a page with one moves only sideways.
OFFSETS = [(0, 0), (2, 1), (1, 2), (3, 0), (0, 1), (2, 2), (1, 0), (3, 1), (0, 2), (2, 0), (1, 1),
           (3, 2)]
SPARE_COLUMNS = 3


class Row(NamedTuple):
    values: Sequence[Value]
    height: int


Page = list[Row]


def width_in(size: Size) -> int:
    return max(1, size[0] - SPARE_COLUMNS)


def height_of(page: Page) -> int:
    return sum(row.height for row in page)


def in_groups(items: Sequence[Item], count: int) -> list[list[Item]]:
    return [list(items[first:first + count]) for first in range(0, len(items), count)]


def heading(text: str) -> Value:
    return Value("", text, is_heading=True)


def title_rows(titles: Sequence[Value], width: int, is_roomy: bool) -> Page:
    rows = []
    for title in titles:
        lines = heading_lines(title.text, width)
        height = BAND if is_roomy and len(lines) == 1 else LINE
        rows += [Row([heading(line)], height) for line in lines]
        if is_roomy and len(lines) in (3, 5):
            rows.append(Row([heading("")], LINE))
    return rows


def gauge_rows(gauges: Sequence[Value], width: int, with_bars: bool, in_a_row: int) -> Page:
    if with_bars:
        return [Row(group, BAND) for group in in_groups(gauges, in_a_row)]
    if in_a_row == 1:
        return [Row([gauge._replace(bar=None)], LINE) for gauge in gauges]
    # Without a bar, a text on the right would seem to belong to the next label.
    columns = (width + SPARE_COLUMNS - GAP) // 2 // small_width("0")
    texts = [heading(f"{gauge.label[:columns - len(gauge.text) - 1]} {gauge.text}")
             for gauge in gauges]
    return [Row(group, LINE) for group in in_groups(texts, in_a_row)]


def overview_pages(values: Sequence[Value], size: Size) -> list[Page]:
    """
    Lay out the name, the address, and the CPU, temperature, memory and disk in that order.

    They give up their bars, and share lines, before they take a second page.
    """
    titles, gauges = values[:2], values[2:]
    width, height = width_in(size), size[1]
    most_in_a_row = 2 if width >= WIDTH_FOR_TWO_GAUGES else 1
    for large_titles, with_bars, in_a_row in [
            (True, True, 1), (True, True, most_in_a_row), (False, True, most_in_a_row),
            (True, False, most_in_a_row), (False, False, most_in_a_row)]:
        top = title_rows(titles, width, large_titles)
        rest = gauge_rows(gauges, width, with_bars, in_a_row)
        if height_of(top + rest) <= height and not (with_bars and height_of(top) % BAND):
            return [top + rest]

    if most_in_a_row == 1 and height_of(top + rest) - LINE <= height:
        cpu, temperature, *others = gauges
        both = Value(cpu.label, f"{cpu.text} {temperature.text}")
        return [top + gauge_rows([both, *others], width, False, 1)]
    lines = max(1, height // LINE)
    return in_groups(top, lines) + in_groups(rest, lines)


def least_height(value: Value, size: Size) -> int:
    width, is_tall = width_in(size), needs_band(value.label + value.text)
    if value.graph is not None:
        rows = GRAPH_ROWS + (LINE if is_tall else 0)
    elif value.is_heading:
        rows = line_rows(value.text) * len(heading_lines(value.text, width))
    elif is_tall:
        is_short = value.bar is None and (not value.label or fits_one_line(value, width))
        rows = BAND if is_short else 2 * BAND
    else:
        rows = LINE if not value.label or fits_one_line(value, width) else BAND
    return min(rows, size[1])


def cuts_the_yellow_edge(values: Sequence[Value], heights: list[int], top: int) -> bool:
    for value, height in zip(values, heights):
        if top < BAND < top + height:
            # A label has the first line or band of its cell, and a graph may be cut.
            if value.graph is not None:
                return top == LINE and height >= 3 * BAND
            return top == LINE or not value.label and height < 4 * BAND or height == LARGE
        top += height
    return False


def possible_heights(values: Sequence[Value], size: Size) -> Iterator[list[int]]:
    """Yield a height for each value, beginning with the most generous choice."""
    least = [least_height(value, size) for value in values]
    graphs = [value.graph is not None for value in values]
    has_only_headings = all(value.is_heading for value in values)
    most = BAND if any(graphs) else min(HIGHEST_CELL, size[1] // LINE * LINE)
    for rows in range(most, 0, -LINE):
        choices = [BAND] if rows > LARGE else [BAND, LINE]
        for heading_rows in [rows] if has_only_headings else choices:
            heights = [max(height, heading_rows if value.is_heading else rows)
                       for value, height in zip(values, least)]
            spare = max(0, size[1] - sum(heights)) // max(1, sum(graphs)) // LINE * LINE
            # A graph needs the room more than the text beside it does.
            if not any(graphs) or heights == least or spare >= LINE:
                yield [height + (spare if is_graph else 0)
                       for height, is_graph in zip(heights, graphs)]
    yield least


def top_of(height: int, size: Size) -> int:
    """A page is in the middle, as far as that keeps its rows on the chip's pages."""
    step = BAND if size[1] % BAND == 0 else LINE
    return max(0, (size[1] - height) // 2 // step * step)


def best_heights(values: Sequence[Value], size: Size) -> list[int]:
    """Return the rows that stay empty at the top, and then the height of each value."""
    for heights in possible_heights(values, size):
        total = sum(heights)
        if total <= size[1] and (size != TWO_COLOUR_SIZE or not cuts_the_yellow_edge(
                values, heights, top_of(total, size))):
            break
        if total + BAND <= size[1] and not values[0].label and not values[0].is_heading:
            return [BAND, *heights]  # A large clock goes below the yellow part.
    return [0, *heights]


def split_at(heights: list[int], limit: int) -> list[range]:
    """Fill each page up to so many rows, and return the indexes on each."""
    starts = [0]
    for index in range(1, len(heights)):
        if sum(heights[starts[-1]:index + 1]) > limit:
            starts.append(index)
    return list(map(range, starts, [*starts[1:], len(heights)]))


@lru_cache(maxsize=64)
def plan(shapes: tuple[Value, ...], size: Size) -> list[tuple[range, list[int]]]:
    """Use as few pages as possible, and fill them evenly. Return their indexes and heights."""
    least = [least_height(value, size) for value in shapes]
    count = len(split_at(least, size[1]))
    parts = next(parts for limit in range(size[1] + 1)
                 if len(parts := split_at(least, limit)) <= count)
    return [(part, best_heights(shapes[part.start:part.stop], size)) for part in parts]


def shape_of(value: Value) -> Value:
    """Return only what decides the layout, so that most updates can use the last one."""
    return value._replace(text=value.widest_text, bar=None if value.bar is None else 0,
                          graph=None if value.graph is None else ())


def pages_for(values: Sequence[Value], size: Size) -> list[Page]:
    """Lay out any values. What does not fit goes on further pages."""
    pages = []
    for part, (margin, *heights) in plan(tuple(map(shape_of, values)), size):
        page = [Row([values[index]], height) for index, height in zip(part, heights)]
        pages.append([Row([heading("")], margin), *page] if margin else page)
    return pages


def looks_for(page: Page, size: Size) -> list[Look]:
    """Return one for each row. The bars in lines all begin and end together, if they can."""
    own = [(small_width(row.values[0].label), small_width(row.values[0].widest_text))
           if row.height == LINE and row.values[0].bar is not None else (0, 0) for row in page]
    widest = max(label for label, _ in own), max(text for _, text in own)
    can_line_up = sum(widest) + 2 * SPACE + NARROWEST_BAR <= width_in(size)
    return [Look(*(widest if can_line_up else widths), size == TWO_COLOUR_SIZE) for widths in own]


def draw_page(page: Page, size: Size, move: int = 0) -> Image.Image:
    """`move` counts how often the layout has moved against burn-in."""
    width, top = width_in(size), top_of(height_of(page), size)
    right, down = OFFSETS[move % len(OFFSETS)]
    if any(fills_its_cell(row.values[0], width, row.height) for row in page):
        down = 0

    picture = Image.new("1", size)
    for row, look in zip(page, looks_for(page, size)):
        each = (width - GAP * (len(row.values) - 1)) // len(row.values)
        for index, value in enumerate(row.values):
            left = index * (each + GAP)
            # A line of text that is last in its row may use all that is left.
            room = width - left if value.is_heading and value is row.values[-1] else each
            picture.paste(255, (right + left, top + down), draw_cell(value, room, row.height, look))
        top += row.height
    return picture
