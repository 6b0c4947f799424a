# SPDX-License-Identifier: GPL-2.0-only
"""
Finds the grid of pixel art that has been enlarged, such as a sprite or a QR code.

Such a picture is made of equal squares, here called cells. Shrinking it by a fraction would make
them unequal, so it is first taken back to one pixel for each cell. It may have been enlarged by any
factor from 2 up, and be a little blurred, as by JPEG.
"""

from __future__ import annotations

import cmath
import re
from typing import Iterable, NamedTuple

from PIL import Image, ImageChops

from .monochrome import DARK, at_least, brightest_channel, flattened

FEWEST_EDGES = 6  # in each direction; a drawing with fewer could fit a grid by chance
SMALLEST_CELL, MOST_CELLS = 2, 200
AFFINE = 0  # Pillow's name for it differs between versions.


class Axis(NamedTuple):
    """The cells along a picture's width or height. The first may begin just outside it."""

    start: float
    cell: float
    cells: int


class Grid(NamedTuple):
    across: Axis
    down: Axis

    def sample(self, picture: Image.Image, shift: float = 0) -> Image.Image:
        """Take the middle pixel of each cell, or the one that is `shift` pixels right and down."""
        across, down = self
        return picture.transform((across.cells, down.cells), AFFINE, (
            across.cell, 0, across.start + shift, 0, down.cell, down.start + shift))


def steps_between(first: Image.Image, second: Image.Image) -> Image.Image:
    return brightest_channel(ImageChops.difference(first, second))


def changing_columns(colours: Image.Image) -> str:
    """Return '1' for each column that clearly differs from the next, and '0' for the others."""
    width, height = colours.size
    steps = steps_between(colours.crop((0, 0, width - 1, height)),
                          colours.crop((1, 0, width, height)))
    clear_steps = at_least(steps, steps.getextrema()[1] // 3 + 1)
    return "".join(map(str, clear_steps.getprojection()[0]))


def both_ways(colours: Image.Image) -> list[Image.Image]:
    return [colours, colours.rotate(90, expand=True)]


def edges_in(colours: Image.Image) -> set[float]:
    """Return where the upright edges are. A blurred one is several columns wide."""
    return {(run.start() + run.end() + 1) / 2
            for run in re.finditer("1+", changing_columns(colours))}


def smallest_gap(edges: set[float]) -> float:
    places = sorted(edges)
    return min(after - before for before, after in zip(places, places[1:]))


def fit_axis(edges: set[float], length: int, about: float, tolerance: float) -> Axis | None:
    """Return the cells that suit the edges best, among those of about this size."""
    def wave(cell: float) -> complex:
        """This Fourier term is large if the edges repeat so often. Its phase says where."""
        return sum(cmath.exp(1j * cmath.tau * edge / cell) for edge in edges)

    span = max(edges) - min(edges)
    fewest = max(1, int(span / (about + 2)))
    most = min(MOST_CELLS, int(span / max(SMALLEST_CELL, about - 1)))
    # Each step changes the length of all cells together by a quarter of a cell.
    cells = [4 * span / quarters for quarters in range(4 * fewest, 4 * most + 3)]
    if not cells:
        return None
    cell = max(cells, key=lambda cell: abs(wave(cell)))
    first = cmath.phase(wave(cell)) / cmath.tau * cell
    misses = [(edge - first + cell / 2) % cell - cell / 2 for edge in edges]
    if max(misses) - min(misses) > min(tolerance, 0.7 * cell):
        return None
    # A part of a cell at the picture's border counts if its middle is well inside.
    start = (first + cell / 4) % cell - cell / 4
    return Axis(start, cell, int((length - start) / cell + 0.25))


def fit_grid(edges: list[set[float]], size: tuple[int, int], tolerance: float) -> Grid | None:
    if min(map(len, edges)) < FEWEST_EDGES:
        return None
    about = min(map(smallest_gap, edges))
    across, down = (fit_axis(*axis, about, tolerance) for axis in zip(edges, size))
    if across and down and abs(across.cell / down.cell - 1) < 0.1:
        return Grid(across, down)
    return None


def loses_nothing(grid: Grid, colours: Image.Image, edges: list[set[float]]) -> bool:
    """Return whether the cells are flat, and no edge was really a thin line between two cells."""
    art = grid.sample(colours)
    shift = max(0, min(grid.across.cell / 4, grid.across.cell / 2 - 1.5))
    if steps_between(grid.sample(colours, -shift),
                     grid.sample(colours, shift)).getextrema()[1] > DARK:
        return False
    return all(changing_columns(turned).count("1") >= 0.9 * len(found)
               for turned, found in zip(both_ways(art), edges))


def find_grid(frames: Iterable[Image.Image], tolerance: float) -> Grid | None:
    """
    Return the grid that all these RGBA frames share, or None at the first that is no pixel art.

    The edges may scatter round the grid's lines by `tolerance` pixels in all.
    """
    grid = None
    all_edges: list[set[float]] = [set(), set()]
    for frame in frames:
        # On grey, a transparent pixel differs from both a black and a white one.
        colours = flattened(frame, "grey")
        edges = list(map(edges_in, both_ways(colours)))
        if not any(edges):
            continue
        all_edges = [old | new for old, new in zip(all_edges, edges)]
        grid = fit_grid(all_edges, colours.size, tolerance)
        if not grid or not loses_nothing(grid, colours, edges):
            return None
    return grid
