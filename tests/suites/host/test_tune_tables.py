# SPDX-License-Identifier: GPL-2.0-only
"""The tables of `tinyoled tune`. qemu/test_tune.py runs it."""

import pytest

from tinyoled.parameters import parameters
from tinyoled.tune import displays, patterns


@pytest.mark.parametrize("family, chip", [
    (displays.ALTERNATE, "ssd1306"), (displays.SEQUENTIAL, "ssd1306"),
    (displays.SCANNING_COLUMNS, "sh1107")])
def test_each_display_shows_another_number_of_whole_squares(family, chip):
    size, picture = patterns.SQUARE, patterns.squares((128, 128), family.corners)
    for display in family.displays:
        lit = sum(picture[y][x] for x in display.columns for y in display.rows)
        assert lit % size**2 == 0 and family.find(lit // size**2) is display
        parameters.parse([chip, *display.parameters.split()])


def test_the_letters_to_choose_from_all_differ():
    fixes = [parameters.split_words(words.split()) for words in displays.ORIENTATIONS]
    assert len({str(patterns.turned_letter(fix)) for fix in fixes}) == 8
