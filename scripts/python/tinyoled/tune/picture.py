# SPDX-License-Identifier: GPL-2.0-only
"""
Finds the parameters that give the right picture, from what the owner sees.

Guessing whole sets of parameters would take too many questions. So each step measures one fact,
with a pattern that works whatever the later steps will find.
"""

from __future__ import annotations

from ..live.binding import Refused
from ..parameters import parameters
from ..parameters.normalize import Params
from ..problem import Problem
from ..render.pattern import test_pattern
from . import dialog, displays, patterns
from .dialog import Dialog
from .stage import DRIVE, GEOMETRY, ORIENTATION, Stage, changed, without

SAMPLE = (32, 12)  # the size of a picture that the terminal shows as a choice
FAILURES = {"dark": "Nothing. It is dark.", "noise": "Random dots on a large part of it.",
            "other": "Something else."}


class StaysDark(Problem):
    pass


class UnknownDisplay(Problem):
    def __init__(self) -> None:
        super().__init__("this is none of the displays that tune knows. 'sudo tinyoled try' tries "
                         "any parameter, and the report above helps to add your display")


class Search:
    """`params` are the best parameters so far."""

    def __init__(self, stage: Stage, owner: Dialog, params: Params) -> None:
        self.stage, self.owner, self.params = stage, owner, params

    def show_test_pattern(self) -> None:
        self.stage.use(self.params)
        picture = test_pattern(self.stage.size)
        self.stage.show(picture)
        dialog.say("The display should now show a border, an F and a ring:")
        dialog.show(picture)

    def first_look(self) -> str:
        self.show_test_pattern()
        return self.owner.choose("first picture", "What does it show?", {
            "right": "The same picture.", "upside down": "The same, but upside down.", **FAILURES})

    def drives_to_try(self, symptom: str) -> list[str]:
        if symptom == "dark":
            return displays.FOR_DARK
        if self.stage.device.value("chip") == "sh1106":
            return displays.FOR_NOISE_ON_SH1106
        if self.stage.device.bus == "i2c" and parameters.may_be_sh1106(self.params):
            return displays.FOR_NOISE_IF_DETECTED
        return displays.FOR_NOISE

    def use_whole_memory(self) -> None:
        self.stage.use(self.params)
        if self.stage.chip.scans_columns:
            self.stage.use({**self.params, "height": "128"})

    def look_at_lines(self) -> str:
        try:
            self.use_whole_memory()
        except Refused:
            return "other"
        self.stage.show(patterns.fine_lines(self.stage.size))
        return self.owner.choose(
            "lines", "What fills the display now? Ignore a thin strip at one edge.",
            {"lines": "Fine lines in any direction, which may look like an even glow.",
             "bars": "Wide bars.", **FAILURES},
            [patterns.fine_lines(SAMPLE), patterns.wide_bars(SAMPLE)])

    def find_drive(self, symptom: str) -> bool:
        """Find how the chip shows anything at all. Return whether its rows are in sequence."""
        may_be_out_of_view = bool(self.params.keys() & (GEOMETRY - ORIENTATION))
        self.params = without({"chip": self.stage.device.value("chip"), **self.params}, GEOMETRY)
        if symptom == "other" or may_be_out_of_view:
            symptom = self.look_at_lines()
        tried, symptoms = [self.params], {symptom}
        while symptom in FAILURES:
            candidates = [changed(without(self.params, DRIVE), words)
                          for words in self.drives_to_try(symptom)]
            untried = [params for params in candidates if params not in tried]
            if not untried and symptoms == {"dark"}:
                raise StaysDark("the display stays dark, whichever chip it is taken for")
            if not untried:
                raise UnknownDisplay()
            self.params = untried[0]
            symptom = self.look_at_lines()
            tried.append(self.params)
            symptoms.add(symptom)
        return symptom == "bars"

    def are_rows_swapped(self) -> bool:
        self.stage.show(patterns.thick_lines(self.stage.size))
        seen = self.owner.choose(
            "rows", "Which lines does the display show?",
            {"thick": "Thick single lines.", "double": "Thin lines in pairs."},
            [patterns.thick_lines(SAMPLE), patterns.double_lines(SAMPLE)])
        return seen == "double"

    def count_squares(self, family: displays.Family) -> Params:
        """Return the parameters for the display's size."""
        self.stage.show(patterns.squares(self.stage.size, family.corners))
        display = family.find(self.owner.number(
            "squares", "How many small squares does the display show?",
            range(len(family.corners) + 1)))
        if not display:
            raise UnknownDisplay()
        return changed({}, display.parameters)

    def pin(self, **wiring: int) -> None:
        """Give the display this wiring, with a parameter only where the default is another."""
        self.params = without(self.params, {"com_seq", "com_alt", *wiring})
        self.stage.use(self.params)
        for name, value in wiring.items():
            if value == self.stage.device.layout(name):
                continue
            if name == "com_seq":
                self.params["com_seq" if value else "com_alt"] = "on"
            else:
                self.params[name] = str(value)

    def find_size(self, in_sequence: bool) -> None:
        if self.stage.chip.scans_columns:
            self.params.update(self.count_squares(displays.SCANNING_COLUMNS))
            return
        if in_sequence:
            self.stage.use(changed(self.params, "com_seq"))
        elif self.are_rows_swapped():
            self.params["com_lrremap"] = "on"
            self.use_whole_memory()
        size = self.count_squares(displays.SEQUENTIAL if in_sequence else displays.ALTERNATE)
        com_offset = size.pop("com_offset", "")
        self.params.update(size)
        self.pin(com_seq=in_sequence)
        # Where the driver has an offset of its own for this chip and size, that is the right one.
        if com_offset and not self.stage.device.layout("com_offset"):
            self.params["com_offset"] = com_offset

    def find_orientation(self) -> None:
        self.stage.use(self.params)
        self.stage.show(patterns.letters(self.stage.size))
        words = self.owner.choose(
            "orientation", "Hold the display as you will use it. How do its letters look?",
            dict.fromkeys(displays.ORIENTATIONS, ""),
            [patterns.turned_letter(changed({}, fix)) for fix in displays.ORIENTATIONS])
        if words != "rotate=0":
            self.params = changed(self.params, words)

    def find_first_line(self) -> None:
        """A display that has all the lines that its chip can scan may begin at any of them."""
        self.stage.use(self.params)
        layout, scans_columns = self.stage.device.layout, self.stage.chip.scans_columns
        lines = 64 * self.stage.chip.banks
        if layout("width" if scans_columns else "height") != lines:
            return
        are_upright = scans_columns != layout("swap_xy")
        self.stage.show(patterns.numbered_bands(self.stage.size, are_upright))
        edge = "left" if are_upright else "top"
        first = self.owner.number("first band", f"Which digit is repeated along the {edge} edge?",
                                  range(1, patterns.BANDS + 1))
        shift = (first - 1) * lines // patterns.BANDS
        if shift:
            is_flipped = layout("flip_x" if scans_columns else "flip_y")
            self.params["com_offset"] = str(shift if is_flipped else lines - shift)

    def check_rows(self) -> None:
        """Swapped rows only make the test pattern jagged, which is easy to miss."""
        self.stage.use(without(self.params, ORIENTATION))
        if self.stage.chip.scans_columns or self.stage.device.layout("com_seq"):
            return
        if self.are_rows_swapped():
            self.params = changed(self.params,
                                  "com_lrremap=" if "com_lrremap" in self.params else "com_lrremap")

    def find_first_column(self) -> None:
        """Chips with 132 columns may show the picture two or four columns further on."""
        self.stage.use(self.params)
        layout, chip = self.stage.device.layout, self.stage.chip
        if chip.scans_columns or layout("height") < 16:
            return
        was, in_sequence = layout("col_offset"), layout("com_seq")
        spare = chip.columns - layout("width")
        start = max(0, min(was - 2, spare - 4))
        self.stage.use({**without(self.params, ORIENTATION), "col_offset": str(start)})
        self.stage.show(patterns.edge_bars(self.stage.size))
        bars = self.owner.number(
            "bars at the edge", "How many short bars are there along one edge? Ignore any random "
            "dots at the other edge.", range(4))
        if not bars:
            raise UnknownDisplay()
        first = start + 2 * (3 - bars)
        if first > spare:
            name = "sh1106" if "page_mode" in self.params else "ssd1305"
            self.params = {**without(self.params, DRIVE), "chip": name}
        if first != was:
            self.pin(com_seq=in_sequence, col_offset=first)

    def run(self) -> Params:
        """Return the parameters, once the owner has said that their picture is right."""
        start, seen = dict(self.params), self.first_look()
        if seen in FAILURES:
            self.find_size(self.find_drive(seen))
            self.find_orientation()
            self.find_first_line()
        elif seen == "upside down":
            angle = (int(self.params.get("rotate", 0)) + 180) % 360
            self.params = changed(self.params, f"rotate={angle or ''}")

        # In a node for the in-tree drivers, a parameter for the wiring would change other defaults.
        if "chip" in self.params:
            if seen not in FAILURES:
                self.check_rows()
            self.find_first_column()

        if seen != "right" or self.params != start:
            self.show_test_pattern()
            if not self.owner.confirm("last picture", "Does it show exactly that, with all four "
                                      "sides of the border?"):
                raise UnknownDisplay()
        return self.params
