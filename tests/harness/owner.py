# SPDX-License-Identifier: GPL-2.0-only
"""
A scripted owner for `tinyoled tune`, who knows only the terminal's text and the panel's pixels.

The owner is careless at the first look, and overlooks a shift of two columns or jagged rows there.
"""

import itertools
import re
from collections import Counter
from typing import Callable, Iterator

from PIL import Image, ImageOps
from tinyoled.tune.patterns import DIGITS

from . import pictures, staging
from .panel import Panel

Rows = tuple[str, ...]  # a picture, in which # is lit

UPPER, LOWER = str.maketrans("█▀▄ ", "##.."), str.maketrans("█▀▄ ", "#.#.")
OUTPUT, INPUT = "/tmp/tune-output", "/tmp/tune-input"
PROMPT = re.compile(r"Type (y or n|a number from \d+ to \d+): $")


def rows_of(picture: Image.Image) -> Rows:
    text = "".join(".#"[bit] for bit in pictures.to_bits(picture))
    return tuple(text[start:start + picture.width] for start in range(0, len(text), picture.width))


def from_blocks(lines: list[str], left: int, width: int) -> Rows:
    return tuple(line[left:left + width].ljust(width).translate(half)
                 for line in lines for half in (UPPER, LOWER))


def halved(picture: Image.Image) -> Rows:
    return rows_of(picture.convert("L").reduce(2).point(lambda level: 255 if level else 0))


def large_picture(text: str) -> Rows:
    lines = re.findall(r"^    █[█▀▄ ]*$", text, re.M)
    return from_blocks(lines, 4, len(lines[0]) - 4)


def numbered_pictures(text: str) -> dict[int, Rows]:
    found = {}
    for header, body in re.findall(r"^( +\d:(?: +\d:)+)\n((?:[█▀▄ ]*\n)+)", text, re.M):
        starts = [number.start() for number in re.finditer(r"\d", header)]
        lines = body.splitlines()[:-1]
        for start in starts:
            found[int(header[start])] = from_blocks(lines, start, starts[1] - starts[0] - 6)
    return found


def tiles(rows: Rows, step: int) -> Iterator[Rows]:
    for y in range(0, len(rows) - 3, step):
        for x in range(0, len(rows[0]) - 3, step):
            yield tuple(row[x:x + 4] for row in rows[y:y + 4])


def is_filled_with(rows: Rows, sample: Rows) -> bool:
    turned = tuple(map("".join, zip(*sample)))
    known, seen = {*tiles(sample, 1), *tiles(turned, 1)}, list(tiles(rows, 4))
    return sum(tile in known for tile in seen) > 0.9 * len(seen)


def is_noisy(rows: Rows) -> bool:
    """A drawn picture repeats a few small tiles, and noise has a new one everywhere."""
    seen = list(tiles(rows, 4))
    speckled = {tile for tile in seen if len(set(tile)) == 4 and "...." not in tile}
    return len(speckled) > 0.07 * len(seen)


def shapes(rows: Rows) -> Iterator[Rows]:
    """Yield each group of lit pixels that touch, cut out."""
    lit = {(x, y) for y, row in enumerate(rows) for x, pixel in enumerate(row) if pixel == "#"}
    while lit:
        group = [lit.pop()]
        for x, y in group:
            near = {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)} & lit
            lit -= near
            group += near
        xs, ys = zip(*group)
        yield tuple(row[min(xs):max(xs) + 1] for row in rows[min(ys):max(ys) + 1])


def outline(shape: Rows) -> Rows:
    """Return a letter that is five units long at its smallest size."""
    unit = max(1, max(len(shape), len(shape[0])) // 5)
    return tuple(row[::unit] for row in shape[::unit])


def digit_along(rows: Rows, edge: str) -> int:
    for unit, place, digit in itertools.product((1, 2), range(32), range(8)):
        x, y = (place, 0) if edge == "top" else (unit, place)
        seen = [row[x:x + 5 * unit:unit] for row in rows[y:y + 7 * unit:unit]]
        if seen == [row[6 * digit:6 * digit + 5] for row in DIGITS]:
            return digit + 1
    raise AssertionError(f"no digit can be read along the {edge} edge")


def is_roughly(picture: Image.Image, wanted: Rows) -> bool:
    seen = halved(picture)
    return any([row[shift:][3:len(row) - 7] for row in seen[1:-1]]
               == [row[1:][3:len(row) - 7] for row in wanted[1:-1]] for shift in (0, 1, 2))


def number_of(text: str, words: str) -> int:
    return int(re.findall(rf"^ +(\d): {words}", text, re.M)[-1])


class Owner:
    """
    `questions` has the text before each answer. `film` has what the panel showed since the terminal
    last said to watch it. `before_answer` may disturb things, and returns whether to answer.
    """

    def __init__(self, panel: Panel, allows_fast_bus: bool = False,
                 before_answer: Callable[[str], bool] = lambda question: True) -> None:
        self.panel, self.guest = panel, panel.guest
        self.allows_fast_bus, self.before_answer = allows_fast_bus, before_answer
        self.questions: list[str] = []
        self.film: list[Image.Image] = []
        self.output = ""

    def questions_on_picture(self) -> int:
        return self.output.partition("The picture is right")[0].count("Type ")

    def what_is_wrong(self, text: str, rows: Rows) -> int:
        if "#" not in "".join(rows):
            return number_of(text, "Nothing")
        return number_of(text, "Random dots" if is_noisy(rows) else "Something else")

    def bars_moved_smoothly(self) -> bool:
        places = set()
        for picture in self.film:
            dark = [x for x in range(32) if not picture.crop((x, 0, x + 1, 16)).getbbox()]
            if len(dark) < 7:
                return False
            places.add(tuple(dark))
        return len(places) > 8

    def choose(self, text: str, shot: Image.Image) -> int:
        rows, words = rows_of(shot), " ".join(text.split())
        if "What does it show?" in words:
            if is_roughly(shot, large_picture(text)):
                return number_of(text, "The same picture")
            if is_roughly(ImageOps.flip(ImageOps.mirror(shot)), large_picture(text)):
                return number_of(text, "The same, but upside down")
            return self.what_is_wrong(text, rows)
        if "What fills" in words or "Which lines" in words:
            for number, sample in numbered_pictures(text).items():
                if shot.getbbox() and is_filled_with(rows, sample):
                    return number
            return self.what_is_wrong(text, rows)
        if "How many small squares" in words:
            return list(shapes(rows)).count(("####",) * 4)
        if "How many short bars" in words:
            return sum(set(shape) == {"##"} and len(shape) >= len(rows) // 5
                       for shape in shapes(rows))
        if edge := re.search(r"Which digit is repeated along the (\w+)", words):
            return digit_along(rows, edge[1])
        assert "How do its letters look?" in words, text
        letters = Counter(map(outline, shapes(rows)))
        counts = {number: letters[outline(*shapes(sample))]
                  for number, sample in numbered_pictures(text).items()}
        return max(counts, key=counts.__getitem__)

    def agrees(self, text: str, shot: Image.Image) -> bool:
        words = " ".join(text.split())
        if "exactly that" in words:
            return halved(shot) == large_picture(text)
        if "move smoothly" in words:
            return self.bars_moved_smoothly()
        if "completely dark" in words:
            return not shot.getbbox()
        if "picture moving" in words:
            self.panel.set(frames=20)
            return rows_of(self.panel.screenshot()) != rows_of(shot)
        if "400 kHz" in words:
            return self.allows_fast_bus
        assert "Use that as the display?" in words or "Is the picture" in words, text
        return "Use that" in words or bool(shot.getbbox())

    def answer(self, text: str) -> str:
        shot = self.panel.screenshot()
        if text.endswith("y or n: "):
            return "y" if self.agrees(text, shot) else "n"
        return str(self.choose(text, shot))

    def tune(self, options: str = "") -> int:
        """Answer the command's questions until it ends, and return its exit status."""
        command = staging.debian_command(self.guest, f"exec tinyoled tune {options}")
        self.guest.run(f"rm -f {INPUT}; mkfifo {INPUT}; : > {OUTPUT}; "
                       f"(set +e; {command} 0<> {INPUT}; echo status $?) >> {OUTPUT} 2>&1 &")
        answered = 0
        for _ in range(1000):
            self.guest.sleep(0.11)
            self.output = self.guest.read(OUTPUT).decode(errors="replace")
            new = self.output[answered:]
            if ended := re.search(r"status (\d+)\n$", new):
                return int(ended[1])
            if PROMPT.search(new):
                answered = len(self.output)
                self.questions.append(" ".join(new.split()))
                if self.before_answer(self.questions[-1]):
                    self.guest.write(INPUT, self.answer(new))
                self.film = []
            elif "Watch the" in new:
                self.film.append(self.panel.screenshot())
        raise AssertionError(self.output)
